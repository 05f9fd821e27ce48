#include "base/map.h"
#include "base/text.h"
#include "tests/unit/suites.h"

static void check_text(char *made, const char *wanted)
{
    ck_assert_str_eq(made, wanted);
    free(made);
}

START_TEST(map_agrees_with_an_array)
{
    enum {
        KEYS = 300
    };
    uint64_t model[KEYS] = {0};
    struct map map = {0};
    for (uint64_t step = 1; step < 20000; step++) {
        uint64_t key = hash_u64(step) % KEYS, other = hash_u64(~step) % KEYS;
        model[key] = step % 3 ? step : 0;
        if (model[key])
            map_put(&map, key, step);
        else
            map_remove(&map, key);
        ck_assert_uint_eq(map_get(&map, other), model[other]);
    }
    map_free(&map);
}
END_TEST

START_TEST(bad_unicode_is_replaced)
{
    check_text(text_from_units(u"a\U0001F600", 2, 9), "a\U0001F600");
    check_text(text_from_units((uint16_t[]){0xd800, 'a', 0xdc00}, 2, 3), "\ufffda\ufffd");
    check_text(text_from_units((uint32_t[]){0x110000, 'b'}, 4, 2), "\ufffdb");
    check_text(text_from_units("\xc0\xaf", 1, 2), "\ufffd\ufffd");
}
END_TEST

START_TEST(control_characters_are_spelt_out)
{
    check_text(text_printable("é\n\x1b[0m"), "é\\n\\x1b[0m");
}
END_TEST

START_TEST(shell_words_are_quoted_when_they_need_it)
{
    struct text text = {0};
    text_add_shell_word(&text, "a/b.db");
    text_add_shell_word(&text, "$(it's)");
    check_text(text_finish(&text), "a/b.db'$(it'\\''s)'");
}
END_TEST

void add_base_tests(TCase *tests)
{
    tcase_add_test(tests, map_agrees_with_an_array);
    tcase_add_test(tests, bad_unicode_is_replaced);
    tcase_add_test(tests, control_characters_are_spelt_out);
    tcase_add_test(tests, shell_words_are_quoted_when_they_need_it);
}
