/* The programs that take part in starting a Windows program: ours, and Wine's own. Nothing here
 * allocates or locks, so it may run between vfork and exec. */
#pragma once

#include <stdbool.h>

/* Wine is given a starter in place of the program: see layer/pe/start.c. */
#define STARTER_64 "predscope-start.exe"
#define STARTER_32 "predscope-start32.exe"
#define STARTER_AS_WINE "--as-wine"
#define STARTER_INJECT "--inject"
/* Its status when that worked. Wine gives 0 to a process that dies on the Linux side. */
#define STARTER_INJECTED 0x20000000u

#define NO_MINGW(machine) \
    "this predscope was built without MinGW for it: apt install gcc-mingw-w64-" machine \
    ", and build it again"
#define NO_MINGW_64 NO_MINGW("x86-64")
#define NO_MINGW_32 NO_MINGW("i686")

/* These take a Unix or a Windows path. */
bool wine_program_is_starter(const char *path);
bool wine_program_is_in_system_folder(const char *path);

/* Whether Wine keeps this running in the background, for all the programs of a prefix. */
bool wine_program_is_service(const char *path);

/* Whether Wine is better left to itself with this first argument, which may be NULL: it is an
 * option, or a tool that manages the prefix. */
bool wine_program_is_tool(const char *word);
