/* Direct3D 12 with a swap chain, under Wine: three frames, each of two submissions. */
#include "d3dkit/window.h"
#include "tests/programs/start12.h"

static void presents(void)
{
    IDXGISwapChain *chain = rig12_keep(&rig, window_swap_chain(rig.queue, 64, 64));
    ID3D12Resource *flags = flags_buffer();
    for (int i = 0; i < 6 && chain; i++) {
        LIST(SetPredication, flags, 0, IF_ZERO);
        LIST(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN, 0, NULL);
        rig12_submit(&rig);
        if (i % 2)
            IDXGISwapChain_Present(chain, 0, 0);
        rig12_wait(&rig);
        rig12_reopen(&rig);
    }
    EXPECT(!stage_is_green());
}

int main(int argc, char **argv)
{
    return main12(&(struct scenario)SCENARIO(presents), 1, argc, argv);
}
