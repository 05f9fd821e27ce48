#include "layer/pe/thunk.h"

#include <string.h>

/* Takes the thunk in rax. No entry point has a floating-point argument. */
void thunk_dispatch(void);
__asm__(".text\n"
        ".seh_proc thunk_dispatch\n"
        "thunk_dispatch:\n"
        "    sub $0x48, %rsp\n"
        "    .seh_stackalloc 0x48\n"
        "    .seh_endprologue\n"
        "    mov %rcx, 0x20(%rsp)\n"
        "    mov %rdx, 0x28(%rsp)\n"
        "    mov %r8, 0x30(%rsp)\n"
        "    mov %r9, 0x38(%rsp)\n"
        "    mov %rax, %rcx\n"
        "    call thunk_enter\n"
        "    mov 0x20(%rsp), %rcx\n"
        "    mov 0x28(%rsp), %rdx\n"
        "    mov 0x30(%rsp), %r8\n"
        "    mov 0x38(%rsp), %r9\n"
        "    add $0x48, %rsp\n"
        "    rex.W jmp *%rax\n"
        ".seh_endproc\n");

void thunk_write_code(struct thunk *thunk)
{
    const struct __attribute__((packed)) {
        unsigned char load_rax[2];
        struct thunk *thunk;
        unsigned char load_r11[2];
        void (*dispatch)(void);
        unsigned char jump_r11[3];
    } code = {{0x48, 0xb8}, thunk, {0x49, 0xbb}, thunk_dispatch, {0x41, 0xff, 0xe3}};
    memcpy(thunk->code, &code, sizeof(code));
}
