/* The edges of the Direct3D 12 rules that the programs in tests/programs do not reach. */
#include "capture/diagnostic.h"
#include "d3dkit/d3d12_newer.h"
#include "layer/d3d12/accesses.h"
#include "layer/d3d12/checks.h"
#include "tests/unit/suites.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name
#define ACCESS(name) BARRIER_ACCESS_##name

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

START_TEST(a_presumed_write_blocks_reads_but_no_barrier)
{
    struct buffer_state fresh = {0}, read = {0};
    ck_assert(state_presume_shader_write(&fresh) && !state_use(&fresh, STATE(PREDICATION)));
    ck_assert(state_transition(&fresh, BARRIER_WHOLE, STATE(COMMON), STATE(PREDICATION)));
    ck_assert(state_use(&read, STATE(PREDICATION)) && !state_presume_shader_write(&read));
    ck_assert(state_is_explicit(&fresh) && !state_is_explicit(&read));
}
END_TEST

static enum access_fault predicate_at(const struct buffer_access *access, uint64_t offset)
{
    return access_read(access, ACCESS(PREDICATION), offset, 8);
}

static struct buffer_access copied_to(void)
{
    struct buffer_access access = {0};
    ck_assert_int_eq(access_write(&access, ACCESS(COPY_DEST), 0, 8), ACCESS_FINE);
    ck_assert_int_eq(access_write(&access, ACCESS(COPY_DEST), 8, 8), ACCESS_FINE);
    return access;
}

START_TEST(only_written_bytes_need_an_enhanced_barrier)
{
    struct buffer_access access = copied_to(), unknown = {0};
    ck_assert_int_eq(predicate_at(&access, 0), ACCESS_WRITE_UNFINISHED);
    ck_assert_int_eq(predicate_at(&access, 16), ACCESS_FINE);
    access_write(&access, ACCESS(COPY_DEST), 24, 8);
    ck_assert_int_eq(predicate_at(&access, 16), ACCESS_FINE);
    access_write(&unknown, ACCESS(UNORDERED), 0, 0);
    ck_assert_int_eq(predicate_at(&unknown, 0), ACCESS_FINE);
}
END_TEST

START_TEST(a_barrier_after_a_copy)
{
    static const struct {
        uint32_t before, after;
        enum access_fault barrier, use, use_if_global;
    } cases[] = {
        {ACCESS(COPY_DEST), ACCESS(PREDICATION), ACCESS_FINE, ACCESS_FINE, ACCESS_FINE},
        {ACCESS(COMMON), ACCESS(COMMON), ACCESS_FINE, ACCESS_FINE, ACCESS_FINE},
        {ACCESS(COPY_DEST), ACCESS(COPY_SOURCE), ACCESS_FINE, ACCESS_NOT_ALLOWED,
         ACCESS_WRITE_UNFINISHED},
        {ACCESS(COPY_DEST), ACCESS(NONE), ACCESS_FINE, ACCESS_NOT_ALLOWED, ACCESS_WRITE_UNFINISHED},
        {ACCESS(NONE), ACCESS(PREDICATION), ACCESS_FINE, ACCESS_FINE, ACCESS_WRITE_UNFINISHED},
        {ACCESS(UNORDERED), ACCESS(PREDICATION), ACCESS_WRITE_UNFINISHED, ACCESS_FINE,
         ACCESS_WRITE_UNFINISHED},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer_access named = copied_to(), global = copied_to();
        ck_assert_int_eq(
            access_buffer_barrier(&named, BARRIER_WHOLE, cases[i].before, cases[i].after),
            cases[i].barrier);
        ck_assert_int_eq(predicate_at(&named, 0), cases[i].use);
        access_global_barrier(&global, cases[i].before, cases[i].after);
        ck_assert_int_eq(predicate_at(&global, 0), cases[i].use_if_global);
    }
}
END_TEST

START_TEST(global_barriers_chain_and_never_forbid)
{
    struct buffer_access chained = copied_to(), idle = {0}, named = {0};
    access_global_barrier(&chained, ACCESS(COPY_DEST), ACCESS(COPY_SOURCE));
    access_global_barrier(&chained, ACCESS(COPY_SOURCE), ACCESS(PREDICATION));
    ck_assert_int_eq(predicate_at(&chained, 0), ACCESS_FINE);
    access_global_barrier(&idle, ACCESS(COMMON), ACCESS(NONE));
    ck_assert_int_eq(predicate_at(&idle, 0), ACCESS_FINE);
    access_buffer_barrier(&named, BARRIER_WHOLE, ACCESS(NONE), ACCESS(UNORDERED));
    access_global_barrier(&named, ACCESS(UNORDERED), ACCESS(PREDICATION));
    ck_assert_int_eq(predicate_at(&named, 0), ACCESS_FINE);
    ck_assert_int_eq(access_write(&named, ACCESS(COPY_DEST), 0, 8), ACCESS_NOT_ALLOWED);
}
END_TEST

START_TEST(one_write_is_made_visible_to_two_readers)
{
    struct buffer_access access = copied_to();
    access_buffer_barrier(&access, BARRIER_WHOLE, ACCESS(COPY_DEST), ACCESS(PREDICATION));
    access_buffer_barrier(&access, BARRIER_WHOLE, ACCESS(COPY_DEST), ACCESS(COPY_SOURCE));
    ck_assert_int_eq(predicate_at(&access, 0), ACCESS_FINE);
    access_buffer_barrier(&access, BARRIER_WHOLE, ACCESS(PREDICATION), ACCESS(COPY_SOURCE));
    ck_assert_int_eq(predicate_at(&access, 0), ACCESS_NOT_ALLOWED);
}
END_TEST

START_TEST(an_enhanced_split_barrier)
{
    const uint32_t before = ACCESS(COPY_DEST), after = ACCESS(PREDICATION);
    struct buffer_access access = copied_to(), next_submission = {0};
    ck_assert_int_eq(access_buffer_barrier(&access, BARRIER_BEGIN, before, after), ACCESS_FINE);
    ck_assert_int_eq(predicate_at(&access, 16), ACCESS_IN_SPLIT_BARRIER);
    struct buffer_access interrupted = access;
    ck_assert_int_eq(access_buffer_barrier(&interrupted, BARRIER_WHOLE, before, after),
                     ACCESS_IN_SPLIT_BARRIER);
    ck_assert_int_eq(access_buffer_barrier(&access, BARRIER_END, before, after), ACCESS_FINE);
    ck_assert_int_eq(predicate_at(&access, 0), ACCESS_FINE);
    ck_assert_int_eq(access_buffer_barrier(&next_submission, BARRIER_END, before, after),
                     ACCESS_FINE);
}
END_TEST

START_TEST(unissued_queries_are_told_as_ranges)
{
    bool issued[40] = {[0] = true, [2] = true, [6] = true};
    struct text few = {0}, many = {0};
    describe_unissued(&few, issued, 0, 8);
    ck_assert_str_eq(few.items, "1, 3 to 5 and 7");
    for (size_t i = 0; i < COUNT_OF(issued); i++)
        issued[i] = i % 2;
    describe_unissued(&many, issued, 0, COUNT_OF(issued));
    ck_assert(text_ends_with(many.items, "28, 30 and 4 more"));
    free(few.items);
    free(many.items);
}
END_TEST

START_TEST(details_do_not_begin_inside_a_name)
{
    ck_assert_uint_eq(message_statement_length("of \"a -- b\" -- see"), strlen("of \"a -- b\""));
}
END_TEST

void add_rule_tests(TCase *tests)
{
    tcase_add_test(tests, reads_promote_together_and_a_write_alone);
    tcase_add_test(tests, a_barrier_ends_promotion);
    tcase_add_test(tests, a_split_barrier_must_be_ended);
    tcase_add_test(tests, written_ranges_never_forget);
    tcase_add_test(tests, ranges_do_not_wrap_around);
    tcase_add_test(tests, a_presumed_write_blocks_reads_but_no_barrier);
    tcase_add_test(tests, only_written_bytes_need_an_enhanced_barrier);
    tcase_add_test(tests, a_barrier_after_a_copy);
    tcase_add_test(tests, global_barriers_chain_and_never_forbid);
    tcase_add_test(tests, one_write_is_made_visible_to_two_readers);
    tcase_add_test(tests, an_enhanced_split_barrier);
    tcase_add_test(tests, unissued_queries_are_told_as_ranges);
    tcase_add_test(tests, details_do_not_begin_inside_a_name);
}
