check = dependency('check')

subdir('double12')
subdir('programs')
subdir('programs/entry')
subdir('programs/proton')
subdir('fuzz')

test('unit', executable('unit', 'unit/main.c', 'unit/test_base.c', 'unit/test_pix.c', 'unit/test_proc.c',
  'unit/test_rules.c', 'unit/test_sampling.c',
  'unit/test_scheduler.c', 'unit/test_sizes.c', 'unit/test_suppressions.c',
  'unit/test_pipeline_hooks.c', 'unit/test_pipelines.c',
  include_directories: includes,
  link_with: [analyzer, layer_parts[0], kit12], dependencies: [check, sqlite, vkd3d_headers]), timeout: 300,
  verbose: true)

# Debian's Python, which has Debian's pytest and Selenium. Each of pytest's processes makes its own
# display and Wine prefix.
system_python = find_program('/usr/bin/python3')
environment = {'TEST_BUILD': meson.project_build_root(), 'PYTHONDONTWRITEBYTECODE': '1',
               'PYTHONPATH': meson.current_source_dir() / 'e2e'}
test('e2e', system_python, env: environment, depends: [test_programs, fuzzers], timeout: 3600,
  args: ['-m', 'pytest', '-q', '--numprocesses=2', meson.current_source_dir() / 'e2e']
    + (mingw.found() ? [] : ['-m', 'not wine']),
  is_parallel: false, verbose: true)

benchmark('all', system_python, args: files('bench/main.py'), env: environment, timeout: 3600,
  depends: [executable('load12', 'bench/load12.c', dependencies: start12),
            executable('payoff12', 'bench/payoff12.c', dependencies: start12), test_programs],
  verbose: true)
