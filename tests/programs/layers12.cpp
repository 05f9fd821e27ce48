// The scene of engine12.c through two layers of wrappers. The flares go round the outer one.
#include <functional>

#define CINTERFACE
extern "C" {
#include "tests/programs/start12.h"
}

#ifdef INLINE_WRAPPERS
#define WRAPPER __attribute__((always_inline))
#else
#define WRAPPER __attribute__((noinline))
#endif

namespace rhi
{
struct Device {
    WRAPPER static void predicate(ID3D12Resource *buffer, uint64_t slot)
    {
        LIST(SetPredication, buffer, slot * 8, IF_ZERO);
    }

    WRAPPER static void draw(UINT instances)
    {
        LIST(DrawInstanced, 3, instances, VISIBLE_TRIANGLE, 0);
    }
};
} // namespace rhi

namespace game
{
ID3D12Resource *values;

template <typename Count, typename Slot> struct Mesh {
    Count instances;

    WRAPPER void render(Slot slot) const
    {
        rhi::Device::predicate(values, slot);
        rhi::Device::draw(instances);
        rhi::Device::predicate(nullptr, 0);
    }
};

struct Passes {
    __attribute__((noinline)) static void draw_shadows()
    {
        for (int light = 0; light < scenario_number(0, 4); light++)
            Mesh<UINT, int>{5}.render(light);
    }

    __attribute__((noinline)) static void draw_water()
    {
        Mesh<UINT, int>{2}.render(4);
    }

    __attribute__((noinline)) static void draw_flares()
    {
        rhi::Device::predicate(values, 5);
        rhi::Device::draw(1);
        rhi::Device::predicate(nullptr, 0);
    }
};

void start()
{
    static const uint64_t results[] = {0, 0, 9, 0, 1, 0};
    values = static_cast<ID3D12Resource *>(
        rig12_keep(&rig, d3d12_upload(rig.device, results, sizeof(results))));
}

void engine()
{
    start();
    for (int frame = 0; frame < 10; frame++) {
        Passes::draw_shadows();
        Passes::draw_water();
        Passes::draw_flares();
        EXPECT(stage_is_green());
    }
}

// The passes of a render graph. Inlined, every lambda has the same name.
void graph()
{
    start();
    static std::function<void()> passes[] = {[] {
                                                 rhi::Device::predicate(values, 4);
                                                 /* the first lambda draws */
                                                 rhi::Device::draw(1);
                                             },
                                             [] {
                                                 LIST(SetPredication, values, 0, IF_ZERO);
                                                 /* the second lambda draws */
                                                 LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
                                             },
                                             [] { Passes::draw_flares(); }};
    for (int i = 0; i < scenario_number(0, 3); i++)
        passes[i]();
    next_frame();
}
} // namespace game

int main(int argc, char **argv)
{
    static const scenario scenarios[] = {{"engine", game::engine}, {"graph", game::graph}};
    return main12(scenarios, 2, argc, argv);
}
