#include "examples/city.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIDES = 48,
    RINGS = 32,
    BLOCKS_ACROSS = 4,
    DEFAULT_FRAMES = 60,
    SHRUNK_TOWER = 40 /* it is in sight for most of the walk */
};

static const float PI = 3.14159265F;
static const float BLOCK_PITCH = 20;

/* Every shape fits in the box from (-1, 0, -1) to (1, 1, 1). */
static void build_box(struct vertex *out)
{
    static const int corners[6][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};
    static const float shades[3] = {0.72F, 1, 0.86F};
    for (int face = 0; face < 6; face++) {
        for (int i = 0; i < 6; i++) {
            float at[3];
            int axis = face / 2;
            at[axis] = (float)(face % 2);
            at[(axis + 1) % 3] = (float)corners[i][0];
            at[(axis + 2) % 3] = (float)corners[i][1];
            *out++ = (struct vertex){at[0] * 2 - 1, at[1], at[2] * 2 - 1, shades[axis]};
        }
    }
}

/* A square tower that steps back twice, with dark bands of windows, under a pyramid of a roof. */
static struct vertex tower_point(bool roof, int side, int ring)
{
    float angle = 2 * PI * (float)side / SIDES, rise = (float)ring / RINGS;
    float x = cosf(angle), z = sinf(angle), reach = fmaxf(fabsf(x), fabsf(z));
    float width = roof                   ? 0.7F * (1 - rise)
                  : ring < RINGS / 2     ? 0.98F
                  : ring < RINGS * 7 / 8 ? 0.84F
                                         : 0.7F;
    float height = roof ? 0.85F + 0.14F * rise : 0.85F * rise;
    float shade = (fabsf(x) > fabsf(z) ? 0.72F : 0.95F) * (roof ? 0.7F : ring % 2 ? 0.55F : 1);
    return (struct vertex){width * x / reach, height, width * z / reach, shade};
}

static void build_part(struct vertex *out, bool roof)
{
    for (int ring = 0; ring < RINGS; ring++)
        for (int side = 0; side < SIDES; side++)
            for (int i = 0; i < 6; i++)
                *out++ = tower_point(roof, side + (i == 1 || i >= 4),
                                     ring + (i == 2 || i == 3 || i == 5));
}

void city_init(struct city *city, int argc, char **argv)
{
    city->frames = DEFAULT_FRAMES;
    city->shrunk = -1;
    for (int i = 1; i < argc; i++) {
        long frames = i + 1 < argc ? strtol(argv[i + 1], NULL, 10) : 0;
        if (strcmp(argv[i], "--frames") == 0 && frames > 0) {
            city->frames = (unsigned)frames;
            i++;
        } else if (strcmp(argv[i], "--image") == 0 && i + 1 < argc) {
            city->image = argv[++i];
        } else if (strcmp(argv[i], "--shrink-proxy") == 0) {
            city->shrunk = SHRUNK_TOWER;
        } else {
            fprintf(stderr, "usage: %s [--frames N] [--image FILE.ppm] [--shrink-proxy]\n",
                    argv[0]);
            exit(2);
        }
    }
    build_box(city->mesh + FIRST_BOX_VERTEX);
    build_part(city->mesh + FIRST_SHAFT_VERTEX, false);
    build_part(city->mesh + FIRST_ROOF_VERTEX, true);
}

/* It walks up the middle street, and looks from side to side. */
void city_move_camera(struct city *city, unsigned frame)
{
    static const float NEAR_PLANE = 0.2F, FAR_PLANE = 200, ZOOM = 1.5F;
    float time = (float)(frame % DEFAULT_FRAMES) / DEFAULT_FRAMES,
          turn = 0.55F * sinf(time * 2 * PI);
    float eye[3] = {0, 3.4F, -56 + 48 * time};
    float axes[3][3] = {{cosf(turn), 0, -sinf(turn)}, {0, 1, 0}, {sinf(turn), 0, cosf(turn)}};
    float scales[4] = {ZOOM * HEIGHT / WIDTH, ZOOM, FAR_PLANE / (FAR_PLANE - NEAR_PLANE), 1};
    for (int row = 0; row < 4; row++) {
        const float *axis = axes[row < 3 ? row : 2];
        for (int i = 0; i < 3; i++)
            city->camera[row][i] = scales[row] * axis[i];
        city->camera[row][3] =
            -scales[row] * (axis[0] * eye[0] + axis[1] * eye[1] + axis[2] * eye[2]);
    }
    city->camera[2][3] -= NEAR_PLANE * scales[2];
}

static struct solid_constants place(const struct city *city, const float at[3], const float size[3],
                                    const float colour[3])
{
    struct solid_constants constants = {.colour = {colour[0], colour[1], colour[2], 1}};
    for (int row = 0; row < 4; row++) {
        constants.transform[row][3] = city->camera[row][3];
        for (int i = 0; i < 3; i++) {
            constants.transform[row][i] = city->camera[row][i] * size[i];
            constants.transform[row][3] += city->camera[row][i] * at[i];
        }
    }
    return constants;
}

static float block_centre(unsigned position)
{
    return ((float)position - (BLOCKS_ACROSS - 1) / 2.0F) * BLOCK_PITCH;
}

struct solid_constants city_occluder(const struct city *city, unsigned index)
{
    if (index-- == 0)
        return place(city, (float[]){0, -1, 0}, (float[]){90, 1, 90},
                     (float[]){0.36F, 0.4F, 0.38F});
    static const float stone[] = {0.85F, 0.8F, 0.7F};
    unsigned block = index / 2;
    float x = block_centre(block % BLOCKS_ACROSS), z = block_centre(block / BLOCKS_ACROSS),
          height = 2.5F + (float)(block * 7 % 4);
    if (index % 2)
        return place(city, (float[]){x, 0, z - 7}, (float[]){7.3F, height, 0.3F}, stone);
    return place(city, (float[]){x + (x < 0 ? 7.0F : -7.0F), 0, z}, (float[]){0.3F, height, 7},
                 stone);
}

struct solid_constants city_tower(const struct city *city, unsigned index)
{
    static const float colours[4][3] = {
        {0.9F, 0.5F, 0.35F}, {0.4F, 0.6F, 0.85F}, {0.95F, 0.8F, 0.4F}, {0.5F, 0.75F, 0.6F}};
    unsigned block = index / TOWERS_PER_BLOCK;
    float x = block_centre(block % BLOCKS_ACROSS) + (index & 1 ? 3.0F : -3.0F);
    float z = block_centre(block / BLOCKS_ACROSS) + (index & 2 ? 3.0F : -3.0F);
    return place(city, (float[]){x, 0, z}, (float[]){2, 5 + (float)(index * 11 % 9), 2},
                 colours[(index + block) % 4]);
}

/* The shrunken one is lower than the walls, so its tower is culled while its top is in sight. */
struct solid_constants city_proxy(const struct city *city, unsigned index)
{
    struct solid_constants box = city_tower(city, index);
    for (int row = 0; row < 4 && (int)index == city->shrunk; row++)
        box.transform[row][1] /= 8;
    return box;
}

void city_print_statistics(uint64_t predicated_draws, uint64_t vertices_drawn)
{
    unsigned long long executed = vertices_drawn / PART_VERTICES;
    printf(
        "pipeline statistics: %llu predicated draws skipped, %llu executed, %llu vertices drawn\n",
        (unsigned long long)predicated_draws - executed, executed,
        (unsigned long long)vertices_drawn);
}

bool city_save_image(const struct city *city, const uint32_t pixels[WIDTH * HEIGHT])
{
    FILE *file = fopen(city->image, "wb");
    if (file) {
        fprintf(file, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            fwrite(&pixels[i], 3, 1, file);
    }
    bool saved = file && fclose(file) == 0;
    if (!saved)
        perror(city->image);
    return saved;
}
