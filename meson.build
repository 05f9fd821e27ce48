project('predscope', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'buildtype=debugoptimized', 'warning_level=2'],
)

# Each folder lists its sources. The targets are all here, so that the build tree has the command
# beside its libraries, which is how it finds them.

fs = import('fs')
cc = meson.get_compiler('c')
python = find_program('python3')
embed = [python, files('scripts/embed.py'), '@OUTPUT@', '@INPUT@']
bindir = get_option('prefix') / get_option('bindir')
libdir = get_option('prefix') / get_option('libdir')
private_dir = get_option('libdir') / 'predscope'

if host_machine.cpu_family() != 'x86_64' or host_machine.system() != 'linux'
  error('predscope is for Linux on x86-64')
endif

relative_path = [python, '-c', 'import os, sys; print(os.path.relpath(*sys.argv[1:]), end="")']
warnings = ['-Wno-unused-parameter', '-Wno-missing-field-initializers', '-Wshadow', '-Wvla',
            '-Wstrict-prototypes', '-Wmissing-prototypes']
add_project_arguments(warnings, '-D_GNU_SOURCE',
  '-DVERSION="@0@"'.format(meson.project_version()),
  '-DBINDIR_TO_LIBDIR="@0@"'.format(run_command(relative_path, libdir, bindir, check: true).stdout()),
  '-DLIBDIR_TO_BINDIR="@0@"'.format(run_command(relative_path, bindir, libdir, check: true).stdout()),
  language: 'c')

# Programs whose calls we trace keep their lines: a tail call would leave no frame.
program_args = ['-g', '-fno-optimize-sibling-calls']

threads = dependency('threads')
maths = cc.find_library('m')
sqlite = dependency('sqlite3', version: '>= 3.37')
cjson = dependency('libcjson', include_type: 'system')
libdw = dependency('libdw')
libunwind = dependency('libunwind', version: '>= 1.6')
# The layer loads it: see layer/elf/unwind.c.
libunwind_headers = libunwind.partial_dependency(compile_args: true, includes: true)
libiberty = cc.find_library('iberty', has_headers: 'libiberty/demangle.h')
vkd3d = [dependency('libvkd3d-utils', include_type: 'system'), dependency('libvkd3d', include_type: 'system'),
         dependency('vulkan')]
vkd3d_headers = vkd3d[1].partial_dependency(compile_args: true, includes: true)
mingw = find_program('x86_64-w64-mingw32-gcc', required: get_option('wine'))
includes = include_directories('.', 'd3dkit/elf')

subdir('base')
subdir('capture')
subdir('d3dkit')
subdir('conformance')
subdir('backend')
subdir('layer')
subdir('ui')
subdir('analyzer')

## Linux

common = static_library('common', base_sources, base_elf_sources, record_sources,
  include_directories: includes, dependencies: threads, gnu_symbol_visibility: 'hidden')
kit12 = static_library('kit12', kit_sources, kit12_sources, trial12_sources,
  c_args: program_args, include_directories: includes, dependencies: vkd3d_headers,
  gnu_symbol_visibility: 'hidden')

# Direct3D 12 once more, for vkd3d-proton: see layer/elf/system_v.h. Renaming needs machine code.
system_v_includes = [include_directories('d3dkit/elf/system_v'), includes]
kit12_system_v = static_library('kit12_system_v', kit_sources, kit12_sources, trial12_sources,
  c_args: [program_args, '-fno-lto'], include_directories: system_v_includes,
  dependencies: vkd3d_headers, gnu_symbol_visibility: 'hidden')
layer12_system_v = static_library('layer12_system_v', layer12_sources, backend12_sources,
  c_args: '-fno-lto', include_directories: system_v_includes, dependencies: vkd3d_headers,
  gnu_symbol_visibility: 'hidden')
system_v = custom_target(output: 'system_v.o', input: [layer12_system_v, kit12_system_v],
  command: [find_program('scripts/prefix-symbols'), 'system_v_', '@OUTPUT@', '@INPUT@'])

layer_parts = [static_library('layer12', layer_sources, layer12_sources, layer_elf_sources,
  backend_sources, backend12_sources, system_v,
  include_directories: includes, dependencies: [vkd3d_headers, libunwind_headers],
  gnu_symbol_visibility: 'hidden')]
kits = [kit12]

if mingw.found()
  kit11 = static_library('kit11', kit11_sources, trial11_sources,
    c_args: program_args, include_directories: includes, dependencies: d3d11_headers,
    gnu_symbol_visibility: 'hidden')
  layer_parts += static_library('layer11', layer11_sources, backend11_sources,
    include_directories: includes, dependencies: d3d11_headers, gnu_symbol_visibility: 'hidden')
  kits = [kit11, kit12]
endif

library = shared_library('predscope', layer_exec_sources,
  include_directories: includes, gnu_symbol_visibility: 'hidden',
  link_whole: layer_parts, link_with: kits + common, dependencies: threads,
  link_args: ['-Wl,--version-script=' + meson.current_source_dir() / 'layer/elf/exports.map',
              '-Wl,-z,nodelete'],
  link_depends: 'layer/elf/exports.map', install: true)

analyzer_dependencies = [sqlite, cjson, libdw, libiberty, maths, dependency('zlib')]
analyzer = static_library('analyzer', analyzer_sources, writer_sources, schema, page,
  include_directories: includes, dependencies: analyzer_dependencies, link_with: common)
command = executable('predscope', 'analyzer/main.c',
  include_directories: includes, link_with: analyzer, install: true)

program12 = declare_dependency(sources: 'd3dkit/program12.c', compile_args: program_args,
  include_directories: includes, link_with: [kit12, common], dependencies: [vkd3d, maths, threads])
executable('city12', 'examples/city12.c', 'examples/city.c', dependencies: program12,
  install: true, install_dir: private_dir)
executable('mistakes12', 'examples/mistakes12.c', dependencies: program12,
  install: true, install_dir: private_dir)
executable('conformance12', 'conformance/cases12.c', 'conformance/suite.c', 'conformance/elf/describe.c',
  dependencies: program12, install: true, install_dir: private_dir)

## Windows, once for each of `windows_targets`

windows_examples = {
  'city11': files('examples/city11.c', 'examples/city.c'),
  'beacon10': files('examples/beacon10.c'),
  'overflow11': files('examples/overflow11.c'),
  'conformance11': files('conformance/cases11.c', 'conformance/suite.c', 'conformance/pe/describe.c'),
  'city12': files('examples/city12.c', 'examples/city.c'),
  'conformance12': files('conformance/cases12.c', 'conformance/suite.c', 'conformance/pe/describe.c'),
}
windows_kits = {}
foreach bits, target : windows_targets
  compile = target['compile']
  kit = custom_target(output: 'kit' + bits + '.lib', command: target['archive'],
    input: compile.process(kit_sources, kit11_sources, kit12_sources, kit_pe_sources,
      trial11_sources, trial12_sources, 'capture/commands.c'))
  windows_kits += {bits: kit}

  custom_target(output: 'predscope' + target['suffix'] + '.dll', install: true, install_dir: private_dir,
    command: target['link'] + ['-shared', '-Wl,--exclude-all-symbols', '-lntdll'],
    input: [compile.process(base_sources, base_pe_sources, record_sources, layer_sources,
              layer11_sources, layer12_sources, layer_pe_sources, layer_machine_sources[bits],
              backend_sources, backend11_sources, backend12_sources,
              preserve_path_from: meson.project_source_root()), kit])
  custom_target(output: 'predscope-start' + target['suffix'] + '.exe', install: true, install_dir: private_dir,
    command: target['link'] + ['-municode', '-lntdll'],
    input: compile.process(base_sources, base_pe_sources, layer_start_sources, 'layer/pe/start.c'))

  # `demo` and `doctor` run the 64-bit builds. The others are for the tests.
  foreach name, sources : bits == '64' or get_option('tests') ? windows_examples : {}
    custom_target(output: name + target['exe'], command: target['link'] + windows_libraries,
      input: [compile.process(sources), kit], build_by_default: true,
      install: bits == '64', install_dir: private_dir)
  endforeach
endforeach

subdir('packaging')
if get_option('tests')
  subdir('tests')
endif

summary({
  'Direct3D 12 on Linux': true,
  'Direct3D 10 and 11, and Windows programs': mingw.found() ? true : 'left out: apt install gcc-mingw-w64-x86-64',
  '32-bit Windows programs': '32' in windows_targets ? true : 'left out: apt install gcc-mingw-w64-i686',
}, bool_yn: true)
