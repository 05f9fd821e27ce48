#include <sys/mman.h>

#include "base/text.h"
#include "capture/record.h"
#include "layer/pix.h"
#include "tests/programs/pix_encoder.h"
#include "tests/unit/suites.h"

static struct pix_event event_of(const struct blob *blob)
{
    return (struct pix_event){blob->metadata, blob->bytes, blob->size, 4, 8};
}

static void expect_text(struct pix_event event, const char *expected)
{
    char *text = pix_text(event);
    ck_assert_pstr_eq(text, expected);
    free(text);
}

static const struct {
    const char *format, *expected;
    size_t count;
    int64_t words[6];
} WORD_CASES[] = {
    {"%d %i %u", "-1 2 4294967295", 3, {-1, 2, -1}},
    {"%hhd %hhu %hd %hx", "-1 1 -2 2345", 4, {0xff, 0x101, 0xfffe, 0x12345}},
    {"%ld %I32d %I64d", "-1 -1 4294967295", 3, {UINT32_MAX, UINT32_MAX, UINT32_MAX}},
    {"%llu %jd", "18446744073709551615 -9223372036854775808", 2, {-1, INT64_MIN}},
    {"%zx %td %Iu", "100000000 -3 4294967296", 3, {1LL << 32, -3, 1LL << 32}},
    {"[%+d|% d|%-3d|%03d|%#x|%#o]", "[+1| 2|3  |004|0xff|010]", 6, {1, 2, 3, 4, 255, 8}},
    {"%------05.3X|", "0AB  |", 1, {0xab}},
    {"[%*d|%*.*d]", "[  1|02  ]", 5, {3, 1, -4, 2, 2}},
    {"%.*d", "0", 2, {-1, 0}},
    {"%p", "00007FFF12345678", 1, {0x7fff12345678}},
    {"%c%3c%lc%c|", "a  b\u20ac|", 4, {'a', 'b', 0x20ac, 0}},
    {"%d%% of 100%", "5% of 100%", 1, {5}},
    {"%n%d", "7", 2, {0x1000, 7}},
    {"%y %1$d %d", "%y %1$d 7", 1, {7}},
    {"%d %5d %*d %s", "1 %5d %*d %s", 1, {1}},
    {"%s %s %d", "(null) %s 3", 3, {0, 0x7fff12345678, 3}},
};

START_TEST(words_are_converted)
{
    for (size_t i = 0; i < 2 * COUNT_OF(WORD_CASES); i++) {
        struct blob blob = blob_begin(_i, WORD_CASES[i / 2].format, i % 2 ? WIDE : NARROW);
        for (size_t j = 0; j < WORD_CASES[i / 2].count; j++)
            blob_add_word(&blob, (uint64_t)WORD_CASES[i / 2].words[j]);
        expect_text(event_of(&blob), WORD_CASES[i / 2].expected);
    }
}
END_TEST

START_TEST(reals_are_doubles)
{
    struct blob blob = blob_begin(_i, "%f %.1lf %+8.2e %G %a", NARROW);
    for (int i = 0; i < 5; i++)
        blob_add_real(&blob, 1.5);
    expect_text(event_of(&blob), "1.500000 1.5 +1.50e+00 1.5 0x1.8p+0");
}
END_TEST

START_TEST(sizes_are_the_programs)
{
    struct blob blob = blob_begin(_i, "%p %zx %lx", NARROW);
    for (int i = 0; i < 3; i++)
        blob_add_word(&blob, 0xdead0000beef);
    expect_text((struct pix_event){blob.metadata, blob.bytes, blob.size, 4, 4},
                "0000BEEF beef beef");
    expect_text((struct pix_event){blob.metadata, blob.bytes, blob.size, 8, 8},
                "0000DEAD0000BEEF dead0000beef dead0000beef");
}
END_TEST

START_TEST(strings_end_anywhere_in_their_chunks)
{
    static const struct spelling spellings[] = {{false, 8}, {false, 16}, {false, 16, 5},
                                                {true, 8},  {true, 16},  {true, 8, 6}};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        for (const char *string = "abcdefghijklmnopq";; string++) {
            struct blob blob = blob_begin(_i, "<%s> %d", spellings[(i + 1) % COUNT_OF(spellings)]);
            blob_add_string(&blob, string, spellings[i]);
            blob_add_word(&blob, 9);
            char *expected = text_format("<%s> 9", string);
            expect_text(event_of(&blob), expected);
            free(expected);
            if (!*string)
                break;
        }
    }
}
END_TEST

START_TEST(strings_are_measured_in_characters)
{
    struct blob blob = blob_begin(_i, "[%4ls|%-3.2S|%.*s]", NARROW);
    blob_add_string(&blob, "\xe9t\xe9", WIDE);
    blob_add_string(&blob, "\u00e9\u00e9\u00e9", NARROW);
    blob_add_word(&blob, 2);
    blob_add_string(&blob, "\xff%n", NARROW);
    expect_text(event_of(&blob), "[ \u00e9t\u00e9|\u00e9\u00e9 |\ufffd%]");
}
END_TEST

START_TEST(text_without_arguments_is_no_format)
{
    struct blob blob = blob_begin(_i, "100%% %d", NARROW);
    if (_i == FIRST_VERSION)
        blob.bytes[1] = 2 << 2;
    expect_text(event_of(&blob), "100%% %d");
}
END_TEST

START_TEST(absurd_widths_are_bounded)
{
    struct blob blob = blob_begin(_i, "%99999999999999999999d%*d%.999999999f%f%f%f", NARROW);
    blob_add_word(&blob, 1);
    blob_add_word(&blob, (uint64_t)INT32_MIN);
    for (int i = 0; i < 5; i++)
        blob_add_real(&blob, 1e308);
    char *text = pix_text(event_of(&blob));
    ck_assert_uint_eq(strlen(text), MAX_NAME_UNITS);
    ck_assert_uint_eq(strspn(text, " "), 127);
    free(text);
}
END_TEST

/* Each blob is cut short and then has a bit turned, and ends where memory does. */
START_TEST(nothing_is_read_past_the_end)
{
    const size_t page = 4096;
    uint8_t *area = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    mprotect(area + page, page, PROT_NONE);
    struct blob blob = blob_begin(_i, "%s %*d %s", WIDE);
    blob_add_string(&blob, "narrow", (struct spelling){false, 16, 3});
    blob_add_word(&blob, 2);
    blob_add_word(&blob, 1);
    blob_add_string(&blob, "cut short", WIDE);
    for (size_t size = 0; size <= blob.size; size++) {
        uint8_t *bytes = memcpy(area + page - size, blob.bytes, size);
        struct pix_event event = {blob.metadata, bytes, size, 4, 8};
        if (size < 16 || size == blob.size - 16)
            expect_text(event, size < 16 ? NULL : "narrow  1 cut ");
        for (size_t bit = 0; bit < 8 * size; bit++) {
            bytes[bit / 8] ^= 1 << bit % 8;
            free(pix_text(event));
            bytes[bit / 8] ^= 1 << bit % 8;
        }
    }
    munmap(area, 2 * page);
}
END_TEST

void add_pix_tests(TCase *tests)
{
    const TTest *each[] = {words_are_converted,
                           reals_are_doubles,
                           sizes_are_the_programs,
                           strings_end_anywhere_in_their_chunks,
                           strings_are_measured_in_characters,
                           text_without_arguments_is_no_format,
                           absurd_widths_are_bounded,
                           nothing_is_read_past_the_end};
    for (size_t i = 0; i < COUNT_OF(each); i++)
        tcase_add_loop_test(tests, each[i], 0, BLOB_FORM_COUNT);
}
