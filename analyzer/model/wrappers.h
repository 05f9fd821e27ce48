/* The functions that only pass a call on, such as an engine's one draw function. The first frame
 * above them is a stack's caller: the line that a person wants to see. All zeroes is none. */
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

/* So that two runs are cut at the same functions. */
void wrappers_adopt(struct wrappers *wrappers, const struct wrappers *other);
void wrappers_free(struct wrappers *wrappers);

/* How many frames lie below the caller. One is always left. */
size_t wrappers_depth(const struct wrappers *wrappers, const struct stack *stack);

/* The same, for blame: a function that was seen with one caller may well be at fault itself. */
size_t wrappers_shared_depth(const struct wrappers *wrappers, const struct stack *stack);

/* The places at which stacks have parted, after ascents_part. */
struct parting {
    bool is_direct;     /* they call the function where the ascent began */
    bool has_functions; /* they are in more than one */
    bool has_one_root;  /* as the stacks of one thread have */
    bool is_crowded;
    bool is_foreign; /* the way there leads through a library */
};

struct parting wrappers_describe_parting(const struct wrappers *wrappers,
                                         struct ascent *const *ascents, size_t count);

/* For stacks with no predicate to go by. `is_first` if no wrapper has been passed yet. */
bool parting_shows_callers(struct parting parting, bool is_first);

/* Stacks with no predicate, such as GetData's, have wrappers of their own that only they show. This
 * takes each ascent's `stack`, and leaves `at` on its caller. The second then passes one more
 * wrapper, if different functions call it. */
void wrappers_climb(const struct wrappers *wrappers, struct ascent *ascents, size_t count);
void wrappers_climb_further(const struct wrappers *wrappers, struct ascent *ascents, size_t count);

/* Gives each call its `caller_depth` and `set_caller_depth`. */
void wrappers_mark_calls(const struct wrappers *wrappers, struct captures *captures);
