/* Scenes for the audit's advice. Each object is predicated on its proxy's query of last frame. */
#pragma once

/* planted SEED FRAMES. It prints each planted fault: its kind, its predicate's offset or "-", and
 * the function that draws it. */
void planted(void);

/* pop-in FRAMES. One object with a right proxy is hidden for 5 frames, then in sight for 5. */
void pop_in(void);
