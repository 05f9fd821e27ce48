#include "backend/formats.h"
#include "backend/outcome.h"
#include "d3dkit/d3d12.h"
#include "tests/unit/suites.h"

START_TEST(texture_sizes)
{
    const struct extent top = {8, 4, 1};
    ck_assert_uint_eq(bytes_of_extent(DXGI_FORMAT_R32G32B32A32_FLOAT, top), 512);
    ck_assert_uint_eq(bytes_of_levels(DXGI_FORMAT_R8_UNORM, top, 1, 3), 8 + 2 + 1);
    ck_assert_uint_eq(bytes_of_extent(DXGI_FORMAT_BC1_UNORM, (struct extent){5, 1, 1}), 16);
    ck_assert_uint_eq(bytes_times(bytes_of_extent(9999, top), 2), AMOUNT_UNKNOWN);
}
END_TEST

START_TEST(clear_rectangles_are_clipped)
{
    const int32_t rectangles[] = {-5, -5, 2, 2, 7, 0, 100, 1, 3, 3, 1, 1};
    ck_assert_uint_eq(bytes_of_texture_clear(DXGI_FORMAT_R8_UNORM, (struct extent){8, 4, 1}, 1, 1,
                                             (struct view_range){0, 1}, rectangles, 3),
                      4 + 1);
}
END_TEST

START_TEST(indirect_work)
{
    const uint32_t arguments[] = {2, 3, 4};
    ck_assert_uint_eq(indirect_amount(UNIT_VERTICES, arguments), 6);
    ck_assert_uint_eq(indirect_amount(UNIT_THREAD_GROUPS, arguments), 24);
}
END_TEST

START_TEST(time_goes_to_the_commands_that_ran)
{
    const uint8_t ran = verdict_pack(EXPECTED_RUN, OUTCOME_EXECUTED, REASON_NONE),
                  skipped = verdict_pack(EXPECTED_SKIP, OUTCOME_SKIPPED, REASON_NONE);
    struct command_record commands[] = {
        {1, .verdict = ran}, {9, .verdict = skipped}, {3, .verdict = ran}};
    region_share_time(&(struct finished_region){.commands = commands, .count = 3}, 400);
    ck_assert(commands[0].gpu_ns == 100 && commands[1].gpu_ns == 0 && commands[2].gpu_ns == 300);
}
END_TEST

START_TEST(timestamps_cost_is_the_median_and_leaves_a_time)
{
    struct timestamp_cost cost = {0};
    ck_assert_uint_eq(timestamp_cost_deduct(&cost, 500, 2), 500);
    for (int i = 0; i < 40; i++)
        timestamp_cost_add(&cost, i % 4 ? 100 : 4000000);
    ck_assert_uint_eq(timestamp_cost_deduct(&cost, 500, 2), 300);
    ck_assert_uint_eq(timestamp_cost_deduct(&cost, 50, 1), 1);
}
END_TEST

void add_size_tests(TCase *tests)
{
    tcase_add_test(tests, timestamps_cost_is_the_median_and_leaves_a_time);
    tcase_add_test(tests, texture_sizes);
    tcase_add_test(tests, clear_rectangles_are_clipped);
    tcase_add_test(tests, indirect_work);
    tcase_add_test(tests, time_goes_to_the_commands_that_ran);
}
