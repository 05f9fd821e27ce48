#include "analyzer/model/suppressions.h"

#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct suppressions suppressions = {0};
    struct stack site = {(struct place[]){{"draw", "src/a.c", 7}, {"main"}}, 2};
    struct finding finding = {.rule = "invalid-op", .site = &site};
    char *problem = suppressions_parse(&suppressions, data, size);
    if (!problem)
        suppressions_apply(&suppressions, &(struct findings){&finding, 1, 1});
    free(problem);
    suppressions_free(&suppressions);
    return 0;
}
