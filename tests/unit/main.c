#include "tests/unit/suites.h"

int main(void)
{
    Suite *suite = suite_create("predscope");
    TCase *tests = tcase_create("with no device");
    tcase_set_timeout(tests, 120); /* only to end a hang */
    add_base_tests(tests);
    add_pipeline_hook_tests(tests);
    add_pipeline_tests(tests);
    add_pix_tests(tests);
    add_proc_tests(tests);
    add_rule_tests(tests);
    add_sampling_tests(tests);
    add_scheduler_tests(tests);
    add_size_tests(tests);
    add_suppression_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
