#include "tests/programs/marks12.h"

#include <stdio.h>

/* Mark i is pixel i, word i or result i. */
static struct mark {
    const char *command;
    enum due due;
} marks[STAGE_SAMPLES];

static UINT mark_count;
static ID3D12Resource *words;

static UINT add_mark(const char *command, enum due due)
{
    EXPECT(mark_count < COUNT_OF(marks));
    marks[mark_count] = (struct mark){command, due};
    return mark_count++;
}

void mark_pixel(CommandList *list, const char *command, enum due due)
{
    UINT index = add_mark(command, due);
    LONG x = index % stage.width, y = index / stage.width;
    ON(list, RSSetScissorRects, 1, &(D3D12_RECT){x, y, x + 1, y + 1});
}

void mark_word(CommandList *list, const char *command, enum due due)
{
    ON(list, SetComputeRoot32BitConstants, ROOT_CONSTANTS, 2,
       (uint32_t[]){add_mark(command, due) * sizeof(uint32_t), TOKEN}, 0);
}

void bind_words(CommandList *list)
{
    if (!words)
        words = rig12_filled_buffer(
            &rig, (uint32_t[STAGE_SAMPLES]){0}, sizeof(uint32_t[STAGE_SAMPLES]),
            D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, STATE(UNORDERED_ACCESS));
    rig12_bind_store(&rig, list, words, 0, 0);
}

void marked_draw(CommandList *list, enum due due)
{
    mark_pixel(list, "DrawInstanced", due);
    draw(list);
}

void marked_copy(CommandList *list, enum due due)
{
    ON(list, CopyBufferRegion, results, add_mark("CopyBufferRegion", due) * sizeof(*seen), flags,
       AT_TOKEN, 8);
}

void predicate_to(CommandList *list, enum due due)
{
    ON(list, SetPredication, flags, due == TO_SKIP ? AT_ZERO : AT_HIGH_BIT, IF_ZERO);
}

void print_outcome(const char *command, enum due due, bool executed)
{
    printf("%s %s %s\n", command, due == TO_SKIP ? "skip" : "run",
           executed ? "executed" : "skipped");
}

void print_marks(void)
{
    uint32_t pixels[STAGE_SAMPLES], stored[STAGE_SAMPLES] = {0};
    EXPECT(rig12_run(&rig) == S_OK);
    rig12_read(&rig, stage.colour, STATE(RENDER_TARGET), pixels, sizeof(pixels));
    if (words)
        rig12_read(&rig, words, STATE(COMMON), stored, sizeof(stored));
    for (UINT i = 0; i < mark_count; i++) {
        print_outcome(marks[i].command, marks[i].due,
                      pixels[i] == PIXEL_GREEN || stored[i] == TOKEN || seen[i] == TOKEN);
        seen[i] = 0;
    }
    mark_count = 0;
    words = NULL;
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    next_frame();
}
