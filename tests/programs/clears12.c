/* A predicated clear, in each form that some runtime treats in its own way. */
#include "tests/programs/marks12.h"

enum {
    OF_DEPTH = 0x1,
    OF_A_RECTANGLE = 0x2,
    UNBOUND = 0x4,
};

/* In the pattern, p sets the predicate, d draws, b is a barrier, and t binds the targets again. */
static void lead_up(const char *pattern, enum due due)
{
    for (; *pattern; pattern++) {
        if (*pattern == 'p')
            LIST(SetPredication, flags, due == TO_SKIP ? AT_ZERO : AT_ONE, IF_ZERO);
        else if (*pattern == 'd')
            LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
        else if (*pattern == 'b')
            LIST(ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV});
        else
            LIST(OMSetRenderTargets, 1, &stage.colour_view, FALSE, &stage.depth_view);
    }
}

static void try_clear(const struct stage12 *target, unsigned form, const char *pattern,
                      enum due due)
{
    const D3D12_RECT corner = {0, 0, 1, 1};
    UINT rectangles = form & OF_A_RECTANGLE ? 1 : 0;
    stage12_clear(target, rig.list, COLOUR_BLACK);
    next_frame();
    lead_up("t", due); /* stage12_bind ends with a draw */
    lead_up(pattern, due);
    if (form & OF_DEPTH)
        LIST(ClearDepthStencilView, target->depth_view, D3D12_CLEAR_FLAG_DEPTH, 0, 0, rectangles,
             rectangles ? &corner : NULL);
    else
        LIST(ClearRenderTargetView, target->colour_view, COLOUR_GREEN, rectangles,
             rectangles ? &corner : NULL);
    unpredicate(rig.list);
    if (form & OF_DEPTH)
        print_outcome("ClearDepthStencilView", due,
                      rig12_read_word(&rig, target->depth, STATE(DEPTH_WRITE)) == 0);
    else
        print_outcome("ClearRenderTargetView", due,
                      rig12_read_word(&rig, target->colour, STATE(RENDER_TARGET)) == PIXEL_GREEN);
}

/* The first word is the pattern. */
static void clears(void)
{
    struct stage12 other;
    EXPECT(stage12_init(&other, &rig, stage.width, stage.height));
    for (unsigned form = 0; form <= (OF_DEPTH | OF_A_RECTANGLE | UNBOUND); form++)
        for (enum due due = TO_RUN; due <= TO_SKIP; due++)
            try_clear(form & UNBOUND ? &other : &stage, form, scenario_word(0), due);
}

int main(int argc, char **argv)
{
    return steps_main(&(struct scenario)SCENARIO(clears), 1, argc, argv);
}
