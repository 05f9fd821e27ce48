// The names of C++, with no standard library, since none is installed for 32-bit Windows.
#define CINTERFACE
extern "C" {
#include "tests/programs/symbols/pass.h"
}

namespace rhi
{
template <typename Count> struct Context {
    CommandList *list;

    __attribute__((always_inline)) void draw(Count vertices) const
    {
        // the draw
        list->lpVtbl->DrawInstanced(list, vertices, 1, 0, 0);
    }

    __attribute__((noinline)) void STDMETHODCALLTYPE draw_if(ID3D12Resource *flags) const
    {
        list->lpVtbl->SetPredication(list, flags, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
        // the mesh
        draw(3);
        list->lpVtbl->SetPredication(list, nullptr, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    }
};

namespace
{
void shadows(CommandList *list, ID3D12Resource *flags)
{
    // the shadows
    Context<int>{list}.draw_if(flags);
}
} // namespace
} // namespace rhi

#ifdef _WIN32
int WINAPI WinMain(HINSTANCE, HINSTANCE, char *, int)
#else
int main()
#endif
{
    // the game
    return play(rhi::shadows);
}
