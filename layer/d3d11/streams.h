/* Which draws declare stream output. Only those count in a stream-output query, whatever targets
 * are bound: see meter_pause_streams. */
#pragma once

#include "layer/d3d11/device.h"

/* `shader` is a geometry shader, or NULL. */
bool streams_from_shader(const struct device11 *device, ID3D11GeometryShader *shader);
bool streams_from_context(const struct device11 *device, Context *context);

/* For a draw on the immediate context. */
void streams_before_draw(struct device11 *device);

extern const struct hook_set stream_hooks10, stream_hooks11;
