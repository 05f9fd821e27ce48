/* The bytecode of shaders/, which the build embeds, and what those shaders take. */
#pragma once

extern const char embedded_solid_vs_dxbc[], embedded_solid_ps_dxbc[], embedded_store_cs_dxbc[];
extern const unsigned embedded_solid_vs_dxbc_size, embedded_solid_ps_dxbc_size,
    embedded_store_cs_dxbc_size;

struct vertex {
    float x, y, z, shade;
};

struct solid_constants {
    float transform[4][4];
    float colour[4];
};

/* Pixels as R8G8B8A8_UNORM holds them. */
#define PIXEL_BLACK 0xff000000U
#define PIXEL_GREEN 0xff00ff00U

#define COLOUR_BLACK ((const float[]){0, 0, 0, 1})
#define COLOUR_GREEN ((const float[]){0, 1, 0, 1})

/* Draws in green, with no change to the vertices. */
extern const struct solid_constants plain_green;

/* The first three cover the target at depth 0.5, and the next three lie outside it. */
extern const struct vertex test_triangles[6];

enum {
    VISIBLE_TRIANGLE = 0,
    HIDDEN_TRIANGLE = 3
};
