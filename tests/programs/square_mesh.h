/* The unit square as a light mesh and as a heavy one, for an object and its proxy. */
#pragma once

#include "d3dkit/shaders.h"

enum {
    QUAD_VERTICES = 6
};

/* Writes `cells` by `cells` quads, and gives the vertex after the last. */
static inline struct vertex *add_square(struct vertex *next, int cells)
{
    static const int corners[QUAD_VERTICES][2] = {{0, 0}, {0, 1}, {1, 0}, {1, 0}, {0, 1}, {1, 1}};
    float size = 1.0F / (float)cells;
    for (int row = 0; row < cells; row++)
        for (int column = 0; column < cells; column++)
            for (int i = 0; i < QUAD_VERTICES; i++)
                *next++ =
                    (struct vertex){(float)column / (float)cells + (float)corners[i][0] * size,
                                    (float)row / (float)cells + (float)corners[i][1] * size, 0, 1};
    return next;
}
