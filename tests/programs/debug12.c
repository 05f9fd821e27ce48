/* What a program does with Microsoft's debug layer in Direct3D 12. vkd3d's headers have no info
 * queue, so its methods are called by their places in Microsoft's. */
#include <string.h>

#include "layer/message_store.h"
#include "tests/programs/start12.h"

enum {
    GET_MESSAGE = 5,
    COUNT_DENIED = 7,
    COUNT_STORED = 8,
    PUSH_FILTER = 17,
    POP_FILTER = 18,
    BREAK_ON_SEVERITY = 31,
    ADD_CALLBACK = 38,
    REMOVE_CALLBACK
};

static const IID DEBUG = {
    0x344488b7, 0x6846, 0x474b, {0xb9, 0x89, 0xf0, 0x27, 0x44, 0x82, 0x45, 0xe0}};
static const IID QUEUE1 = {
    0x2852dd88, 0xb484, 0x4c0c, {0xb6, 0xb1, 0x67, 0x16, 0x85, 0x00, 0xe6, 0x00}};

static void *queue;

static uint64_t call(void *object, int slot, uint64_t a, const void *b, const void *c,
                     const void *d)
{
    return (*(uint64_t(STDMETHODCALLTYPE ***)(void *, uint64_t, const void *, const void *,
                                              const void *))object)[slot](object, a, b, c, d);
}

static void make_mistake(void)
{
    EXPECT(queue || SUCCEEDED(ID3D12Device_QueryInterface(rig.device, &QUEUE1, &queue)));
    LIST(SetPredication, flags_buffer(), 4, IF_ZERO);
}

static void STDMETHODCALLTYPE count_message(uint32_t category, uint32_t severity, uint32_t id,
                                            const char *text, void *count)
{
    *(int *)count += id == 734 && severity == STORED_ERROR && strstr(text, "offset-unaligned");
}

static void messages(void)
{
    struct {
        struct stored_message message;
        char text[256];
    } stored;
    size_t size = 0;
    DWORD cookie = 0;
    int heard = 0;
    make_mistake();
    rig12_keep(&rig, queue);
    EXPECT((HRESULT)call(queue, GET_MESSAGE, 0, NULL, &size, NULL) == S_OK &&
           size <= sizeof(stored));
    EXPECT((HRESULT)call(queue, GET_MESSAGE, 0, &stored, &size, NULL) == S_OK);
    EXPECT(stored.message.traits[TRAIT_ID] == 734 &&
           strstr(stored.message.text, "offset 4 into \"flags\""));

    call(queue, ADD_CALLBACK, (uintptr_t)count_message, NULL, &heard, &cookie);
    make_mistake();
    call(queue, PUSH_FILTER,
         (uintptr_t) & (struct message_filter){.deny[TRAIT_ID] = {1, &(uint32_t){734}}}, NULL, NULL,
         NULL);
    make_mistake();
    call(queue, POP_FILTER, 0, NULL, NULL, NULL);
    call(queue, REMOVE_CALLBACK, cookie, NULL, NULL, NULL);
    make_mistake();
    EXPECT(heard == 1 && call(queue, COUNT_STORED, 0, NULL, NULL, NULL) == 3 &&
           call(queue, COUNT_DENIED, 0, NULL, NULL, NULL) == 1);
}

static void breaks(void)
{
    make_mistake();
    call(queue, BREAK_ON_SEVERITY, STORED_ERROR, (void *)TRUE, NULL, NULL);
    make_mistake();
}

int main(int argc, char **argv)
{
    enum {
        ENABLE = 3
    };
    static const struct scenario scenarios[] = {SCENARIO(messages), SCENARIO(breaks)};
    void *debug = NULL;
    EXPECT(D3D12GetDebugInterface(&DEBUG, &debug) == S_OK);
    call(debug, ENABLE, 0, NULL, NULL, NULL);
    d3d12_release(debug);
    return main12(scenarios, 2, argc, argv);
}
