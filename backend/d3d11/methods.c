#include "backend/d3d11/methods.h"

#include "backend/d3d11/sizes.h"
#include "backend/formats.h"
#include "base/memory.h"

#define LISTED(parameter, member, index) [index] = (parameter),
#define COUNTED(parameter, member, index) +1 // NOLINT(bugprone-macro-parentheses)
#define PASSED(parameter, member, index) , call->arguments[index].member

const struct method11_info method11_table[CALL_LIMIT] = {
#define X(name, ...) \
    [CALL_##name] = {{FOR_PARAMETERS(LISTED, __VA_ARGS__)}, 0 FOR_PARAMETERS(COUNTED, __VA_ARGS__)},
    CONTEXT_METHODS(X)
#undef X
};

#define RESULT_OF(call) \
    __builtin_choose_expr(__builtin_types_compatible_p(__typeof__(call), void), ((call), S_OK), \
                          call)

/* Each call is made with the type that Direct3D's header gives, so the compiler checks the table.
 */
HRESULT call11_make_in_slot(void *object, size_t slot, const struct call11 *call)
{
    void *function = ((void *const *)vtable_original(object))[slot];
    switch (call->method) {
#define X(name, ...) \
    case CALL_##name: \
        return RESULT_OF(((__typeof__(((ID3D11DeviceContext2Vtbl *)0)->name))function)( \
            object FOR_PARAMETERS(PASSED, __VA_ARGS__)));
        CONTEXT_METHODS(X)
#undef X
    default:
        return E_FAIL;
    }
}

enum command call11_command(const struct call11 *call)
{
    switch (call->method) {
#define X(name, ...) \
    case CALL_##name: \
        return COMMAND_##name;
        COMMAND_METHODS(X)
#undef X
    default:
        return COMMAND_COUNT;
    }
}

uint64_t call11_amount(const struct call11 *call)
{
    const union argument11 *arguments = call->arguments;
    switch (call->method) {
    case CALL_Draw:
    case CALL_DrawIndexed:
        return arguments[0].word;
    case CALL_DrawInstanced:
    case CALL_DrawIndexedInstanced:
        return capped_product(arguments[0].word, arguments[1].word);
    case CALL_Dispatch:
        return capped_product((uint64_t)arguments[0].word * arguments[1].word, arguments[2].word);
    case CALL_CopyResource:
        return bytes_of_whole(arguments[1].pointer);
    case CALL_CopySubresourceRegion:
    case CALL_CopySubresourceRegion1:
        return bytes_of_region(arguments[5].pointer, arguments[6].word, arguments[7].pointer);
    case CALL_UpdateSubresource:
    case CALL_UpdateSubresource1:
        return bytes_of_region(arguments[0].pointer, arguments[1].word, arguments[2].pointer);
    case CALL_ResolveSubresource:
        return bytes_of_region(arguments[0].pointer, arguments[1].word, NULL);
    case CALL_CopyStructureCount:
        return sizeof(UINT);
    case CALL_ClearRenderTargetView:
    case CALL_ClearDepthStencilView:
    case CALL_ClearUnorderedAccessViewUint:
    case CALL_ClearUnorderedAccessViewFloat:
        return bytes_of_view(arguments[0].pointer, NULL, 0);
    case CALL_ClearView:
        return bytes_of_view(arguments[0].pointer, arguments[2].pointer, arguments[3].word);
    case CALL_GenerateMips:
        return bytes_of_mips(arguments[0].pointer);
    case CALL_CopyTiles:
    case CALL_UpdateTiles: {
        const D3D11_TILE_REGION_SIZE *size = arguments[2].pointer;
        return size ? (uint64_t)size->NumTiles * BYTES_PER_TILE : AMOUNT_UNKNOWN;
    }
    case CALL_UpdateTileMappings:
    case CALL_CopyTileMappings:
        return 0;
    default:
        return AMOUNT_UNKNOWN;
    }
}
