/* The values that Direct3D 12's trials start from and look for. Only trials12*.c include this. */
#pragma once

#include "d3dkit/rig12.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name

/* A target starts a trial as zeroes, and every command leaves this at the start of it. It is also
 * the depth of test_triangles. */
#define MARK 0.5F
#define MARK_BITS 0x3f000000U

enum {
    SIDE = 4,         /* of every texture */
    IMAGE_SIZE = 1024 /* of such a texture in a buffer, with its rows aligned */
};

/* What the upload buffer holds. */
struct trial_inputs {
    uint32_t marks[IMAGE_SIZE / 4], zeroes[IMAGE_SIZE / 4];
    struct vertex vertices[3];
    uint32_t indices[3];
    D3D12_DRAW_ARGUMENTS draw;
    D3D12_DISPATCH_ARGUMENTS dispatch;
    uint32_t count;
};

#define INPUT_AT(field) offsetof(struct trial_inputs, field)
