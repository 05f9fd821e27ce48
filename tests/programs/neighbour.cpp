// A C++ program with its own copies of functions from SQLite and cJSON, which throws through
// frames that the layer has unwound, and calls Direct3D through the header's inline wrappers.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#define CINTERFACE
#define WIDL_C_INLINE_WRAPPERS
extern "C" {
#include "d3dkit/program12.h"

int sqlite3_open(void);
int cJSON_Parse(void);

int sqlite3_open(void)
{
    std::abort();
}

int cJSON_Parse(void)
{
    std::abort();
}
}

namespace game
{
template <typename Count> struct Renderer {
    __attribute__((noinline)) static void draw(CommandList *list, Count instances)
    {
        /* the draw */
        ID3D12GraphicsCommandList_DrawInstanced(list, 3, instances, 0, 0);
        throw std::runtime_error("thrown");
    }
};
} // namespace game

int main()
{
    rig12 rig;
    stage12 stage;
    const uint64_t zero = 0;
    program12_start(&rig);
    stage12_init(&stage, &rig, 4, 4);
    stage12_bind(&stage, &rig, rig.list);
    auto *flag = static_cast<ID3D12Resource *>(
        rig12_keep(&rig, d3d12_upload(rig.device, &zero, sizeof(zero))));
    ID3D12GraphicsCommandList_SetPredication(rig.list, flag, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    try {
        game::Renderer<unsigned>::draw(rig.list, 1);
    } catch (const std::exception &error) {
        std::puts(error.what());
    }
    rig12_run(&rig);
    return static_cast<int>(program12_end(&rig));
}
