base_sources = files('complain.c', 'map.c', 'memory.c', 'pool.c', 'ref.c', 'text.c', 'wine_programs.c')
base_elf_sources = files('elf/files.c', 'elf/os.c', 'elf/proc.c', 'elf/wine_loader.c', 'progress.c')
base_pe_sources = files('pe/os.c', 'pe/paths.c')

subdir('pe')
