# libFuzzer comes with clang, whichever compiler builds the rest.
clang = find_program('clang')
fuzz_args = ['-g', '-O1', '-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']
fuzz_compile = generator(clang, output: '@BASENAME@.o', depfile: '@BASENAME@.d',
  arguments: fuzz_args + ['-D_GNU_SOURCE', '-I' + meson.project_source_root(),
                          '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])
parsers = custom_target(output: 'parsers.a', command: ['ar', 'rcs', '@OUTPUT@', '@INPUT@'],
  input: fuzz_compile.process(base_sources, base_elf_sources, record_sources, writer_sources,
    '../../analyzer/model/glob_index.c', '../../analyzer/model/places.c', '../../analyzer/model/source_root.c',
    '../../analyzer/model/suppressions.c', '../../analyzer/model/suppressions_apply.c'))

fuzzers = []
foreach name : ['journal', 'pe', 'suppressions']
  fuzzers += custom_target(output: 'fuzz-' + name, input: [fuzz_compile.process(name + '.c'), schema, parsers],
    command: [clang, fuzz_args, '-o', '@OUTPUT@', '@INPUT@', '-lsqlite3', '-ldw', '-lelf', '-liberty',
              '-lcjson', '-lz'])
endforeach
