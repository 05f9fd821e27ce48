# How Windows code is built, for each word size that has a compiler here. Meson has one compiler to
# a language, so MinGW is run by hand.

mingw_args = ['-std=gnu11', '-O2', '-DWIN32_LEAN_AND_MEAN', '-Wall', '-Wextra', '-D__USE_MINGW_ANSI_STDIO',
              '-I' + meson.project_source_root(), '-I' + meson.project_source_root() / 'd3dkit/pe']
mingw_args += warnings + program_args + (get_option('werror') ? ['-Werror'] : [])
windows_libraries = ['-ld3d12', '-ld3d11', '-ld3d10', '-ldxgi', '-lopengl32', '-lgdi32']

# `suffix` ends the names of the layer and its starter, and `exe` those of other programs.
word_sizes = {
  '64': {'tools': 'x86_64-w64-mingw32-', 'suffix': '', 'exe': '.exe'},
  '32': {'tools': 'i686-w64-mingw32-', 'suffix': '32', 'exe': '-32.exe'},
}

windows_targets = {}
foreach bits, names : mingw.found() ? word_sizes : {}
  gcc = find_program(names['tools'] + 'gcc', required: false)
  if gcc.found()
    windows_targets += {bits: names + {
      'compile': generator(gcc, output: '@BASENAME@.obj', depfile: '@BASENAME@.d',
        arguments: mingw_args + ['@EXTRA_ARGS@', '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@']),
      'archive': [find_program(names['tools'] + 'ar'), 'rcs', '@OUTPUT@', '@INPUT@'],
      # System DLLs export stdcall functions under their plain names, and so do ours.
      'link': [gcc, '-static-libgcc', '-Wl,--kill-at', '-o', '@OUTPUT@', '@INPUT@'],
    }}
  endif
endforeach
