#include "tests/programs/start12.h"

struct rig12 rig;
struct stage12 stage;

int main12(const struct scenario *scenarios, size_t count, int argc, char **argv)
{
    program12_start(&rig);
    EXPECT(stage12_init(&stage, &rig, 4, 4));
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    stage12_bind(&stage, &rig, rig.list);
    scenario_run(scenarios, count, argc, argv);
    EXPECT(!rig.failed);
    EXPECT(program12_end(&rig) == 0);
    return 0;
}

ID3D12Resource *flags_buffer(void)
{
    ID3D12Resource *buffer = rig12_keep(&rig, d3d12_upload(rig.device, (uint64_t[]){0, 1}, 16));
    ID3D12Resource_SetName(buffer, L"flags");
    return buffer;
}

ID3D12Resource *plain_buffer(uint64_t size)
{
    return rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, size, 0));
}

ID3D12QueryHeap *query_heap(D3D12_QUERY_HEAP_TYPE type, UINT count)
{
    return rig12_keep(&rig, d3d12_query_heap(rig.device, type, count));
}

CommandList *new_list(D3D12_COMMAND_LIST_TYPE type)
{
    return rig12_keep(
        &rig, d3d12_list(rig.device, type, rig12_keep(&rig, d3d12_allocator(rig.device, type))));
}

void submit(ID3D12CommandQueue *queue, CommandList *list)
{
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
}

void next_frame(void)
{
    EXPECT(rig12_run(&rig) == S_OK);
    stage12_bind(&stage, &rig, rig.list);
}

bool stage_is_green(void)
{
    bool green = rig12_read_word(&rig, stage.colour, STATE(RENDER_TARGET)) == PIXEL_GREEN;
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    stage12_bind(&stage, &rig, rig.list);
    return green;
}
