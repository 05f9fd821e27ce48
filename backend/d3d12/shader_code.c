#include "backend/d3d12/shader_code.h"

#include <stdint.h>
#include <string.h>

enum {
    PART_COUNT_AT = 28, /* the parts' offsets follow */

    OPCODE_CUSTOM_DATA = 0x35,
    OPCODE_DCL_UAV_TYPED = 0x9c,
    OPCODE_DCL_UAV_STRUCTURED = 0x9e,

    RESOURCE_FIRST_UAV = 6,           /* samplers, constant buffers and SRVs come before */
    FEATURE_HEAP_INDEXING = 0x2000000 /* it takes views from the heap, and declares none */
};

struct bytes {
    const char *data;
    uint64_t size;
};

static bool read_word(struct bytes bytes, uint64_t at, uint32_t *word)
{
    if (at + sizeof(*word) > bytes.size)
        return false;
    memcpy(word, bytes.data + at, sizeof(*word));
    return true;
}

/* A version, a length in words, and then instructions. */
static bool instructions_are_free_of_uavs(struct bytes part)
{
    uint32_t words, token, length;
    if (!read_word(part, 4, &words) || words > part.size / 4)
        return false;
    for (uint64_t at = 2; at < words; at += length) {
        if (!read_word(part, at * 4, &token))
            return false;
        uint32_t opcode = token & 0x7ff;
        length = token >> 24 & 0x7f;
        if (opcode == OPCODE_CUSTOM_DATA && !read_word(part, at * 4 + 4, &length))
            return false;
        if (!length || length > words - at ||
            (opcode >= OPCODE_DCL_UAV_TYPED && opcode <= OPCODE_DCL_UAV_STRUCTURED))
            return false;
    }
    return true;
}

/* A header with its size first, a count, and then records with their size first. */
static bool resources_are_free_of_uavs(struct bytes part)
{
    uint32_t header, count, size, type;
    if (!read_word(part, 0, &header) || !read_word(part, 4 + (uint64_t)header, &count))
        return false;
    if (count && (!read_word(part, 8 + (uint64_t)header, &size) || size < sizeof(type)))
        return false;
    for (uint64_t i = 0; i < count; i++)
        if (!read_word(part, 12 + (uint64_t)header + i * size, &type) || type >= RESOURCE_FIRST_UAV)
            return false;
    return true;
}

bool shader_may_write_uav(const void *code, size_t size)
{
    const struct bytes whole = {code, size};
    uint32_t count, at, part_size, features;
    if (!code || !read_word(whole, PART_COUNT_AT, &count) || memcmp(code, "DXBC", 4) != 0)
        return true;
    bool has_instructions = false, has_dxil = false, has_resources = false;
    for (uint64_t i = 0; i < count; i++) {
        if (!read_word(whole, PART_COUNT_AT + 4 + i * 4, &at) ||
            !read_word(whole, (uint64_t)at + 4, &part_size) || part_size > whole.size - at - 8)
            return true;
        const char *tag = whole.data + at;
        const struct bytes part = {tag + 8, part_size};
        bool is_instructions = memcmp(tag, "SHDR", 4) == 0 || memcmp(tag, "SHEX", 4) == 0;
        bool is_resources = memcmp(tag, "PSV0", 4) == 0;
        if ((is_instructions && !instructions_are_free_of_uavs(part)) ||
            (is_resources && !resources_are_free_of_uavs(part)) ||
            (memcmp(tag, "SFI0", 4) == 0 &&
             (!read_word(part, 0, &features) || features & FEATURE_HEAP_INDEXING)))
            return true;
        has_instructions |= is_instructions;
        has_resources |= is_resources;
        has_dxil |= memcmp(tag, "DXIL", 4) == 0;
    }
    return has_dxil ? !has_resources : !has_instructions;
}
