#include "analyzer/model/suppressions.h"

#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct suppressions suppressions = {0};
    struct finding finding = {.rule = "invalid-op", .function = "draw", .file = "src/a.c"};
    char *problem = suppressions_parse(&suppressions, data, size);
    if (!problem)
        suppressions_apply(&suppressions, &(struct findings){&finding, 1, 1});
    free(problem);
    suppressions_free(&suppressions);
    return 0;
}
