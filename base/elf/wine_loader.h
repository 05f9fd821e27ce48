/* Tells Wine's loader, the Linux program that `wine` comes down to, wherever it is installed.
 * Nothing here allocates or locks, so it may run between vfork and exec. */
#pragma once

#include <stdbool.h>

/* By the name alone, so that other programs cost no system call. */
bool wine_loader_may_be(const char *path);

/* A preloader takes the loader as its first argument. */
bool wine_loader_is_preloader(const char *path);

/* 32 or 64, or 0 if the file is no loader. A script that starts one is none. */
int wine_loader_bits(const char *path);
