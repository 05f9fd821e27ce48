/* Draws from stacks that are hard to walk or to tell apart. */
#include "tests/programs/start12.h"

#define FRAME __attribute__((noinline))
/* Makes the compiler keep an array, without writing to it. */
#define KEEP(array) __asm__ volatile("" : : "r"(array) : "memory")
#define DRAW() LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0)

/* These grow their frames down to `bottom`, so that the draw has the same stack pointer whoever
 * calls them. */
static uintptr_t bottom;

FRAME static void allocates(void)
{
    KEEP(__builtin_alloca((uintptr_t)__builtin_frame_address(0) - bottom));
    DRAW();
}

FRAME static void aligns_and_allocates(void)
{
    _Alignas(64) char aligned[64];
    KEEP(aligned);
    KEEP(__builtin_alloca((uintptr_t)aligned - bottom));
    DRAW();
}

FRAME static void aligns(void)
{
    _Alignas(2048) char aligned[64];
    KEEP(aligned);
    DRAW();
}

/* It keeps more values over the call than there are registers, so one goes in the frame pointer's.
 * Its caller's is then found only where it has been saved. */
FRAME static void borrows_frame_pointer(void)
{
    static volatile uintptr_t word;
    uintptr_t a = word, b = word, c = word, d = word, e = word, f = word, g = word, h = word;
    DRAW();
    word = a, word = b, word = c, word = d, word = e, word = f, word = g, word = h;
}

FRAME static void allocates_further_up(void)
{
    KEEP(__builtin_alloca((uintptr_t)__builtin_frame_address(0) - bottom));
    borrows_frame_pointer();
}

static void (*volatile inner)(void);

FRAME static void shallow(void)
{
    char unwritten[256];
    KEEP(unwritten);
    inner();
}

/* The return address into `shallow` is still there, in this array. */
FRAME static void deep(void)
{
    char unwritten[512];
    KEEP(unwritten);
    inner();
}

static void (*volatile const callers[])(void) = {shallow, deep};

/* `slack` changes the size of the frames from round to round. */
FRAME static void take_turns(long rounds, unsigned slack)
{
    for (volatile long turn = 0; turn < 2 * rounds; turn++) {
        bottom = ((uintptr_t)__builtin_frame_address(0) & -64) - 2048 - 16 * random_below(slack);
        callers[turn % 2]();
    }
}

static void variable(void)
{
    static void (*const inners[])(void) = {allocates, aligns_and_allocates, allocates_further_up};
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    for (size_t i = 0; i < 3; i++) {
        inner = inners[i];
        take_turns(scenario_number(0, 3), (unsigned)scenario_number(1, 1));
    }
    next_frame();
}

FRAME static void shift_and_take_turns(size_t shift)
{
    KEEP(__builtin_alloca(shift));
    take_turns(1, 1);
}

static void aligned(void)
{
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    inner = aligns;
    for (size_t shift = 16; shift < 2048; shift += 128)
        shift_and_take_turns(shift);
    next_frame();
}

/* On Linux it saves XMM registers, since it calls a function that need not keep them. */
FRAME static void STDMETHODCALLTYPE callback(void)
{
    take_turns(2, 1);
}

static void microsoft(void)
{
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    inner = allocates;
    callback();
    next_frame();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(variable), SCENARIO(aligned),
                                                SCENARIO(microsoft)};
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
