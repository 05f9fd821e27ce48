/* The city that city11.c and city12.c draw: heavy towers in walled blocks, seen by a camera that
 * walks the streets. This part has no Direct3D in it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "d3dkit/shaders.h"

enum {
    WIDTH = 640,
    HEIGHT = 360,
    BLOCKS = 16,
    TOWERS_PER_BLOCK = 4,
    TOWERS = BLOCKS * TOWERS_PER_BLOCK,
    OCCLUDERS = 1 + 2 * BLOCKS, /* the ground, and two walls to a block */
};

/* Where each shape is in the mesh. A tower is a shaft and a roof of equal weight. */
enum {
    BOX_VERTICES = 36,
    PART_VERTICES = 48 * 32 * 6,
    FIRST_BOX_VERTEX = 0,
    FIRST_SHAFT_VERTEX = BOX_VERTICES,
    FIRST_ROOF_VERTEX = FIRST_SHAFT_VERTEX + PART_VERTICES,
    MESH_VERTICES = FIRST_ROOF_VERTEX + PART_VERTICES,
};

#define SKY ((const float[]){0.62F, 0.76F, 0.92F, 1})

struct city {
    unsigned frames;
    int shrunk;        /* the tower whose proxy is too small, or -1 */
    const char *image; /* where to save the last frame, or NULL */
    struct vertex mesh[MESH_VERTICES];
    float camera[4][4];
};

/* Reads [--frames N] [--image FILE.ppm] [--shrink-proxy], or shows that and exits. */
void city_init(struct city *city, int argc, char **argv);
void city_move_camera(struct city *city, unsigned frame);

/* For drawing the box. */
struct solid_constants city_occluder(const struct city *city, unsigned index);

/* For drawing the shaft and the roof, and the box that should hold them. */
struct solid_constants city_tower(const struct city *city, unsigned index);
struct solid_constants city_proxy(const struct city *city, unsigned index);

/* Prints what the scene's own pipeline statistics say of its predicated draws. */
void city_print_statistics(uint64_t predicated_draws, uint64_t vertices_drawn);
bool city_save_image(const struct city *city, const uint32_t pixels[WIDTH * HEIGHT]);
