/* A deferred context's recording, as a script to play on the immediate context.
 *
 * A command list must read its predicates each time it executes, but a runtime's list runs whole.
 * So the recording is cut into several lists, with FinishCommandList keeping the state, and each
 * predicated command gets one of its own. A recording with no predicate or query is never cut. */
#pragma once

#include "backend/d3d11/player.h"

struct cue {
    enum cue_kind {
        CUE_LIST,
        CUE_BEGIN,
        CUE_END,
        CUE_SET,
        CUE_COMMAND,
        CUE_PAUSE_STREAMS,
        CUE_RESUME_STREAMS
    } kind;
    ID3D11CommandList *list;       /* LIST and COMMAND */
    struct binding binding;        /* SET; BEGIN and END use its query and site */
    struct issued_command command; /* COMMAND */
    bool follows_plain_draws;      /* with no predicate, since the last cue of a query */
};

/* It holds references to all that its cues name. */
struct script {
    struct ref ref;
    ARRAY(struct cue) cues;
};

/* A dynamic resource that was mapped in this recording. */
struct mapping {
    ID3D11Resource *resource;
    UINT subresource;
    void *data;
    size_t size;
    bool open;
    bool before_cut; /* the runtime has forgotten it */
};

/* All zeroes but `context` is one with nothing recorded. */
struct recorder {
    Context *context;
    struct script *script; /* NULL until there is a cue */
    bool has_work;         /* since the last cut */
    bool streams_paused;
    ARRAY(struct mapping) mappings;
};

/* Adds a cue, after the work recorded so far. */
void recorder_add(struct recorder *recorder, const struct cue *cue);

/* Before and after a predicated command, to give it a list of its own. */
void recorder_cut(struct recorder *recorder);
void recorder_add_with_list(struct recorder *recorder, struct cue cue);

/* Stand in for Map and Unmap, which a cut would otherwise break. */
HRESULT recorder_map(struct recorder *recorder, ID3D11Resource *resource, UINT subresource,
                     D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped);
void recorder_unmap(struct recorder *recorder, ID3D11Resource *resource, UINT subresource);

/* Hands over the script, which leaves out the list that the program finishes itself. */
struct script *recorder_finish(struct recorder *recorder);
