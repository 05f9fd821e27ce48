#include "d3dkit/shaders.h"

const struct solid_constants plain_green = {
    .transform = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}},
    .colour = {0, 1, 0, 1},
};

const struct vertex test_triangles[6] = {
    {-1, -1, 0.5F, 1}, {-1, 3, 0.5F, 1}, {3, -1, 0.5F, 1},
    {5, 5, 0.5F, 1},   {5, 6, 0.5F, 1},  {6, 5, 0.5F, 1},
};
