#include "tests/programs/symbols/pass.h"

int play(void (*draw)(CommandList *list, ID3D12Resource *flags))
{
    static struct rig12 rig;
    static struct stage12 stage;
    program12_start(&rig);
    if (!stage12_init(&stage, &rig, 4, 4))
        return 1;
    stage12_bind(&stage, &rig, rig.list);
    ID3D12Resource *flags = rig12_keep(&rig, d3d12_upload(rig.device, &(uint64_t){0}, 8));
    /* the frame */
    draw(rig.list, flags);
    return rig12_run(&rig) != S_OK || program12_end(&rig) != 0;
}
