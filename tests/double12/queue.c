#include "tests/double12/queue.h"

#include <pthread.h>

#include "tests/double12/checks.h"
#include "tests/double12/interpreter.h"
#include "tests/double12/trace.h"

struct operation {
    enum {
        EXECUTE,
        SIGNAL,
        WAIT,
        QUIT
    } kind;
    ID3D12Fence *fence; /* a signal holds a reference; a wait's is NULL once it is satisfied */
    uint64_t value;
    struct recording **recordings;
    size_t count;
};

struct worker {
    struct machine machine;
    pthread_t thread;
    ARRAY(struct operation) pending;
};

/* Recursive, since releasing a fence runs the layer's code. */
static pthread_mutex_t mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static ARRAY(struct worker *) workers;

/* Every wait that has been asked for counts, even one that its queue has not come to. */
static void satisfy_waits(const ID3D12Fence *fence, uint64_t value)
{
    ARRAY_EACH(worker, &workers) {
        ARRAY_EACH(operation, &(*worker)->pending) {
            if (operation->kind == WAIT && operation->fence == fence && operation->value <= value)
                operation->fence = NULL;
        }
    }
    pthread_cond_broadcast(&changed);
}

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12Fence *fence, UINT64 value)
{
    pthread_mutex_lock(&mutex);
    satisfy_waits(fence, value);
    HRESULT result = vkd3d.fence.Signal(fence, value);
    pthread_mutex_unlock(&mutex);
    return result;
}

static ULONG count_pending_signals(const ID3D12Fence *fence)
{
    ULONG count = 0;
    ARRAY_EACH(worker, &workers) {
        ARRAY_EACH(operation, &(*worker)->pending)
            count += operation->kind == SIGNAL && operation->fence == fence;
    }
    return count;
}

/* As on vkd3d-proton, a fence's last release lets its waiters go, though a signal be pending. */
static ULONG STDMETHODCALLTYPE release_fence(ID3D12Fence *fence)
{
    pthread_mutex_lock(&mutex);
    vkd3d.fence.AddRef(fence);
    ULONG left = vkd3d.fence.Release(fence) - 1, ours = count_pending_signals(fence);
    if (left == ours)
        satisfy_waits(fence, UINT64_MAX);
    if (left)
        vkd3d.fence.Release(fence);
    pthread_mutex_unlock(&mutex);
    return left ? left - ours : vkd3d.fence.Release(fence);
}

static struct operation take(struct worker *worker)
{
    pthread_mutex_lock(&mutex);
    while (!worker->pending.count ||
           (worker->pending.items->kind == WAIT && worker->pending.items->fence))
        pthread_cond_wait(&changed, &mutex);
    struct operation operation = *worker->pending.items;
    memmove(worker->pending.items, worker->pending.items + 1,
            --worker->pending.count * sizeof(operation));
    if (operation.kind == SIGNAL) {
        signal_fence(operation.fence, operation.value);
        release_fence(operation.fence);
    }
    pthread_mutex_unlock(&mutex);
    return operation;
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    for (struct operation operation; (operation = take(worker)).kind != QUIT;) {
        if (operation.kind != EXECUTE)
            continue;
        interpret(&worker->machine, operation.count, operation.recordings);
        for (size_t i = 0; i < operation.count; i++)
            recording_release(operation.recordings[i]);
        free(operation.recordings);
    }
    return NULL;
}

/* These two want the mutex held. */

static struct worker **worker_of(const ID3D12CommandQueue *queue)
{
    ARRAY_EACH(worker, &workers) {
        if ((*worker)->machine.queue == queue)
            return worker;
    }
    double_fail("a queue is used that does not exist");
}

static void enqueue(const ID3D12CommandQueue *queue, struct operation operation)
{
    struct worker *worker = *worker_of(queue);
    *ARRAY_ADD(&worker->pending) = operation;
    pthread_cond_broadcast(&changed);
}

static HRESULT STDMETHODCALLTYPE
create_queue(ID3D12Device *device, const D3D12_COMMAND_QUEUE_DESC *desc, REFIID iid, void **made)
{
    HRESULT result = vkd3d.device.CreateCommandQueue(device, desc, iid, made);
    if (FAILED(result))
        return result;
    struct worker *worker = mem_zeroed(1, sizeof(*worker));
    machine_init(&worker->machine, device, *made, desc->Type);
    pthread_mutex_lock(&mutex);
    *ARRAY_ADD(&workers) = worker;
    pthread_create(&worker->thread, NULL, work, worker);
    pthread_mutex_unlock(&mutex);
    return result;
}

/* The last release waits for the queue's work. */
static ULONG STDMETHODCALLTYPE release_queue(ID3D12CommandQueue *queue)
{
    pthread_mutex_lock(&mutex);
    struct worker *worker = *worker_of(queue);
    vkd3d.queue.AddRef(queue);
    ULONG left = vkd3d.queue.Release(queue) - 1;
    if (left)
        vkd3d.queue.Release(queue);
    else
        enqueue(queue, (struct operation){QUIT});
    pthread_mutex_unlock(&mutex);
    if (left)
        return left;
    pthread_join(worker->thread, NULL);
    pthread_mutex_lock(&mutex);
    struct worker **place = worker_of(queue);
    ARRAY_DROP(&workers, place);
    pthread_mutex_unlock(&mutex);
    machine_free(&worker->machine);
    free(worker->pending.items);
    free(worker);
    return vkd3d.queue.Release(queue);
}

static void enqueue_lists(ID3D12CommandQueue *queue, UINT count, struct list *const *lists)
{
    struct recording **recordings = mem_zeroed(count, sizeof(*recordings));
    for (UINT i = 0; i < count; i++) {
        recordings[i] = lists[i]->recording;
        recordings[i]->references++;
    }
    enqueue(queue, (struct operation){EXECUTE, .recordings = recordings, .count = count});
}

static void pass_lists_on(ID3D12CommandQueue *queue, UINT count, struct list *const *lists)
{
    ID3D12CommandList **inner = mem_zeroed(count, sizeof(*inner));
    for (UINT i = 0; i < count; i++)
        inner[i] = (ID3D12CommandList *)lists[i]->translator.list;
    vkd3d.queue.ExecuteCommandLists(queue, count, inner);
    free(inner);
}

static void STDMETHODCALLTYPE execute(ID3D12CommandQueue *queue, UINT count,
                                      ID3D12CommandList *const *given)
{
    struct list *const *lists = (struct list *const *)given;
    pthread_mutex_lock(&mutex);
    trace_submission(queue, count, lists);
    check_submission(count, lists);
    if (vkd3d.like_proton)
        enqueue_lists(queue, count, lists);
    pthread_mutex_unlock(&mutex);
    if (!vkd3d.like_proton)
        pass_lists_on(queue, count, lists);
}

static HRESULT STDMETHODCALLTYPE signal_queue(ID3D12CommandQueue *queue, ID3D12Fence *fence,
                                              UINT64 value)
{
    pthread_mutex_lock(&mutex);
    trace_operation(queue, "Signal", fence, value);
    if (vkd3d.like_proton) {
        vkd3d.fence.AddRef(fence);
        enqueue(queue, (struct operation){SIGNAL, fence, value});
    }
    pthread_mutex_unlock(&mutex);
    return vkd3d.like_proton ? S_OK : vkd3d.queue.Signal(queue, fence, value);
}

static HRESULT STDMETHODCALLTYPE wait_queue(ID3D12CommandQueue *queue, ID3D12Fence *fence,
                                            UINT64 value)
{
    pthread_mutex_lock(&mutex);
    trace_operation(queue, "Wait", fence, value);
    if (vkd3d.like_proton && vkd3d.fence.GetCompletedValue(fence) < value)
        enqueue(queue, (struct operation){WAIT, fence, value});
    pthread_mutex_unlock(&mutex);
    return vkd3d.like_proton ? S_OK : vkd3d.queue.Wait(queue, fence, value);
}

/* vkd3d has no tiled resources, so the call has no effect but its place in the trace. */
static void STDMETHODCALLTYPE map_tiles(ID3D12CommandQueue *queue, ID3D12Resource *resource,
                                        UINT region_count)
{
    pthread_mutex_lock(&mutex);
    trace_operation(queue, "UpdateTileMappings", resource, region_count);
    pthread_mutex_unlock(&mutex);
}

void queue_install(ID3D12Device *device, ID3D12CommandQueue *queue, ID3D12Fence *fence)
{
    REPLACE(queue, ExecuteCommandLists, execute);
    REPLACE(queue, Signal, signal_queue);
    REPLACE(queue, Wait, wait_queue);
    replace_method((void *)&queue->lpVtbl->UpdateTileMappings, map_tiles);
    if (vkd3d.like_proton) {
        REPLACE(device, CreateCommandQueue, create_queue);
        REPLACE(queue, Release, release_queue);
        REPLACE(fence, Signal, signal_fence);
        REPLACE(fence, Release, release_fence);
    }
}
