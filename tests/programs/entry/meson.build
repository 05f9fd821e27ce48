foreach bits, target : windows_targets
  compile = target['compile']
  dll = target['exe'].replace('.exe', '.dll')
  shared = [custom_target(output: 'hidden' + bits + '.lib', command: target['archive'],
              input: compile.process('hidden.c', scenario)), windows_kits[bits]]

  # A 32-bit stdcall symbol ends in the size of its arguments.
  exports = configure_file(input: 'd3d11.def.in', output: 'd3d11-' + bits + '.def',
    configuration: {'SIZE': bits == '32' ? '@40' : ''})
  dlltool = [find_program(target['tools'] + 'dlltool'), '--kill-at', '--temp-prefix', '@OUTPUT@',
             '--input-def', '@INPUT@']
  delayed = custom_target(output: 'delayed' + bits + '.a', input: exports,
    command: dlltool + ['--output-delaylib', '@OUTPUT@'])
  finder = custom_target(output: 'finder' + dll, input: compile.process('finder.c'),
    command: target['link'] + ['-shared'])
  # The linker orders imports by their libraries' paths, and MinGW's own would come before the finder.
  runtime = custom_target(output: 'runtime' + bits + '.a', input: exports,
    command: dlltool + ['--output-lib', '@OUTPUT@'])
  engine = custom_target(output: 'engine11' + dll, command: target['link'] + ['-shared'],
    input: [compile.process('engine11.c'), finder, shared, runtime])

  test_programs += [
    custom_target(output: 'lookup11' + target['exe'], build_by_default: true,
      input: [compile.process('lookup11.c'), shared, delayed], command: target['link']),
    custom_target(output: 'early11' + target['exe'], build_by_default: true,
      input: [compile.process('early11.c'), engine, shared], command: target['link'] + ['-ld3d11']),
    custom_target(output: 'detour' + target['exe'], build_by_default: true,
      input: [compile.process('detour.c'), shared], command: target['link'] + ['-lntdll']),
    custom_target(output: 'plain' + target['exe'], build_by_default: true,
      input: [compile.process('plain.c'), shared], command: target['link'] + ['-mwindows']),
    custom_target(output: 'wrapper' + dll, build_by_default: true,
      input: compile.process('wrapper.c'), command: target['link'] + ['-shared']),
  ]
endforeach
