/* Calls that are kept to be made later: what a deferred context has recorded, or a context's state.
 */
#pragma once

#include "backend/d3d11/methods.h"
#include "base/map.h"
#include "base/pool.h"

/* Calls in order, which point to the log's own copies of their arrays and data. It holds a
 * reference to each object that they name. All zeroes is empty. */
struct call_log11 {
    struct call11 *first, *last;
    struct pool memory;
    struct map objects;
};

/* The bytes of a Map are not copied, since the program has yet to write them, and a NO_OVERWRITE
 * adds to them later. They stay in the runtime's list: see call11_make_again. */
void call_log11_add(struct call_log11 *log, const struct call11 *call);
void call_log11_free(struct call_log11 *log);

/* Makes a call from a log. A Map is made as wined3d and DXVK execute it: the resource takes all
 * that the list's memory for it holds in the end. */
void call11_make_again(Context *context, const struct call11 *call);
