/* What can be checked only of a whole submission. A fault ends the program. */
#pragma once

#include "tests/double12/list.h"

/* The caller keeps other submissions out meanwhile. */
void check_submission(UINT count, struct list *const *lists);
