/* Executes a submission with vkd3d-proton's predication, deciding on the CPU what is skipped. */
#pragma once

#include "tests/double12/machine.h"

/* Returns once the work is done. */
void interpret(struct machine *machine, size_t count, struct recording *const *recordings);
