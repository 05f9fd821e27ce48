/* Telling the frames of stacks apart, and matching them with what a user typed. */
#pragma once

#include "capture/diagnostic.h"

/* The innermost frame, or one with the function "?". */
const struct place *site_place(const struct stack *site);

/* The same for all sites with that frame. `tag` has up to 16 bits, and tells keys apart. */
uint64_t site_key(const struct stack *site, uint64_t tag);

/* The frames from `depth` outwards. It owns nothing. */
struct stack stack_from(const struct stack *stack, size_t depth);

/* The depth of the frame that called the function at `depth`, past any recursion. */
size_t stack_next_caller(const struct stack *stack, size_t depth);

uint64_t place_key(const struct place *place);

/* How much of the function's name a rebuild leaves alone: all but the offset into a module. */
size_t place_stable_length(const char *function);

/* Whether it has more than a module and an offset. */
bool place_is_named(const struct place *place);

/* As std::function's frames are, which lie between a lambda and its caller. */
bool place_is_library_header(const struct place *place);
bool place_is_in_same_module(const struct place *a, const struct place *b);

/* As in "scene.c:12 draw", for the caller to free. */
char *place_label(const struct place *place);

/* Globs ignore letter case. A NULL text matches none. */
bool glob_matches(const char *glob, const char *text);

/* The glob may leave out leading folders. */
bool glob_matches_file(const char *glob, const char *file);

/* By MODULE+OFFSET, as the frame was named before it had symbols. */
bool glob_matches_address(const char *glob, const struct place *place);

/* By its function, MODULE+OFFSET, FILE or FILE:LINE. */
bool place_matches(const char *glob, const struct place *place);
bool stack_matches(const char *glob, const struct stack *stack);

/* `globs` has commas between, outside any brackets. */
bool place_matches_any(const char *globs, const struct place *place);
