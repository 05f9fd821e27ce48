#include "backend/d3d11/script.h"

#include "backend/d3d11/sizes.h"

/* The runtime's objects that playing a cue touches. */
static void for_each_object(const struct cue *cue, void (*act)(void *object))
{
    const struct query *query = cue->binding.query;
    act(cue->list);
    act(cue->command.arguments);
    act(query && cue->kind != CUE_SET ? query->object : NULL);
}

static void add_reference(void *object)
{
    if (object)
        IUnknown_AddRef((IUnknown *)object);
}

static void destroy_script(void *object)
{
    struct script *script = object;
    ARRAY_EACH(cue, &script->cues) {
        for_each_object(cue, d3d11_release);
        ref_drop(cue->binding.query);
    }
    free(script->cues.items);
    free(script);
}

static void append(struct recorder *recorder, const struct cue *cue)
{
    if (!recorder->script) {
        recorder->script = mem_zeroed(1, sizeof(*recorder->script));
        ref_init(&recorder->script->ref, destroy_script);
    }
    for_each_object(cue, add_reference);
    ref_take(cue->binding.query);
    *ARRAY_ADD(&recorder->script->cues) = *cue;
}

void recorder_add_with_list(struct recorder *recorder, struct cue cue)
{
    ARRAY_EACH(mapping, &recorder->mappings) {
        if (mapping->open && !mapping->before_cut)
            ID3D11DeviceContext_Unmap(recorder->context, mapping->resource, mapping->subresource);
        mapping->before_cut = true;
    }
    if (FAILED(ID3D11DeviceContext_FinishCommandList(recorder->context, TRUE, &cue.list)))
        cue.list = NULL;
    append(recorder, &cue);
    d3d11_release(cue.list);
    recorder->has_work = false;
}

void recorder_cut(struct recorder *recorder)
{
    recorder_add_with_list(recorder, (struct cue){.kind = CUE_LIST});
}

void recorder_add(struct recorder *recorder, const struct cue *cue)
{
    if (recorder->has_work)
        recorder_cut(recorder);
    append(recorder, cue);
}

static struct mapping *find_mapping(struct recorder *recorder, const ID3D11Resource *resource,
                                    UINT subresource)
{
    ARRAY_EACH(mapping, &recorder->mappings)
        if (mapping->resource == resource && mapping->subresource == subresource)
            return mapping;
    return NULL;
}

/* A new list must begin with a discard, so the old contents are carried over. Their memory lives as
 * long as the list before the cut, which the script holds. */
static HRESULT map_again(struct recorder *recorder, struct mapping *mapping,
                         D3D11_MAPPED_SUBRESOURCE *mapped)
{
    HRESULT result =
        ID3D11DeviceContext_Map(recorder->context, mapping->resource, mapping->subresource,
                                D3D11_MAP_WRITE_DISCARD, 0, mapped);
    if (SUCCEEDED(result))
        memmove(mapped->pData, mapping->data, mapping->size);
    return result;
}

HRESULT recorder_map(struct recorder *recorder, ID3D11Resource *resource, UINT subresource,
                     D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped)
{
    struct mapping *mapping = find_mapping(recorder, resource, subresource);
    HRESULT result =
        mapping && mapping->before_cut && type == D3D11_MAP_WRITE_NO_OVERWRITE && mapped
            ? map_again(recorder, mapping, mapped)
            : ID3D11DeviceContext_Map(recorder->context, resource, subresource, type, flags,
                                      mapped);
    if (SUCCEEDED(result) && mapped)
        *(mapping ? mapping : ARRAY_ADD(&recorder->mappings)) =
            (struct mapping){resource, subresource, mapped->pData,
                             bytes_of_mapping(resource, subresource, mapped), .open = true};
    return result;
}

void recorder_unmap(struct recorder *recorder, ID3D11Resource *resource, UINT subresource)
{
    struct mapping *mapping = find_mapping(recorder, resource, subresource);
    D3D11_MAPPED_SUBRESOURCE mapped;
    if (mapping && mapping->open && mapping->before_cut &&
        SUCCEEDED(map_again(recorder, mapping, &mapped))) {
        mapping->data = mapped.pData;
        mapping->before_cut = false;
    }
    if (mapping)
        mapping->open = false;
    ID3D11DeviceContext_Unmap(recorder->context, resource, subresource);
}

struct script *recorder_finish(struct recorder *recorder)
{
    struct script *script = recorder->script;
    free(recorder->mappings.items);
    *recorder = (struct recorder){.context = recorder->context};
    return script;
}
