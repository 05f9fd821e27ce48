trial11_sources = files('trials11.c')
trial12_sources = files('trials12.c', 'trials12_commands.c', 'trials12_objects.c')
