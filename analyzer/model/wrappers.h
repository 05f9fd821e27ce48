/* The functions that only pass a call on, such as an engine's one draw function. The first frame
 * above them is a stack's caller: the line that a person wants to see. docs/report.md has the
 * rules. All zeroes is none. */
#pragma once

#include "analyzer/model/ascents.h"
#include "analyzer/model/capture.h"

struct wrappers {
    const char *globs; /* the user's, which replace all that could be found; or NULL */

    /* Functions, by their keys. A shared one was seen to serve several callers. */
    struct map all, shared;

    /* Places above several calls of SetPredication, which therefore tell none of them apart. */
    struct map crowded;
};

/* The captures' calls must be loaded. */
void wrappers_find(struct wrappers *wrappers, const struct captures *captures, const char *globs);

/* So that two runs are cut at the same functions. */
void wrappers_adopt(struct wrappers *wrappers, const struct wrappers *other);
void wrappers_free(struct wrappers *wrappers);

/* How many frames lie below the caller. One is always left. */
size_t wrappers_depth(const struct wrappers *wrappers, const struct stack *stack);

/* The same, for blame: a function that was seen with one caller may well be at fault itself. */
size_t wrappers_shared_depth(const struct wrappers *wrappers, const struct stack *stack);

/* Whether the frame that an ascent has reached may be named in place of the one where it began. */
bool wrappers_may_blame(const struct wrappers *wrappers, const struct ascent *ascent);

/* Gives each call its `caller_depth` and `set_caller_depth`. */
void wrappers_mark_calls(const struct wrappers *wrappers, struct captures *captures);
