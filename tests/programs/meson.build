test_programs = [double12_library]
scenario = files('scenario.c')
start12 = declare_dependency(sources: [scenario, files('start12.c')], dependencies: [program12, double12])

foreach name : ['advice12', 'backend12', 'debug12', 'endings12', 'markers12', 'rules12', 'scenes12', 'stacks12']
  test_programs += executable(name, name + '.c', dependencies: start12)
endforeach
foreach name : ['buffer_rules12', 'enhanced_rules12', 'proxy_rules12']
  test_programs += executable(name, name + '.c', dependencies: start12)
endforeach

test_programs += [
  # Debian's vkd3d asks for an executable stack, which dlopen does not grant since glibc 2.41.
  executable('loader12', 'loader12.c', scenario, c_args: program_args, include_directories: includes,
    link_with: [kit12, common], dependencies: vkd3d_headers, link_args: '-Wl,-z,execstack'),
  executable('wanderer', 'elf/wanderer.c', link_args: '-Wl,-z,execstack'),
  shared_module('scenes12', 'scenes12.c', dependencies: start12),
  executable('relay', 'relay.c', dependencies: dependency('threads')),
  executable('foreign', 'foreign.c', c_args: '-DCLIENT',
    link_with: shared_library('foreign_d3d', 'foreign.c')),
]
# With a libunwind of its own, and with none.
foreach name, own : {'unwinding12': [], 'unwinding12_own': libunwind}
  test_programs += executable(name, 'elf/unwinding12.c', dependencies: [start12, own],
    link_args: '-Wl,--no-as-needed')
endforeach
if add_languages('cpp', required: false, native: false)
  test_programs += executable('neighbour', 'neighbour.cpp', dependencies: program12,
    cpp_args: ['-Wno-missing-field-initializers'], export_dynamic: true)
  foreach suffix, arguments : {'': [], '-inlined': ['-DINLINE_WRAPPERS']}
    test_programs += [
      executable('engine12' + suffix, 'engine12.c', dependencies: start12, c_args: arguments),
      executable('layers12' + suffix, 'layers12.cpp', dependencies: start12,
        cpp_args: ['-Wno-missing-field-initializers', arguments]),
    ]
  endforeach
  test_programs += executable('symbols_engine', 'symbols/engine.cpp', 'symbols/play.c',
    dependencies: program12, cpp_args: ['-Wno-missing-field-initializers'])
endif

if mingw.found()
  test_programs += executable('native11', 'native11.c', '../../d3dkit/program11.c', scenario,
    c_args: program_args, include_directories: includes, dependencies: d3d11_headers,
    link_with: [kit11, kit12, common, shared_library('dxvk_d3d11', 'double11.c',
      include_directories: includes, dependencies: d3d11_headers)])
endif

# Windows programs, by the file that starts them. Each is built as NAME.exe and NAME-32.exe.
windows_tests = {
  'start11.c': ['audit11', 'guest', 'hints11', 'launcher11', 'lifetime11', 'lists11', 'overlaid11',
                'random11', 'rules11', 'scenes11'],
  'start12.c': ['backend12', 'debug12', 'markers12', 'present12', 'rules12', 'scenes12', 'stacks12'],
}
foreach bits, target : windows_targets
  foreach start, names : windows_tests
    objects = custom_target(output: fs.stem(start) + '-' + bits + '.lib', command: target['archive'],
      input: target['compile'].process('scenario.c', start, start == 'start11.c' ? 'overlay11.c' : []))
    foreach name : names
      test_programs += custom_target(output: name + target['exe'], build_by_default: true,
        command: target['link'] + windows_libraries + ['-static', '-lpthread'],
        input: [target['compile'].process(name + '.c', name == 'audit11' ? 'audit_scenes11.c' : []),
                objects, windows_kits[bits]])
    endforeach
  endforeach
  test_programs += custom_target(output: 'proxy11' + target['exe'].replace('.exe', '.dll'),
    build_by_default: true, command: target['link'] + ['-shared', '-ldxguid'],
    input: target['compile'].process('proxy11.c'))
endforeach

# The rest are 64-bit only.
if mingw.found()
  mingw_compile = windows_targets['64']['compile']
  windows_link = windows_targets['64']['link']
  windows_kit = windows_kits['64']
endif

# The probes by themselves, with no layer around them.
probe_sources = [scenario, files('probe12.c', '../../backend/d3d12/probe.c', '../../backend/outcome.c',
  '../../backend/vtable.c')]
test_programs += executable('probe12', probe_sources, dependencies: program12)
if mingw.found()
  test_programs += custom_target(output: 'probe12.exe', build_by_default: true,
    command: windows_link + windows_libraries + ['-lntdll'],
    input: [mingw_compile.process(probe_sources, base_sources, base_pe_sources), windows_kit])
endif

# Programs made of steps12.h. The Windows builds have no double, and need a runtime that has what they use.
steps_sources = files('marks12.c', 'steps12.c')
steps12 = static_library('steps12', steps_sources, 'elf/kill.c', c_args: program_args,
  include_directories: includes, dependencies: vkd3d_headers)
step_programs = {'random12': files('random/main.c', 'random/model.c', 'random/recorder.c', 'random/script.c')}
step_programs += {'audit12': files('audit12.c', 'audit_scenes12.c')}
foreach name : ['clears12', 'fences12', 'newer12', 'passes12', 'queries12', 'values12']
  step_programs += {name: files(name + '.c')}
endforeach
foreach name, sources : step_programs + {'queues12': files('queues12.c'), 'state12': files('state12.c')}
  test_programs += executable(name, sources, dependencies: start12, link_with: steps12)
endforeach
if mingw.found()
  windows_steps = custom_target(output: 'steps12.lib', command: windows_targets['64']['archive'],
    input: mingw_compile.process(steps_sources, scenario, 'start12.c', 'pe/kill.c', base_sources, base_pe_sources))
  foreach name, sources : step_programs
    test_programs += custom_target(output: name + '.exe', build_by_default: true,
      command: windows_link + windows_libraries + ['-static', '-lpthread', '-lntdll'],
      input: [mingw_compile.process(sources), windows_steps, windows_kit])
  endforeach
endif
