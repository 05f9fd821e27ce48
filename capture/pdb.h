/* Source lines from the PDB file of a Windows program or DLL. LLVM's tools do the reading. */
#pragma once

#include "capture/debug_files.h"
#include "capture/diagnostic.h"

/* Gives NULL if the module names no PDB. The search waits for the first question. The origin's
 * strings must outlive the result. */
struct pdb *pdb_create(struct module_origin module, const struct mapped_file *file);
void pdb_free(struct pdb *pdb);

/* Adds the frames at an offset into the module to an empty stack, if the PDB has any. Gives NULL,
 * or why they are missing or in doubt, for the caller to free. */
char *pdb_describe(struct pdb *pdb, uint64_t offset, struct stack *frames);
