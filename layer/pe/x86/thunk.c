#include "layer/pe/thunk.h"

#include <string.h>

/* The arguments are on the stack, so no register needs saving. */
void thunk_write_code(struct thunk *thunk)
{
    const struct __attribute__((packed)) {
        unsigned char push;
        struct thunk *thunk;
        unsigned char load_eax;
        void *(*enter)(const struct thunk *);
        unsigned char call_eax[2], pop_ecx, jump_eax[2];
    } code = {0x68, thunk, 0xb8, thunk_enter, {0xff, 0xd0}, 0x59, {0xff, 0xe0}};
    memcpy(thunk->code, &code, sizeof(code));
}
