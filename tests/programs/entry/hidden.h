/* What each way to an entry point ends in. None of it imports Direct3D. */
#pragma once

#include "conformance/trials11.h"
#include "tests/programs/scenario.h"

typedef __typeof__(D3D11CreateDevice) create_function;

ID3D11Device *device_from(create_function *create);

/* Draws under a predicate that hides the draw, and checks the pixels. The draw is made from inside
 * `through`, which must call what it is given. It may be NULL. */
void draw_hidden(ID3D11Device *device, void (*through)(void (*draw)(void)));
