/* What a program does with Microsoft's debug layer in Direct3D 12. vkd3d's headers have no info
 * queue, so its methods are called by their places in Microsoft's. */
#include <string.h>

#include "layer/message_store.h"
#include "tests/programs/start12.h"

#define METHOD(type, name, ...) type(STDMETHODCALLTYPE *name)(void *self, ##__VA_ARGS__)

/* ID3D12InfoQueue1. An array stands for methods that are not called. */
struct queue_methods {
    void *first[5];
    METHOD(HRESULT, GetStored, UINT64 index, void *message, size_t *size);
    void *count_allowed;
    METHOD(UINT64, CountDenied);
    METHOD(UINT64, CountStored);
    void *up_to_filters[8];
    METHOD(HRESULT, PushStorageFilter, const struct message_filter *filter);
    METHOD(void, PopStorageFilter);
    void *up_to_breaks[12];
    METHOD(HRESULT, SetBreakOnSeverity, UINT severity, BOOL enabled);
    void *up_to_callbacks[6];
    METHOD(HRESULT, AddCallback, void *callback, UINT flags, void *context, DWORD *cookie);
    METHOD(HRESULT, RemoveCallback, DWORD cookie);
};

/* ID3D12Debug1. */
struct debug_methods {
    void *unknown[3];
    METHOD(void, EnableDebugLayer);
    METHOD(void, SetEnableGPUBasedValidation, BOOL enabled);
};

static const IID DEBUG1 = {
    0xaffaa4ca, 0x63fe, 0x4d8e, {0xb8, 0xad, 0x15, 0x90, 0x00, 0xaf, 0x43, 0x04}};
static const IID QUEUE1 = {
    0x2852dd88, 0xb484, 0x4c0c, {0xb6, 0xb1, 0x67, 0x16, 0x85, 0x00, 0xe6, 0x00}};

static void *queue;

#define QUEUE(method, ...) (*(struct queue_methods **)queue)->method(queue, ##__VA_ARGS__)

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
    EXPECT(QUEUE(GetStored, 0, NULL, &size) == S_OK && size <= sizeof(stored));
    EXPECT(QUEUE(GetStored, 0, &stored, &size) == S_OK);
    EXPECT(stored.message.traits[TRAIT_ID] == 734 &&
           strstr(stored.message.text, "offset 4 into \"flags\""));

    QUEUE(AddCallback, count_message, 0, &heard, &cookie);
    make_mistake();
    QUEUE(PushStorageFilter, &(struct message_filter){.deny[TRAIT_ID] = {1, &(uint32_t){734}}});
    make_mistake();
    QUEUE(PopStorageFilter);
    QUEUE(RemoveCallback, cookie);
    make_mistake();
    EXPECT(heard == 1 && QUEUE(CountStored) == 3 && QUEUE(CountDenied) == 1);
}

static void denied(void)
{
    EXPECT(SUCCEEDED(ID3D12Device_QueryInterface(rig.device, &QUEUE1, &queue)));
    rig12_keep(&rig, queue);
    QUEUE(PushStorageFilter, &(struct message_filter){.deny[TRAIT_ID] = {1, &(uint32_t){734}}});
    make_mistake();
}

static void breaks(void)
{
    make_mistake();
    QUEUE(SetBreakOnSeverity, STORED_ERROR, TRUE);
    make_mistake();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(messages), SCENARIO(denied),
                                                SCENARIO(breaks)};
    void *debug = NULL;
    EXPECT(D3D12GetDebugInterface(&DEBUG1, &debug) == S_OK);
    (*(struct debug_methods **)debug)->EnableDebugLayer(debug);
    (*(struct debug_methods **)debug)->SetEnableGPUBasedValidation(debug, FALSE);
    d3d12_release(debug);
    return main12(scenarios, 3, argc, argv);
}
