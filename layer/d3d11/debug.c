#include "layer/d3d11/debug.h"

/* The checks of Microsoft's debug layer are not ours, so these do nothing. In a 32-bit program each
 * must still take as many arguments as its method. */
static HRESULT STDMETHODCALLTYPE takes_none(void *self)
{
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE takes_one(void *self, void *argument)
{
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE get_swap_chain(void *self, void **swap_chain)
{
    *swap_chain = NULL;
    return S_OK;
}

/* A setter and a getter each, for the feature mask, the delay and the swap chain. */
#define SHARED_METHODS \
    TEAR_OFF_METHODS, takes_one, takes_none, takes_one, takes_none, takes_one, get_swap_chain

void debug_enable(struct device11 *device)
{
    static void *const methods10[] = {SHARED_METHODS, takes_none};
    static void *const methods11[] = {SHARED_METHODS, takes_one, takes_one, takes_one};
    IUnknown *owner = (IUnknown *)device->player.meter.device;
    device->debug10 = (struct tear_off){methods10, owner};
    device->debug11 = (struct tear_off){methods11, owner};
    info_queue_init(&device->info_queue, owner);
}
