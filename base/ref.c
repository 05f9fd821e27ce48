#include "base/ref.h"

void *ref_take(void *object)
{
    struct ref *ref = object;
    if (ref)
        atomic_fetch_add_explicit(&ref->count, 1, memory_order_relaxed);
    return object;
}

void ref_drop(void *object)
{
    struct ref *ref = object;
    if (ref && atomic_fetch_sub_explicit(&ref->count, 1, memory_order_acq_rel) == 1)
        ref->destroy(object);
}
