#include "layer/entry_points.h"

#include <stdatomic.h>

#include "base/os.h"
#include "layer/platform.h"

void entry_point_warn_unsupported(const char *name, const void *runtime, const char *why)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&warned))
        return;
    uint64_t offset;
    char *path = platform_module_of(runtime, &offset);
    os_complain("warning: %s in %s %s; it is passed through and not recorded", name,
                path ? path : "this runtime", why);
    free(path);
}
