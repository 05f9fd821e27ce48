#include "capture/commands.h"

const char *const api_names[API_COUNT] = {"d3d10", "d3d11", "d3d12"};
const char *const unit_names[UNIT_COUNT] = {"vertices", "thread_groups", "bytes"};

const struct command_info command_table[COMMAND_COUNT] = {
#define X(name, kind, apis) {#name, kind, apis},
    COMMAND_TABLE(X)
#undef X
};

enum unit command_unit(enum command command)
{
    switch (command_table[command].kind) {
    case KIND_DRAW:
    case KIND_INDIRECT:
        return UNIT_VERTICES;
    case KIND_DISPATCH:
        return UNIT_THREAD_GROUPS;
    default:
        return UNIT_BYTES;
    }
}
