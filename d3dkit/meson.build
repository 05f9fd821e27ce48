bytecode = configure_file(output: 'bytecode.c', command: embed, input: files(
  'shaders/compute_root.dxbc', 'shaders/graphics_root.dxbc', 'shaders/solid_ps.dxbc',
  'shaders/solid_vs.dxbc', 'shaders/store_cs.dxbc', '../backend/d3d12/combine_cs.dxbc',
))
kit_sources = [files('kept.c', 'shaders.c'), bytecode]
kit11_sources = files('d3d11.c', 'rig11.c')
kit12_sources = files('d3d12.c', 'rig12.c')
kit_pe_sources = files('pe/opengl.c', 'pe/program10.c', 'pe/window.c', 'program11.c', 'program12.c')

if mingw.found()
  subdir('elf/windows')
endif
