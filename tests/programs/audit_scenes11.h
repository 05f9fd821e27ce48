/* Scenarios of audit11.c: heavy objects that are predicated on last frame's proxy query. */
#pragma once

/* SEED FRAMES. Prints each fault that it plants: the finding, the predicate or "-", the function.
 */
void planted(void);

/* FRAMES. One object with a right proxy, hidden for five frames and visible for the next five. */
void pop_in(void);
