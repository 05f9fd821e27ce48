for_proton = declare_dependency(include_directories: system_v_includes, compile_args: program_args,
  link_with: [kit12_system_v, common], dependencies: [vkd3d_headers, threads])
proton_core = shared_library('vkd3d-proton-d3d12core', 'core.c', 'elf/device.c', dependencies: for_proton)
proton_front = shared_library('vkd3d-proton-d3d12', 'front.c', 'elf/lookup.c', dependencies: for_proton)

# The tests name the libraries' folder in LD_LIBRARY_PATH. As for loader12, the stack is executable.
test_programs += [
  proton_core,
  executable('entry12-dlopen', 'entry12.c', 'elf/lookup.c', scenario, dependencies: for_proton,
    link_args: '-Wl,-z,execstack'),
  executable('entry12-linked', 'entry12.c', 'elf/linked.c', scenario, dependencies: for_proton,
    link_args: '-Wl,-z,execstack', link_with: proton_front,
    gnu_symbol_visibility: 'hidden'),  # or the front would call this library_function, not its own
]

if mingw.found()
  foreach name, sources : {
    'double_core.dll': ['core.c', 'pe/device.c'],
    'double_front.dll': ['front.c', 'pe/lookup.c'],
    'entry12.exe': ['entry12.c', 'pe/lookup.c', scenario],
  }
    test_programs += custom_target(output: name, build_by_default: true,
      command: windows_link + (name.endswith('.dll') ? ['-shared'] : []),
      input: [mingw_compile.process(sources), windows_kit])
  endforeach
endif
