/* Paths and whole files on Linux. The caller frees what is returned. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* Makes `path` absolute against `folder` (NULL: the working folder), and folds "." and "..". */
char *path_absolute(const char *folder, const char *path);
char *path_folder(const char *path);

/* An absolute path to what the kernel would open, which need not exist yet. Where ".." may follow a
 * link, the links in its folders are followed. path_past_links follows the file's own too. */
char *path_resolved(const char *path);
char *path_past_links(const char *path);

/* The part of `path` below `folder`, pointing into `path`; NULL if it is not below it. */
const char *path_below(const char *folder, const char *path);

/* A path to show a person: relative if it is below the working folder, else the file's name. */
const char *path_short(const char *path);

/* Searches as a shell does. Gives NULL with errno set. */
char *path_of_program(const char *name);

/* These allocate nothing, so they may run between vfork and exec. */
bool path_search(const char *name, char path[PATH_MAX]);
bool path_is_program(const char *path);

/* Reads a file, with a NUL added. Gives NULL with errno set: EFBIG if it is past `limit`. */
char *file_read(const char *path, size_t limit, size_t *size);

/* Moves a new descriptor past 2. A program that has closed its standard streams may still write to
 * them. -1 stays as it is. */
int file_past_standard(int file);

/* For code that cannot be asked to do that: takes those of 0, 1 and 2 that are free, until they are
 * released or we exec. Gives a bit for each. */
unsigned files_reserve_standard(void);
void files_release_standard(unsigned reserved);

/* Whether some process holds a lock on the first byte of this file. */
bool file_is_locked(int file);
bool path_is_locked(const char *path);
