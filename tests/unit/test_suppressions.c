#include "analyzer/model/suppressions.h"
#include "tests/unit/suites.h"

static struct finding sample(void)
{
    static struct place places[] = {
        {"Pass<int>::operator[](char const*) #2", "src/my scene/draw.cpp", 7, "game.exe+0x1cd8"},
        {"\303\211clair::frame", "third_party/fx.c", 31}};
    static const struct stack site = {places, COUNT_OF(places)};
    return (struct finding){.rule = "invalid-op", .site = &site, .caller_depth = 1};
}

static bool suppresses(const char *text)
{
    struct finding finding = sample();
    struct suppressions suppressions = {0};
    ck_assert_ptr_null(suppressions_parse(&suppressions, text, strlen(text)));
    suppressions_apply(&suppressions, &(struct findings){&finding, 1, 1});
    suppressions_free(&suppressions);
    return finding.suppressed;
}

START_TEST(every_field_must_match)
{
    ck_assert(suppresses("invalid-op function=Pass* file=draw.cpp"));
    ck_assert(suppresses("file=\"my scene\\*\""));
    ck_assert(!suppresses("invalid-op file=raw.cpp"));
    ck_assert(!suppresses("list-closed function=Pass*"));
}
END_TEST

/* An entry is looked up by a piece of its text, which must never hide one that matches. */
static const struct {
    const char *text;
    bool matches;
} entries[] = {
    {"caller=*::frame", true},
    {"caller=Pass*", true},
    {"caller=third_party/*", true},
    {"caller=./third_party\\fx.c", true},
    {"caller=FX.C:31", true},
    {"caller=fx.c:3", false},
    {"caller=frame", false},
    {"caller=game*", false},
    {"function=game.exe+*", true},
    {"function=*::frame", false},
    {"function=[[:alpha:]]ass*", true},
    {"function=[!]x]ASS<*", true},
    {"function=*operator[[][]](*", true},
    {"function=\"P?ss* #2\"", true},
    {"* caller=*", true},
};

START_TEST(globs_match_as_the_shell_has_them)
{
    ck_assert_msg(suppresses(entries[_i].text) == entries[_i].matches, "%s", entries[_i].text);
}
END_TEST

START_TEST(what_is_written_matches_its_finding)
{
    struct finding finding = sample();
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ck_assert_uint_eq(suppressions_write(out, &(struct findings){&finding, 1, 1}), 1);
    fclose(out);
    ck_assert(suppresses(text));
    free(text);
}
END_TEST

static const struct {
    const char *text, *problem;
} mistakes[] = {
    {"\n* file=\"a", "2: a quote is not closed"},
    {"* line=3", "1: \"line=\" is not known"},
    {"* file=a file=b", "1: file= is given twice"},
    {"* draw", "1: \"draw\" needs function="},
};

START_TEST(mistakes_are_named)
{
    struct suppressions suppressions = {0};
    char *problem = suppressions_parse(&suppressions, mistakes[_i].text, strlen(mistakes[_i].text));
    ck_assert(problem && text_starts_with(problem, mistakes[_i].problem));
    free(problem);
    suppressions_free(&suppressions);
}
END_TEST

void add_suppression_tests(TCase *tests)
{
    tcase_add_test(tests, every_field_must_match);
    tcase_add_loop_test(tests, globs_match_as_the_shell_has_them, 0, COUNT_OF(entries));
    tcase_add_test(tests, what_is_written_matches_its_finding);
    tcase_add_loop_test(tests, mistakes_are_named, 0, COUNT_OF(mistakes));
}
