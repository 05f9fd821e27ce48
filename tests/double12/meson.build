double12_parts = static_library('double12_parts', 'calls.c', 'checks.c', 'install.c', 'interpreter.c',
  'list.c', 'machine.c', 'queue.c', 'runtime.c', 'trace.c', 'translator.c',
  include_directories: includes, dependencies: vkd3d_headers, gnu_symbol_visibility: 'hidden')
double12 = declare_dependency(link_whole: double12_parts, link_with: [kit12, common], dependencies: threads)
double12_library = shared_library('double12', dependencies: double12)
