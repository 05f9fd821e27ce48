#include "capture/sampling.h"
#include "tests/unit/suites.h"

enum {
    FRAMES = 6000
};

static const uint32_t RATES[] = {MILLION, 750000, 500000, 300000, DEFAULT_AUDIT_RATE, 1000};

START_TEST(sample_has_its_rate_and_no_long_gap)
{
    uint32_t rate = RATES[_i], picked = 0, gap = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        bool picks = sampling_picks(rate, 5, frame);
        picked += picks;
        gap = picks ? 0 : gap + 1;
        ck_assert_uint_le(gap, 2 * MILLION / rate);
    }
    ck_assert_uint_eq(picked, (uint64_t)FRAMES * rate / MILLION);
}
END_TEST

START_TEST(sample_meets_every_phase_of_a_rhythm)
{
    unsigned phases = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++)
        phases |= (unsigned)sampling_picks(DEFAULT_AUDIT_RATE, 0, frame) << frame % 16;
    ck_assert_uint_eq(phases, 0xffff);
}
END_TEST

START_TEST(another_seed_picks_other_frames)
{
    unsigned shared = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++)
        shared += sampling_picks(DEFAULT_AUDIT_RATE, 0, frame) &&
                  sampling_picks(DEFAULT_AUDIT_RATE, 1, frame);
    ck_assert_uint_lt(shared, FRAMES / 16 / 8);
}
END_TEST

START_TEST(short_run_has_a_frame_at_any_rate)
{
    for (uint32_t seed = 0; seed < 8; seed++)
        ck_assert(sampling_picks(1, seed, 2) != sampling_picks(1, seed, 3));
}
END_TEST

void add_sampling_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sample_has_its_rate_and_no_long_gap, 0,
                        sizeof(RATES) / sizeof(*RATES));
    tcase_add_test(tests, sample_meets_every_phase_of_a_rhythm);
    tcase_add_test(tests, another_seed_picks_other_frames);
    tcase_add_test(tests, short_run_has_a_frame_at_any_rate);
}
