#include "tests/programs/start11.h"

#include <string.h>

struct rig11 rig;
struct stage11 stage;
ID3D10Device *device10;

int main11(const struct scenario *scenarios, size_t count, int argc, char **argv, UINT flags)
{
    if (strcmp(argv[argc - 1], "d3d10") == 0)
        device10 = program10_start(&rig, flags);
    else
        program11_start(&rig, flags);
    EXPECT(stage11_init(&stage, &rig, 4, 4));
    stage11_clear(&stage, rig.context, COLOUR_BLACK);
    stage11_bind(&stage, rig.context);
    scenario_run(scenarios, count, argc, argv);
    EXPECT(program11_end(&rig) == 0);
    return 0;
}

ID3D11Predicate *new_predicate(const char *name, UINT flags)
{
    ID3D11Predicate *predicate =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, flags));
    program11_name(predicate, name);
    return predicate;
}

void issue(ID3D11Predicate *predicate, bool visible)
{
    stage11_set_writes(&stage, rig.context, false);
    BEGIN(predicate);
    DRAW(visible ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE);
    END(predicate);
    stage11_set_writes(&stage, rig.context, true);
}

ID3DDeviceContextState *swap_to(ID3DDeviceContextState *state)
{
    ID3D11DeviceContext1 *context = d3d11_as(rig.immediate, &IID_ID3D11DeviceContext1);
    ID3DDeviceContextState *previous = NULL;
    ON(context, SwapDeviceContextState, state, &previous);
    return rig11_keep(&rig, previous);
}

ID3DDeviceContextState *swap_to_new_state(void)
{
    ID3D11Device1 *device = d3d11_as(rig.device, &IID_ID3D11Device1);
    D3D_FEATURE_LEVEL level = ON(device, GetFeatureLevel);
    ID3DDeviceContextState *state = NULL;
    ON(device, CreateDeviceContextState, 0, &level, 1, D3D11_SDK_VERSION, &IID_ID3D11Device, NULL,
       &state);
    return swap_to(rig11_keep(&rig, state));
}

void keep_gpu_busy(void)
{
    static struct stage11 large;
    if (!large.width)
        stage11_init(&large, &rig, 1024, 1024);
    stage11_clear(&large, rig.context, COLOUR_BLACK);
    stage11_bind(&large, rig.context);
    CONTEXT(DrawInstanced, 3, 20, VISIBLE_TRIANGLE, 0);
    stage11_bind(&stage, rig.context);
}

bool stage_is_green(void)
{
    bool green = rig11_read_word(&rig, stage.colour) == PIXEL_GREEN;
    stage11_clear(&stage, rig.context, COLOUR_BLACK);
    stage11_bind(&stage, rig.context);
    return green;
}
