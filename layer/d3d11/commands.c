/* The 26 predicated commands. Those that Direct3D 10 shares take the same arguments there, so one
 * hook sits in both vtables. */
#include "backend/d3d11/sizes.h"
#include "backend/formats.h"
#include "layer/d3d11/context.h"
#include "layer/session.h"

/* One command, between its hook's start and end. */
struct gate {
    struct visit visit;
    void *method; /* the runtime's */
    bool predicated;
    struct issued_command command;
};

static struct gate open_gate(void *self, enum command command, const void *hook, size_t slot11,
                             size_t slot10, void **caller)
{
    bool through10 = slot10 && (*(const void ***)self)[slot10] == hook;
    struct gate gate = {
        .visit = visit_begin(self, through10 ? API_D3D10 : API_D3D11, caller),
        .method = ((void *const *)vtable_original(self))[through10 ? slot10 : slot11],
        .command.record = {.command = command,
                           .unit = command_unit(command),
                           .amount = AMOUNT_UNKNOWN},
    };
    gate.predicated = gate.visit.context && gate.visit.context->binding.query;
    if (gate.visit.context)
        gate.visit.context->spin.query = NULL;
    if (gate.visit.context && command_table[command].kind == KIND_DRAW) {
        context_follow_streams(gate.visit.context);
        if (!gate.predicated)
            context_note_plain_draws(gate.visit.context);
    }
    return gate;
}

static void check_hint(struct gate *gate)
{
    struct query *query = gate->visit.context->binding.query;
    const struct command_info *info = &command_table[gate->command.record.command];
    bool has_side_effect =
        info->kind == KIND_COPY || info->kind == KIND_UPDATE || info->kind == KIND_DISPATCH;
    if (has_side_effect && (query->desc.MiscFlags & D3D11_QUERY_MISC_PREDICATEHINT))
        message_report(visit_call(&gate->visit), RULE_HINT_GATES_SIDE_EFFECT,
                       "%s: %s is only a hint, so this may or may not happen", info->name,
                       query_quote(query).text);
}

/* Gives whether the runtime should have the command. */
static bool pass_gate(struct gate *gate, uint64_t amount)
{
    struct context *context = gate->visit.context;
    if (!gate->predicated)
        return true;
    check_hint(gate);
    gate->command.record.amount = amount;
    gate->command.record.site = visit_site(&gate->visit);
    gate->command.record.marker = context->markers.current;
    gate->command.api = gate->visit.api;
    gate->command.frame = session_frame();
    if (!context_is_deferred(context))
        return proxies_command(context, &gate->command);
    /* Whatever was recorded before, by calls that we do not see, must not be skipped with it. */
    recorder_cut(&context->recorder);
    return true;
}

static void close_gate(struct gate *gate)
{
    struct context *context = gate->visit.context;
    if (context && context_is_deferred(context) && gate->predicated)
        recorder_add_with_list(&context->recorder,
                               (struct cue){.kind = CUE_COMMAND, .command = gate->command});
    else if (context)
        context->recorder.has_work = true;
    visit_end(&gate->visit);
}

static uint64_t from_arguments(struct gate *gate, ID3D11Buffer *buffer, UINT offset)
{
    gate->command.arguments = buffer;
    gate->command.arguments_offset = offset;
    return AMOUNT_UNKNOWN;
}

static uint64_t bytes_of_tiles(const D3D11_TILE_REGION_SIZE *size)
{
    return size ? (uint64_t)size->NumTiles * BYTES_PER_TILE : AMOUNT_UNKNOWN;
}

/* X(method, its parameters after the first, their names, the work that it asks for). */
// clang-format off
#define SHARED_COMMANDS(X) \
    X(Draw, (, UINT count, UINT first), (, count, first), count) \
    X(DrawAuto, (), (), AMOUNT_UNKNOWN) \
    X(DrawIndexed, (, UINT count, UINT first, INT base), (, count, first, base), count) \
    X(DrawInstanced, (, UINT count, UINT instances, UINT first, UINT first_instance), \
      (, count, instances, first, first_instance), capped_product(count, instances)) \
    X(DrawIndexedInstanced, \
      (, UINT count, UINT instances, UINT first, INT base, UINT first_instance), \
      (, count, instances, first, base, first_instance), capped_product(count, instances)) \
    X(CopyResource, (, ID3D11Resource *to, ID3D11Resource *from), (, to, from), \
      bytes_of_whole(from)) \
    X(CopySubresourceRegion, \
      (, ID3D11Resource *to, UINT to_part, UINT x, UINT y, UINT z, ID3D11Resource *from, \
       UINT part, const D3D11_BOX *box), \
      (, to, to_part, x, y, z, from, part, box), bytes_of_region(from, part, box)) \
    X(UpdateSubresource, \
      (, ID3D11Resource *to, UINT part, const D3D11_BOX *box, const void *data, UINT row_pitch, \
       UINT depth_pitch), \
      (, to, part, box, data, row_pitch, depth_pitch), bytes_of_region(to, part, box)) \
    X(ClearRenderTargetView, (, ID3D11RenderTargetView *view, const FLOAT colour[4]), \
      (, view, colour), bytes_of_view(view, NULL, 0)) \
    X(ClearDepthStencilView, \
      (, ID3D11DepthStencilView *view, UINT flags, FLOAT depth, UINT8 stencil), \
      (, view, flags, depth, stencil), bytes_of_view(view, NULL, 0)) \
    X(GenerateMips, (, ID3D11ShaderResourceView *view), (, view), bytes_of_mips(view)) \
    X(ResolveSubresource, \
      (, ID3D11Resource *to, UINT part, ID3D11Resource *from, UINT from_part, DXGI_FORMAT format), \
      (, to, part, from, from_part, format), bytes_of_region(to, part, NULL))

#define NEWER_COMMANDS(X) \
    X(DrawInstancedIndirect, (, ID3D11Buffer *buffer, UINT offset), (, buffer, offset), \
      from_arguments(&gate, buffer, offset)) \
    X(DrawIndexedInstancedIndirect, (, ID3D11Buffer *buffer, UINT offset), (, buffer, offset), \
      from_arguments(&gate, buffer, offset)) \
    X(Dispatch, (, UINT x, UINT y, UINT z), (, x, y, z), capped_product((uint64_t)x * y, z)) \
    X(DispatchIndirect, (, ID3D11Buffer *buffer, UINT offset), (, buffer, offset), \
      from_arguments(&gate, buffer, offset)) \
    X(CopyStructureCount, (, ID3D11Buffer *to, UINT offset, ID3D11UnorderedAccessView *view), \
      (, to, offset, view), sizeof(UINT)) \
    X(CopySubresourceRegion1, \
      (, ID3D11Resource *to, UINT to_part, UINT x, UINT y, UINT z, ID3D11Resource *from, \
       UINT part, const D3D11_BOX *box, UINT flags), \
      (, to, to_part, x, y, z, from, part, box, flags), bytes_of_region(from, part, box)) \
    X(UpdateSubresource1, \
      (, ID3D11Resource *to, UINT part, const D3D11_BOX *box, const void *data, UINT row_pitch, \
       UINT depth_pitch, UINT flags), \
      (, to, part, box, data, row_pitch, depth_pitch, flags), bytes_of_region(to, part, box)) \
    X(ClearUnorderedAccessViewUint, (, ID3D11UnorderedAccessView *view, const UINT values[4]), \
      (, view, values), bytes_of_view(view, NULL, 0)) \
    X(ClearUnorderedAccessViewFloat, (, ID3D11UnorderedAccessView *view, const FLOAT values[4]), \
      (, view, values), bytes_of_view(view, NULL, 0)) \
    X(ClearView, (, ID3D11View *view, const FLOAT colour[4], const RECT *rects, UINT count), \
      (, view, colour, rects, count), bytes_of_view(view, rects, count)) \
    X(CopyTiles, \
      (, ID3D11Resource *tiled, const TileStart *start, const TileSize *size, \
       ID3D11Buffer *buffer, UINT64 offset, UINT flags), \
      (, tiled, start, size, buffer, offset, flags), bytes_of_tiles(size)) \
    X(UpdateTiles, \
      (, ID3D11Resource *to, const TileStart *start, const TileSize *size, const void *data, \
       UINT flags), \
      (, to, start, size, data, flags), bytes_of_tiles(size))

/* These two return a result, and move no bytes. */
#define MAPPING_COMMANDS(X) \
    X(UpdateTileMappings, \
      (, ID3D11Resource *tiled, UINT count, const TileStart *starts, const TileSize *sizes, \
       ID3D11Buffer *pool, UINT ranges, const UINT *range_flags, const UINT *offsets, \
       const UINT *tiles, UINT flags), \
      (, tiled, count, starts, sizes, pool, ranges, range_flags, offsets, tiles, flags), 0) \
    X(CopyTileMappings, \
      (, ID3D11Resource *to, const TileStart *to_start, ID3D11Resource *from, \
       const TileStart *start, const TileSize *size, UINT flags), \
      (, to, to_start, from, start, size, flags), 0)

typedef D3D11_TILED_RESOURCE_COORDINATE TileStart;
typedef D3D11_TILE_REGION_SIZE TileSize;

#define BARE(...) __VA_ARGS__

#define COMMAND_HOOK(type, name, slot10, parameters, names, work, before, take, after) \
    static type STDMETHODCALLTYPE hook_##name(ID3D11DeviceContext2 *self BARE parameters) \
    { \
        before; \
        struct gate gate = open_gate(self, COMMAND_##name, hook_##name, \
                                     SLOT_OF(ID3D11DeviceContext2, name), slot10, CALLER); \
        if (pass_gate(&gate, gate.predicated ? (work) : 0)) \
            take((__typeof__(&hook_##name))gate.method)(self BARE names); \
        close_gate(&gate); \
        after; \
    }

#define X(name, ...) COMMAND_HOOK(void, name, SLOT_OF(ID3D10Device, name), __VA_ARGS__, , , )
SHARED_COMMANDS(X)
#undef X
#define X(name, ...) COMMAND_HOOK(void, name, 0, __VA_ARGS__, , , )
NEWER_COMMANDS(X)
#undef X
#define X(name, ...) \
    COMMAND_HOOK(HRESULT, name, 0, __VA_ARGS__, HRESULT result = S_OK, result =, return result)
MAPPING_COMMANDS(X)
#undef X

static const struct hook hooks10[] = {
#define X(name, ...) {SLOT_OF(ID3D10Device, name), hook_##name},
    SHARED_COMMANDS(X)
#undef X
};

static const struct hook hooks11[] = {
#define X(name, ...) HOOK(ID3D11DeviceContext2, name, hook_##name),
    SHARED_COMMANDS(X)
    NEWER_COMMANDS(X)
    MAPPING_COMMANDS(X)
#undef X
};
// clang-format on

const struct hook_set command_hooks10 = {hooks10, COUNT_OF(hooks10)};
const struct hook_set command_hooks11 = {hooks11, COUNT_OF(hooks11)};
