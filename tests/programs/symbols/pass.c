/* MinGW's own FORCEINLINE is extern in C, and its wrappers are static. */
#ifdef _WIN32
#include <windows.h>
#undef FORCEINLINE
#define FORCEINLINE inline __attribute__((always_inline))
#endif

#define WIDL_C_INLINE_WRAPPERS
#include "tests/programs/symbols/pass.h"

static inline __attribute__((always_inline)) void draw_mesh(CommandList *list, UINT vertices)
{
    /* the draw */
    ID3D12GraphicsCommandList_DrawInstanced(list, vertices, 1, 0, 0);
}

static inline __attribute__((always_inline)) void draw_object(CommandList *list,
                                                              ID3D12Resource *flags)
{
    ID3D12GraphicsCommandList_SetPredication(list, flags, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    /* the mesh */
    draw_mesh(list, 3);
    ID3D12GraphicsCommandList_SetPredication(list, NULL, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
}

void draw_pass(CommandList *list, ID3D12Resource *flags)
{
    /* the object */
    draw_object(list, flags);
}
