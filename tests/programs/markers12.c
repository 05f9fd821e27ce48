/* Draws inside PIX's events. */
#include "tests/programs/pix_encoder.h"
#include "tests/programs/start12.h"

static void begin(enum blob_form form, const char *format, unsigned number)
{
    struct blob blob = blob_begin(form, format, NARROW);
    blob_add_word(&blob, number);
    LIST(BeginEvent, blob.metadata, blob.bytes, blob.size);
}

static void formats(void)
{
    ID3D12Resource *flags = flags_buffer();
    for (enum blob_form form = 0; form < BLOB_FORM_COUNT; form++) {
        struct blob frame = blob_begin(form, "Frame %u", NARROW);
        blob_add_word(&frame, form);
        ON(rig.queue, BeginEvent, frame.metadata, frame.bytes, frame.size);
        struct blob pass = blob_begin(form, "%s at %.1f%% %#llx", WIDE);
        blob_add_string(&pass, "caf\xe9", WIDE);
        blob_add_real(&pass, 12.5);
        blob_add_word(&pass, 1ULL << 32);
        LIST(BeginEvent, pass.metadata, pass.bytes, pass.size);
        LIST(SetPredication, flags, 0, IF_ZERO);
        LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
        LIST(EndEvent);
        next_frame();
        ON(rig.queue, EndEvent);
    }
}

/* More names than a capture holds, and then an old one and a new one. */
static void countless(void)
{
    const unsigned count = 70000;
    for (unsigned i = 0; i < count; i++) {
        begin(FIRST_VERSION, "Object %u", i);
        LIST(EndEvent);
    }
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    for (unsigned number = 0; number <= count; number += count) {
        begin(FIRST_VERSION, "Object %u", number);
        LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
        LIST(EndEvent);
    }
    next_frame();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(formats), SCENARIO(countless)};
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
