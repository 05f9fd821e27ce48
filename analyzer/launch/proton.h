/* Runs one of our Windows programs on a folder of vkd3d-proton's DLLs. Windows looks for a DLL
 * beside the program first, so they meet in a temporary folder, and no Wine prefix is changed. */
#pragma once

#include <stdbool.h>

#define PROTON_VARIABLE "PREDSCOPE_VKD3D_PROTON"

/* The folder that the variable names, or NULL. */
const char *proton_folder(void);

/* Whether all the DLLs can be found. Gives false after saying what is missing. */
bool proton_check(const char *folder);

/* What proton_stage made and changed, for proton_unstage to undo. */
struct proton_stage {
    char *folder;
    char *program; /* the one to run */
    char *earlier_overrides;
};

/* Also has Wine prefer those DLLs to its own. Gives false after saying why it could not. Call
 * proton_unstage either way. */
bool proton_stage(struct proton_stage *stage, const char *folder, const char *program);
void proton_unstage(struct proton_stage *stage);
