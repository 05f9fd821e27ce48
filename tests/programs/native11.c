/* A Linux program on the stand-in for DXVK Native. It issues all 26 commands, with zeroes for
 * arguments, under a predicate that skips them and under one that does not. */
#include <stdio.h>

#include "backend/vtable.h"
#include "capture/commands.h"
#include "d3dkit/program11.h"
#include "tests/programs/scenario.h"

extern unsigned double_calls;

#define SLOT(method) \
    { \
        COMMAND_##method, SLOT_OF(ID3D11DeviceContext2, method) \
    }

static const struct {
    enum command command;
    size_t slot;
} commands[] = {
    SLOT(Draw),
    SLOT(DrawAuto),
    SLOT(DrawIndexed),
    SLOT(DrawIndexedInstanced),
    SLOT(DrawIndexedInstancedIndirect),
    SLOT(DrawInstanced),
    SLOT(DrawInstancedIndirect),
    SLOT(Dispatch),
    SLOT(DispatchIndirect),
    SLOT(CopyResource),
    SLOT(CopyStructureCount),
    SLOT(CopySubresourceRegion),
    SLOT(CopySubresourceRegion1),
    SLOT(CopyTiles),
    SLOT(CopyTileMappings),
    SLOT(UpdateSubresource),
    SLOT(UpdateSubresource1),
    SLOT(UpdateTiles),
    SLOT(UpdateTileMappings),
    SLOT(ClearRenderTargetView),
    SLOT(ClearUnorderedAccessViewFloat),
    SLOT(ClearUnorderedAccessViewUint),
    SLOT(ClearView),
    SLOT(ClearDepthStencilView),
    SLOT(GenerateMips),
    SLOT(ResolveSubresource),
};

int main(void)
{
    typedef void (*any_method)(void *, long, long, long, long, long, long, long, long, long, long);
    struct rig11 rig;
    program11_start(&rig, 0);
    Context *context = rig.context;
    ID3D11Predicate *visible =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, 0));
    program11_name(visible, "visible");
    ID3D11DeviceContext_Begin(context, (ID3D11Asynchronous *)visible);
    ID3D11DeviceContext_Draw(context, 3, 0);
    ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)visible);
    ID3D11DeviceContext2_BeginEventInt((ID3D11DeviceContext2 *)context, L"all \U0001F600", 0);

    for (BOOL value = FALSE; value <= TRUE; value++) {
        ID3D11DeviceContext_SetPredication(context, visible, value);
        for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++) {
            unsigned before = double_calls;
            ((const any_method *)context->lpVtbl)[commands[i].slot](context, 0, 0, 0, 0, 0, 0, 0, 0,
                                                                    0, 0);
            printf("%s %s\n", command_table[commands[i].command].name,
                   double_calls > before ? "executed" : "skipped");
        }
    }
    EXPECT(program11_end(&rig) == 0);
    return 0;
}
