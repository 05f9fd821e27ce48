base_sources = files('complain.c', 'map.c', 'memory.c', 'ref.c', 'text.c')
base_elf_sources = files('elf/files.c', 'elf/os.c', 'elf/proc.c', 'progress.c')
base_pe_sources = files('pe/os.c', 'pe/paths.c')

subdir('pe')
