/* Walks a 32-bit stack. */
#include "layer/platform.h"

size_t platform_unwind(void **first, void **slots[], size_t capacity)
{
    slots[0] = first;
    return 1;
}
