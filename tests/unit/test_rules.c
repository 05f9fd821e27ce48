/* The edges of the Direct3D 12 rules that the programs in tests/programs do not reach. */
#include "layer/d3d12/checks.h"
#include "layer/d3d12/states.h"
#include "tests/unit/suites.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name

START_TEST(reads_promote_together_and_a_write_alone)
{
    struct buffer_state read = {0}, written = {0};
    ck_assert(state_use(&read, STATE(COPY_SOURCE)) && state_use(&read, STATE(PREDICATION)));
    ck_assert(!state_use(&read, STATE(COPY_DEST)));
    ck_assert(state_use(&written, STATE(COPY_DEST)) && !state_use(&written, STATE(PREDICATION)));
}
END_TEST

START_TEST(a_barrier_ends_promotion)
{
    struct buffer_state state = {0};
    ck_assert(state_transition(&state, BARRIER_WHOLE, STATE(COMMON), STATE(COPY_SOURCE)));
    ck_assert(!state_use(&state, STATE(PREDICATION)));
    ck_assert(state_transition(&state, BARRIER_WHOLE, STATE(COPY_SOURCE), STATE(COMMON)));
    ck_assert(state_use(&state, STATE(PREDICATION)));
}
END_TEST

START_TEST(a_split_barrier_must_be_ended)
{
    struct buffer_state state = {0};
    state_transition(&state, BARRIER_BEGIN, STATE(COPY_DEST), STATE(PREDICATION));
    ck_assert(!state_transition(&state, BARRIER_WHOLE, STATE(COPY_DEST), STATE(PREDICATION)));
}
END_TEST

START_TEST(written_ranges_never_forget)
{
    struct written written = {0};
    for (uint64_t i = 0; i < 20; i++)
        written_add(&written, 32 * i, 8);
    for (uint64_t i = 0; i < 20; i++)
        ck_assert(written_overlaps(&written, 32 * i, 8));
    ck_assert(!written_overlaps(&written, 1000, 8));
}
END_TEST

START_TEST(ranges_do_not_wrap_around)
{
    const D3D12_RESOURCE_DESC small = {D3D12_RESOURCE_DIMENSION_BUFFER, .Width = 4},
                              large = {D3D12_RESOURCE_DIMENSION_BUFFER, .Width = 64};
    const D3D12_QUERY_HEAP_DESC heap = {D3D12_QUERY_HEAP_TYPE_OCCLUSION, 4};
    ck_assert_int_eq(check_predication(&small, 0, 0), RULE_OFFSET_OUT_OF_RANGE);
    ck_assert_int_eq(check_predication(&large, 56, 0), RULE_NONE);
    ck_assert_int_eq(check_resolve(&heap, UINT32_MAX, 2, 8, &large, 0), RULE_RESOLVE_OUT_OF_RANGE);
    ck_assert_int_eq(check_resolve(&heap, 0, 2, 8, &large, UINT64_MAX - 7),
                     RULE_RESOLVE_OUT_OF_RANGE);
    ck_assert_int_eq(check_resolve(&heap, 0, 4, 8, &large, 32), RULE_NONE);
}
END_TEST

void add_rule_tests(TCase *tests)
{
    tcase_add_test(tests, reads_promote_together_and_a_write_alone);
    tcase_add_test(tests, a_barrier_ends_promotion);
    tcase_add_test(tests, a_split_barrier_must_be_ended);
    tcase_add_test(tests, written_ranges_never_forget);
    tcase_add_test(tests, ranges_do_not_wrap_around);
}
