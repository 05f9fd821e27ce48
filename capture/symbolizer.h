/* Asks llvm-symbolizer about one file. It starts with the first question, and stays for the rest.
 */
#pragma once

#include "capture/diagnostic.h"
#include "capture/tool.h"

#define SYMBOLIZER "llvm-symbolizer"

enum symbolizer_input {
    SYMBOLIZER_PDB, /* a Windows program, and the PDB that it names as TOOL_SECOND_FILE_NAME */
    SYMBOLIZER_SPLIT_DWARF /* a file with skeleton units, and its .dwp file or -1 */
};

/* Takes over both files. */
struct symbolizer *symbolizer_create(enum symbolizer_input input, int first, int second);
void symbolizer_free(struct symbolizer *symbolizer);

/* Adds the frames at an address to an empty stack, innermost first, with names and paths as the
 * file spells them. It adds none if the debug information has no function there. */
enum tool_status symbolizer_describe(struct symbolizer *symbolizer, uint64_t address,
                                     struct stack *frames);

/* LLVM's major version, or 0 if it does not say. This starts a process. */
int symbolizer_version(void);
