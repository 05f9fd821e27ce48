/* Makes one predicated draw. The tests build it into a program, or as a library. */
#pragma once

#include "d3dkit/program12.h"

void draw_pass(CommandList *list, ID3D12Resource *flags);

/* Makes a device, has `draw` record a frame, and runs that. Gives the program's status. */
int play(void (*draw)(CommandList *list, ID3D12Resource *flags));
