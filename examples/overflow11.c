/* Direct3D 11: streams more and more points into a buffer with room for four, and draws a
 * fallback only when they did not fit. */
#include <stdio.h>
#include <stdlib.h>

#include "d3dkit/program11.h"

enum {
    ROOM = 4,
    MOST_POINTS = 6
};

int main(void)
{
    struct rig11 rig;
    struct stage11 stage;
    program11_start(&rig, 0);
    ID3D11Predicate *overflow =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0));
    if (!stage11_init(&stage, &rig, 64, 64)) {
        fputs("this runtime has no stream-output overflow predicates\n", stderr);
        return EXIT_FAILURE;
    }
    program11_name(overflow, "overflow");
    stage11_bind(&stage, rig.context);

    for (UINT points = 1; points <= MOST_POINTS; points++) {
        rig11_start_stream(&rig, ROOM);
        ID3D11DeviceContext_Begin(rig.context, (ID3D11Asynchronous *)overflow);
        ID3D11DeviceContext_Draw(rig.context, points, 0);
        ID3D11DeviceContext_End(rig.context, (ID3D11Asynchronous *)overflow);
        stage11_stop_stream(&stage, &rig);

        stage11_clear(&stage, rig.context, COLOUR_BLACK);
        ID3D11DeviceContext_SetPredication(rig.context, overflow, FALSE);
        ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
        ID3D11DeviceContext_SetPredication(rig.context, NULL, FALSE);
        printf("%u points: %s\n", points,
               rig11_read_word(&rig, stage.colour) == PIXEL_GREEN ? "fallback drawn" : "they fit");
        ID3D11DeviceContext_Flush(rig.context);
    }
    program11_end(&rig);
    return EXIT_SUCCESS;
}
