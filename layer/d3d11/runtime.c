#include "layer/d3d11/runtime.h"

#include "base/text.h"
#include "layer/d3d11/com.h"
#include "layer/d3d11/dxgi.h"
#include "layer/log.h"
#include "layer/platform.h"
#include "layer/session.h"

struct workarounds11 runtime11_examine(ID3D11Device *device, enum api api)
{
    static const GUID DXVK_INTEROP = {
        0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x23}};
    DXGI_ADAPTER_DESC adapter = dxgi_describe_adapter(device);
    bool is_dxvk = com_supports(device, &DXVK_INTEROP),
         is_lavapipe = adapter.VendorId == VULKAN_VENDOR_MESA;

    /* Over OpenGL, wined3d names a card that games will accept, not the one that is there. */
    char renderer[256] = "";
    if (!is_dxvk && !is_lavapipe)
        platform_opengl_renderer(renderer);
    char *described = text_from_units(adapter.Description, sizeof(*adapter.Description),
                                      COUNT_OF(adapter.Description));
    log_driver(api,
               is_dxvk                   ? "DXVK"
               : platform_wine_version() ? "wined3d"
                                         : "an unknown runtime",
               is_dxvk || is_lavapipe ? described : renderer, is_lavapipe);
    free(described);

    return (struct workarounds11){
        .polling_submits = is_dxvk,
        .restarts_streams = !is_dxvk,
        .has_few_slots = !is_dxvk,
        .reports_queries_early = is_lavapipe,
        .timestamps_need_flush = session_options()->timing && strstr(renderer, "llvmpipe"),
    };
}
