/* Gives a call, old or new, its effect on one of vkd3d's lists. */
#pragma once

#include "tests/double12/calls.h"

struct translator {
    ID3D12Device *device;
    CommandList *list;
    struct call predication; /* the last SetPredication that vkd3d was given */
    ID3D12Resource *staging;
    char *staged;
    size_t staged_size;
};

void translator_free(struct translator *translator);
void translate(struct translator *translator, const struct call *call);

/* Only what the call binds: a render pass does not clear again. */
void translate_binding(struct translator *translator, const struct call *call);

/* Records a copy of the data, as it is now, into a buffer. */
void translator_write(struct translator *translator, ID3D12Resource *buffer, uint64_t offset,
                      const void *data, size_t size);
