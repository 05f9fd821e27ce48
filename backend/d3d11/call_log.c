#include "backend/d3d11/call_log.h"

#include "backend/d3d11/references.h"
#include "backend/d3d11/sizes.h"
#include "base/memory.h"

/* A count of this means that a kind of view is left as it is. */
#define KEEPS_VIEWS UINT32_MAX

static void keep_object(struct call_log11 *log, void *object)
{
    if (object && !map_get(&log->objects, (uintptr_t)object)) {
        map_put(&log->objects, (uintptr_t)object, true);
        reference_take(object);
    }
}

static UINT count_for(const struct call11 *call, size_t index)
{
    const struct method11_info *info = &method11_table[call->method];
    UINT count = 0;
    for (size_t i = 0, found = false; i < info->parameter_count && !(found && i > index); i++) {
        if (info->parameters[i] == PARAMETER_COUNT) {
            count = call->arguments[i].word;
            found = true;
        }
    }
    return count;
}

/* Direct3D ignores a call that names more slots than any stage has. */
static bool is_too_long(const struct call11 *call)
{
    const struct method11_info *info = &method11_table[call->method];
    for (size_t i = 0; i < info->parameter_count; i++) {
        UINT count = info->parameters[i] == PARAMETER_OBJECTS ? count_for(call, i) : 0;
        if (count > D3D11_SHADER_MAX_INTERFACES && count != KEEPS_VIEWS)
            return true;
    }
    return false;
}

static void *keep_argument(struct call_log11 *log, enum parameter parameter, void *data, UINT count)
{
    static const size_t item_sizes[PARAMETER_DATA] = {
        [PARAMETER_OBJECTS] = sizeof(void *), [PARAMETER_WORDS] = sizeof(UINT),
        [PARAMETER_QUAD] = sizeof(RECT),      [PARAMETER_QUADS] = sizeof(RECT),
        [PARAMETER_BOX] = sizeof(D3D11_BOX),  [PARAMETER_VIEWPORTS] = sizeof(D3D11_VIEWPORT),
    };
    if (!data || count == KEEPS_VIEWS)
        return NULL;
    if (parameter == PARAMETER_OBJECT) {
        keep_object(log, data);
        return data;
    }
    for (size_t i = 0; parameter == PARAMETER_OBJECTS && i < count; i++)
        keep_object(log, ((void **)data)[i]);
    bool is_one = parameter == PARAMETER_QUAD || parameter == PARAMETER_BOX;
    return pool_copy(&log->memory, data, (is_one ? 1 : count) * item_sizes[parameter]);
}

static void copy_rows(const D3D11_MAPPED_SUBRESOURCE *to, const D3D11_MAPPED_SUBRESOURCE *from,
                      struct layout layout)
{
    for (size_t slice = 0; slice < layout.slices; slice++)
        for (size_t row = 0; row < layout.rows.count; row++)
            memmove((char *)to->pData + slice * to->DepthPitch + row * to->RowPitch,
                    (const char *)from->pData + slice * from->DepthPitch + row * from->RowPitch,
                    (size_t)layout.rows.size);
}

/* The copy has no gaps between its rows. An update that writes nothing is left with no data. */
static void keep_update(struct call_log11 *log, union argument11 *arguments)
{
    const D3D11_MAPPED_SUBRESOURCE given = {arguments[3].pointer, arguments[4].word,
                                            arguments[5].word};
    struct layout layout =
        layout_of_region(arguments[0].pointer, arguments[1].word, arguments[2].pointer);
    D3D11_MAPPED_SUBRESOURCE kept = {NULL, (UINT)layout.rows.size,
                                     (UINT)(layout.rows.size * layout.rows.count)};
    if (given.pData && kept.DepthPitch && layout.slices) {
        kept.pData = pool_take(&log->memory, (size_t)(kept.DepthPitch * layout.slices));
        copy_rows(&kept, &given, layout);
    }
    arguments[3].pointer = kept.pData;
    arguments[4].word = kept.RowPitch;
    arguments[5].word = kept.DepthPitch;
}

static void keep_data(struct call_log11 *log, struct call11 *call, void **data)
{
    uint64_t size = call->method == CALL_Map           ? sizeof(D3D11_MAPPED_SUBRESOURCE)
                    : call->method == CALL_UpdateTiles ? call11_amount(call)
                                                       : 0;
    if (call11_is_update(call))
        keep_update(log, call->arguments);
    else
        *data =
            *data && size != AMOUNT_UNKNOWN ? pool_copy(&log->memory, *data, (size_t)size) : NULL;
}

void call_log11_add(struct call_log11 *log, const struct call11 *call)
{
    const struct method11_info *info = &method11_table[call->method];
    if (is_too_long(call))
        return;
    struct call11 copy = *call;
    copy.next = NULL;
    for (size_t i = 0; i < info->parameter_count; i++) {
        void **pointer = &copy.arguments[i].pointer;
        if (info->parameters[i] == PARAMETER_DATA)
            keep_data(log, &copy, pointer);
        else if (info->parameters[i] >= PARAMETER_OBJECT)
            *pointer = keep_argument(log, info->parameters[i], *pointer, count_for(call, i));
    }
    struct call11 *kept = pool_copy(&log->memory, &copy,
                                    offsetof(struct call11, arguments) +
                                        info->parameter_count * sizeof(*call->arguments));
    *(log->first ? &log->last->next : &log->first) = kept;
    log->last = kept;
}

void call_log11_free(struct call_log11 *log)
{
    for (size_t i = 0; i < log->objects.capacity; i++)
        if (log->objects.entries[i].value)
            reference_drop((void *)(uintptr_t)log->objects.entries[i].key);
    map_free(&log->objects);
    pool_free(&log->memory);
    *log = (struct call_log11){0};
}

static void map_again(Context *context, const union argument11 *arguments)
{
    ID3D11Resource *resource = arguments[0].pointer;
    UINT subresource = arguments[1].word;
    D3D11_MAPPED_SUBRESOURCE mapped;
    if (FAILED(REAL(context)->Map(context, resource, subresource, D3D11_MAP_WRITE_DISCARD, 0,
                                  &mapped)))
        return;
    copy_rows(&mapped, arguments[4].pointer, layout_of_region(resource, subresource, NULL));
    REAL(context)->Unmap(context, resource, subresource);
}

void call11_make_again(Context *context, const struct call11 *call)
{
    if (call->method == CALL_Map)
        map_again(context, call->arguments);
    else if (!call11_is_update(call) || call->arguments[3].pointer)
        call11_make(context, call);
}
