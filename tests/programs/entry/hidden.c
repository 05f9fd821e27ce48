#include "tests/programs/entry/hidden.h"

static struct rig11 rig;

ID3D11Device *device_from(create_function *create)
{
    ID3D11Device *device = NULL;
    EXPECT(create && create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            &device, NULL, NULL) == S_OK);
    return device;
}

static void draw(void)
{
    /* The hidden draw. */
    ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
}

void draw_hidden(ID3D11Device *device, void (*through)(void (*draw)(void)))
{
    struct stage11 stage;
    rig11_init(&rig, device);
    ID3D11Predicate *hidden = trial11_issue(&rig, false, 0);
    EXPECT(stage11_init(&stage, &rig, 4, 4));
    stage11_clear(&stage, rig.context, COLOUR_BLACK);
    stage11_bind(&stage, rig.context);

    ID3D11DeviceContext_SetPredication(rig.context, hidden, FALSE);
    if (through)
        through(draw);
    else
        draw();
    ID3D11DeviceContext_SetPredication(rig.context, NULL, FALSE);
    EXPECT(rig11_read_word(&rig, stage.colour) != PIXEL_GREEN);
    draw();
    EXPECT(rig11_read_word(&rig, stage.colour) == PIXEL_GREEN);
    rig11_free(&rig);
}
