/* Finds the files that came with this command, in the build tree or where it is installed. */
#pragma once

/* The path, for the caller to free; NULL if the file is not there. */
char *install_find(const char *name);
