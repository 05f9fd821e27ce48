subdir('programs')
executable('load12', 'bench/load12.c', dependencies: start12)
