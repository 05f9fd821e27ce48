/* A random legal submission, as data. The recorder turns it into calls, and the model says what
 * Direct3D makes of it. */
#pragma once

#include "tests/programs/steps12.h"

enum {
    SLOTS = 4, /* predicates that the GPU writes */
    PIXELS = 8,
    CELLS = 8,
    MAX_LISTS = 3,
    STEPS = 50,
};

/* Two queries of each type. */
enum {
    FIRST_BINARY = 2,
    FIRST_STATISTICS = 4,
    QUERIES = 6,
};

enum kind {
    /* Any list may have these. */
    SET,          /* predicates on slot a */
    SET_CONSTANT, /* on value a, in an upload buffer */
    UNSET,
    WRITE,     /* copies value b to slot a */
    STORE,     /* a shader writes half of slot a, */
    RAYS,      /* or rays do, */
    GRAPH,     /* or a work graph, */
    IMMEDIATE, /* or WriteBufferImmediate */
    COPY,      /* value b to cell a */

    /* Only a direct list has these. */
    AIM,   /* at pixel a */
    PAINT, /* with shade b */
    DRAW,
    MESH,
    BUNDLE,
    CLEAR,  /* pixel a to shade b */
    REGION, /* resolves one of two multisampled textures */
    BEGIN_QUERY,
    END_QUERY,
    RESOLVE,         /* query a to its place among the answers */
    RESOLVE_TO_SLOT, /* query a to slot b */
    BEGIN_PASS,      /* clearing to shade b, if a is odd */
    END_PASS,

    /* Ends a list and begins the next, suspending the pass if there is one. */
    NEXT_LIST,
    KINDS
};

struct step {
    enum kind kind;
    unsigned a, b;
};

enum barriers {
    EXACT_STATES,
    COMBINED_STATES,
    ENHANCED_BUFFER,
    ENHANCED_GLOBAL
};

struct script {
    unsigned number;
    D3D12_COMMAND_LIST_TYPE type;
    enum barriers barriers;
    ARRAY(struct step) steps;
};

/* What the runtime has beyond ID3D12GraphicsCommandList. */
struct abilities {
    bool passes;   /* and enhanced barriers, WriteBufferImmediate and ResolveSubresourceRegion */
    bool commands; /* the double's meshes, rays and graphs */
    bool latching; /* of 64 bits */
};

static const uint64_t VALUES[] = {0, 1, (uint64_t)1 << 32, UINT64_MAX};

/* Replaces the script with a new one for its type of list. */
void script_invent(struct script *script, struct abilities abilities);

/* A step that writes half a slot writes this value at this offset. */
static inline unsigned half_offset(struct step step)
{
    return step.a % SLOTS * 8 + step.b % 2 * 4;
}

static inline uint32_t half_value(struct step step)
{
    return step.b / 2 % 2;
}
