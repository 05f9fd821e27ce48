trial11_sources = files('trials11.c')
trial12_sources = files('trials12.c')
