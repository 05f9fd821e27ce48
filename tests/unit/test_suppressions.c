#include "analyzer/model/suppressions.h"
#include "tests/unit/suites.h"

static struct finding sample(void)
{
    return (struct finding){.rule = "invalid-op",
                            .function = "Pass<int>::operator[](char const*) #2",
                            .file = "src/my scene/draw.cpp"};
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
    tcase_add_test(tests, what_is_written_matches_its_finding);
    tcase_add_loop_test(tests, mistakes_are_named, 0, COUNT_OF(mistakes));
}
