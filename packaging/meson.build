custom_target(output: 'predscope.1', input: 'predscope.1.in', capture: true,
  command: [python, files('manual.py'), '@INPUT@', command],
  install: true, install_dir: get_option('mandir') / 'man1')
install_data('completion.bash', rename: 'predscope',
  install_dir: get_option('datadir') / 'bash-completion/completions')

doc_dir = get_option('datadir') / 'doc/predscope'
install_data('../README.md', '../LICENSE', install_dir: doc_dir)
install_subdir('../docs', install_dir: doc_dir)
