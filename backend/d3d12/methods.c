#include "backend/d3d12/methods.h"

_Static_assert(METHOD_WriteBufferImmediate ==
                   SLOT_OF(ID3D12GraphicsCommandList2, WriteBufferImmediate),
               "the table follows the slots");

const struct method_info method_table[METHOD_END] = {
#define X(name, types, kind, flags, ...) \
    [METHOD_##name] = {#name, kind, flags __VA_OPT__(, {__VA_ARGS__})},
    LIST_METHODS(X)
#undef X
};

#define PARAMETER(type, index) , ARGUMENT_TYPE(type)
#define ARGUMENT(type, index) , call->arguments[index].type

#define X(name, types, ...) \
    static void make_##name(void *method, CommandList *list, const struct call *call) \
    { \
        ((void(STDMETHODCALLTYPE *)(CommandList * EACH_PARAMETER(PARAMETER, types))) \
             method)(list EACH_PARAMETER(ARGUMENT, types)); \
    }
LIST_METHODS(X)
#undef X

void call_make(CommandList *list, const struct call *call)
{
    static void (*const makers[METHOD_END])(void *, CommandList *, const struct call *) = {
#define X(name, ...) [METHOD_##name] = make_##name,
        LIST_METHODS(X)
#undef X
    };
    makers[call->method](((void *const *)vtable_original(list))[call->method], list, call);
}
