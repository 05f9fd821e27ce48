/* What a Linux program does with a queue besides lists and fences, and the soak. */
#include <pthread.h>
#include <unistd.h>

#include "tests/programs/marks12.h"

static void *submit_and_return(void *list)
{
    submit(rig.queue, list);
    return NULL;
}

/* One thread presents through the Vulkan queue and drops a fence meanwhile. Another submits. */
static void fence_released_with_vulkan_queue(void)
{
    ID3D12Fence *fence = d3d12_fence(rig.device);
    CommandList *list = bound_list();
    pthread_t thread;
    predicate_to(list, TO_SKIP);
    marked_draw(list, TO_SKIP);
    closed(list);
    ON(rig.queue, Signal, fence, 1);
    await_value(fence, 1);
    vkd3d_acquire_vk_queue(rig.queue);
    pthread_create(&thread, NULL, submit_and_return, list);
    usleep(200000);
    d3d12_release(fence);
    vkd3d_release_vk_queue(rig.queue);
    pthread_join(thread, NULL);
    print_marks();
}

static void first_list_recorded_with_vulkan_queue(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    vkd3d_acquire_vk_queue(rig.queue);
    CommandList *list = bound_list();
    ON(list, BeginQuery, heap, QUERY(BINARY_OCCLUSION), 0);
    predicate_on_gpu(list, AT_ZERO);
    marked_draw(list, TO_SKIP);
    marked_copy(list, TO_SKIP);
    ON(list, EndQuery, heap, QUERY(BINARY_OCCLUSION), 0);
    ON(list, ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, 1, plain_buffer(8), 0);
    closed(list);
    vkd3d_release_vk_queue(rig.queue);
    submit(rig.queue, list);
    print_marks();
}

/* vkd3d 1.2 delivers one Signal while the Vulkan queue is held, which must be the program's. */
static void fence_awaited_with_vulkan_queue(void)
{
    ID3D12CommandQueue *other = new_queue(D3D12_COMMAND_LIST_TYPE_DIRECT, "other");
    ID3D12Fence *fence = new_fence("awaited");
    CommandList *list = bound_list();
    predicate_to(list, TO_SKIP);
    marked_copy(list, TO_SKIP);
    unpredicate(list);
    ON(list, DrawInstanced, 3, 20000, HIDDEN_TRIANGLE, 0);
    submit(other, closed(list));
    ON(other, Signal, fence, 1);
    usleep(1000);
    vkd3d_acquire_vk_queue(rig.queue);
    await_value(fence, 1);
    vkd3d_release_vk_queue(rig.queue);
    print_marks();
}

/* Copies and mappings take turns behind a gate, which stays shut for so many seconds. */
static void tile_mappings(void)
{
    ID3D12Fence *gate = new_fence("gate");
    ID3D12Resource *tiled = named(plain_buffer(8), "tiled");
    const D3D12_TILED_RESOURCE_COORDINATE starts[] = {{0}, {1}, {2}};
    ON(rig.queue, Wait, gate, 1);
    for (UINT regions = 1; regions <= COUNT_OF(starts); regions++) {
        CommandList *list = bound_list();
        predicate_on_gpu(list, AT_ONE);
        marked_copy(list, TO_RUN);
        submit(rig.queue, closed(list));
        ON(rig.queue, UpdateTileMappings, tiled, regions, starts, NULL, 0, NULL, NULL, NULL, 0);
    }
    sleep(scenario_number(0, 0));
    ON(gate, Signal, 1);
    print_marks();
}

/* Frames of four predicated submissions and one Signal. Every tenth has a predicated copy. */
static void soak(void)
{
    CommandList *lists[5];
    ID3D12Fence *frames = new_fence("frames");
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        lists[i] = bound_list();
        predicate_on_gpu(lists[i], i % 2 ? AT_ZERO : AT_ONE);
        if (i < 4)
            draw(lists[i]);
        else
            marked_copy(lists[i], TO_RUN);
        closed(lists[i]);
    }
    for (long frame = 1; frame <= scenario_number(0, 100); frame++) {
        bool copies = frame % 10 == 0;
        seen[0] = 0;
        for (int i = 0; i < 4; i++)
            submit(rig.queue, lists[copies && i == 1 ? 4 : i]);
        ON(rig.queue, Signal, frames, frame);
        await_value(frames, frame);
        EXPECT(seen[0] == (copies ? TOKEN : 0));
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(fence_released_with_vulkan_queue),
        SCENARIO(first_list_recorded_with_vulkan_queue),
        SCENARIO(fence_awaited_with_vulkan_queue),
        SCENARIO(tile_mappings),
        SCENARIO(soak),
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
