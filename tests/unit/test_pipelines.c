#include "backend/d3d12/pipeline_effects.h"
#include "backend/d3d12/shader_code.h"
#include "base/memory.h"
#include "d3dkit/shaders.h"
#include "tests/unit/suites.h"

struct part {
    char tag[4];
    uint32_t count, words[14];
};

struct container {
    uint32_t words[64];
    size_t size;
};

static struct container container_of(const struct part *parts, uint32_t count)
{
    struct container made = {{0x43425844, [7] = count}};
    size_t at = 8 + count;
    for (uint32_t i = 0; i < count; at += 2 + parts[i++].count) {
        made.words[8 + i] = at * 4;
        memcpy(&made.words[at], parts[i].tag, 4);
        made.words[at + 1] = parts[i].count * 4;
        memcpy(&made.words[at + 2], parts[i].words, parts[i].count * sizeof(uint32_t));
    }
    made.size = at * 4;
    return made;
}

static bool may_write(const struct part *parts, uint32_t count)
{
    struct container made = container_of(parts, count);
    return shader_may_write_uav(made.words, made.size);
}

START_TEST(dxbc_declares_its_uavs)
{
    ck_assert(!shader_may_write_uav(embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size));
    ck_assert(shader_may_write_uav(embedded_store_cs_dxbc, embedded_store_cs_dxbc_size));
    for (uint32_t opcode = 0x9b; opcode <= 0x9f; opcode++)
        ck_assert_int_eq(may_write(&(struct part){"SHEX", 4, {0x50, 4, 2 << 24 | opcode}}, 1),
                         opcode >= 0x9c && opcode <= 0x9e);
    /* Constants may look like anything. */
    ck_assert(!may_write(&(struct part){"SHEX", 5, {0x50, 5, 0x35, 3, 0x0100009c}}, 1));
}
END_TEST

START_TEST(dxil_lists_its_uavs_or_indexes_the_heap)
{
    struct part parts[] = {{"DXIL"}, {"PSV0", 8, {4, 0, 2, 8, 2, 0, 5, 0}}, {"SFI0", 2, {1}}};
    ck_assert(!may_write(parts, 3));
    ck_assert(may_write(parts, 1));
    parts[2].words[0] = 0x2000000;
    ck_assert(may_write(parts, 3));
    parts[1].words[6] = 6;
    ck_assert(may_write(parts, 2));
    parts[1] = (struct part){"PSV0", 3, {4, 0, 0}};
    ck_assert(!may_write(parts, 2));
}
END_TEST

START_TEST(damaged_shaders_are_unsafe_and_read_within_bounds)
{
    ck_assert(shader_may_write_uav(NULL, 100));
    ck_assert(may_write(&(struct part){"SHEX", 3, {0x50, 3, 0x3e}}, 1));
    ck_assert(may_write(&(struct part){"SHEX", 3, {0x50, 4, 0x0100003e}}, 1));
    ck_assert(may_write((struct part[]){{"DXIL"}, {"PSV0", 4, {0, 9, 0, 2}}}, 2));
    for (size_t size = 1; size < embedded_solid_ps_dxbc_size; size++) {
        char *code = mem_copy(embedded_solid_ps_dxbc, size);
        ck_assert(shader_may_write_uav(code, size));
        free(code);
        code = mem_copy(embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size);
        code[size] = -1;
        shader_may_write_uav(code, embedded_solid_ps_dxbc_size);
        free(code);
    }
}
END_TEST

START_TEST(a_twin_tests_depth_and_writes_only_colour)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC twin, again,
        desc = {
            .PS = {embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size},
            .BlendState.RenderTarget[1].RenderTargetWriteMask = 1,
            .DepthStencilState = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_LESS},
            .NumRenderTargets = 2,
            .CachedPSO = {"cache", 5},
        };
    struct pipeline_effects effects = effects_of_desc(&desc, &twin);
    ck_assert(effects.writes_depth_stencil && !effects.writes_colour && !effects.has_side_effects);
    ck_assert(twin.DepthStencilState.DepthEnable && !twin.CachedPSO.pCachedBlob);
    twin.BlendState.IndependentBlendEnable = TRUE;
    effects = effects_of_desc(&twin, &again);
    ck_assert(!effects.writes_depth_stencil && effects.writes_colour);
}
END_TEST

#define SUBOBJECT(value_type) \
    struct { \
        _Alignas(void *) uint32_t type; \
        value_type value; \
    }

struct words {
    uint32_t of[15];
};

struct stream {
    SUBOBJECT(D3D12_SHADER_BYTECODE) shader;
    SUBOBJECT(DXGI_FORMAT) depth_format;
    SUBOBJECT(D3D12_CACHED_PIPELINE_STATE) cache;
    SUBOBJECT(struct words) depth; /* D3D12_DEPTH_STENCIL_DESC2 */
};

static struct pipeline_effects effects_of(struct stream *stream, size_t size, struct stream *twin)
{
    struct pipeline_stream made;
    struct pipeline_effects effects =
        effects_of_stream(&(struct pipeline_stream){size, stream}, &made);
    memcpy(twin, made.subobjects, min_u64(made.size, sizeof(*twin)));
    free(made.subobjects);
    return effects;
}

START_TEST(streams_are_read_and_have_a_default_depth_state)
{
    struct stream twin, stream = {
                            {25, {embedded_solid_vs_dxbc, embedded_solid_vs_dxbc_size}},
                            {16, DXGI_FORMAT_D32_FLOAT},
                            {19, {"cache", 5}},
                            {26, {{TRUE, 0, 2, TRUE, 1, 1, 1, 8, 0xffff, 1, 1, 3, 8, 0xffff}}},
                        };
    struct pipeline_effects effects = effects_of(&stream, sizeof(stream), &twin);
    ck_assert(effects.writes_depth_stencil && !effects.has_side_effects && !effects.writes_colour);
    ck_assert(twin.depth.value.of[13] == 0xff && !twin.cache.value.CachedBlobSizeInBytes);

    effects = effects_of(&stream, offsetof(struct stream, depth), &twin);
    ck_assert(effects.writes_depth_stencil && twin.depth.type == 11);
    ck_assert(twin.depth.value.of[0] == TRUE && twin.depth.value.of[1] == 0);
    ck_assert(!effects_of(&stream, sizeof(stream.shader), &twin).writes_depth_stencil);

    ck_assert(effects_of(&stream, sizeof(stream) - 8, &twin).has_side_effects);
    stream.depth.value.of[10] = D3D12_STENCIL_OP_INCR;
    ck_assert(effects_of(&stream, sizeof(stream), &twin).has_side_effects);
    const uint32_t unsafe_types[] = {6, 23, 30};
    for (size_t i = 0; i < COUNT_OF(unsafe_types); i++) {
        stream.shader.type = unsafe_types[i];
        ck_assert(effects_of(&stream, sizeof(stream.shader), &twin).has_side_effects);
    }
}
END_TEST

void add_pipeline_tests(TCase *tests)
{
    tcase_add_test(tests, dxbc_declares_its_uavs);
    tcase_add_test(tests, dxil_lists_its_uavs_or_indexes_the_heap);
    tcase_add_test(tests, damaged_shaders_are_unsafe_and_read_within_bounds);
    tcase_add_test(tests, a_twin_tests_depth_and_writes_only_colour);
    tcase_add_test(tests, streams_are_read_and_have_a_default_depth_state);
}
