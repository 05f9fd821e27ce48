/* What the Direct3D 10 and 11 test programs start from: a rig, a bound 4 by 4 stage, and calls that
 * go through Direct3D 10 when the last argument is d3d10. */
#pragma once

#include "conformance/trials11.h"
#include "d3dkit/program11.h"
#include "tests/programs/scenario.h"

extern struct rig11 rig;
extern struct stage11 stage;
extern ID3D10Device *device10;

#define ON(object, method, ...) (object)->lpVtbl->method(object, ##__VA_ARGS__)
#define CONTEXT(method, ...) ON(rig.context, method, ##__VA_ARGS__)

/* Macros, so that the call is on the line that uses them. */
#define AS10(query) ((ID3D10Predicate *)d3d11_as(query, &IID_ID3D10Query))
#define BEGIN(query) (device10 ? ON(AS10(query), Begin) : CONTEXT(Begin, (void *)(query)))
#define END(query) (device10 ? ON(AS10(query), End) : CONTEXT(End, (void *)(query)))
#define SET(query, value) \
    (device10 ? ON(device10, SetPredication, AS10(query), value) \
              : CONTEXT(SetPredication, (void *)(query), value))
#define DRAW(first) (device10 ? ON(device10, Draw, 3, first) : CONTEXT(Draw, 3, first))
#define GET_DATA(query, data, size) \
    (device10 ? ON(AS10(query), GetData, data, size, 0) \
              : CONTEXT(GetData, (void *)(query), data, size, 0))

#define HINT D3D11_QUERY_MISC_PREDICATEHINT

/* Runs a scenario on a device made with `flags`, and checks that it has no references left. */
int main11(const struct scenario *scenarios, size_t count, int argc, char **argv, UINT flags);

ID3D11Predicate *new_predicate(const char *name, UINT flags);
void issue(ID3D11Predicate *predicate, bool visible);

/* These swap the immediate context's state, and give the one that it had. */
ID3DDeviceContextState *swap_to(ID3DDeviceContextState *state);
ID3DDeviceContextState *swap_to_new_state(void);

/* Gives the GPU enough to do that no result after it can be in at once. */
void keep_gpu_busy(void);

/* Waits for the GPU, and binds the stage again, cleared. */
bool stage_is_green(void);
