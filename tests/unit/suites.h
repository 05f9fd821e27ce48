/* Each file of unit tests adds its own to a test case. */
#pragma once

#include <check.h>

void add_base_tests(TCase *tests);
void add_pipeline_hook_tests(TCase *tests);
void add_pipeline_tests(TCase *tests);
void add_pix_tests(TCase *tests);
void add_proc_tests(TCase *tests);
void add_rule_tests(TCase *tests);
void add_sampling_tests(TCase *tests);
void add_scheduler_tests(TCase *tests);
void add_size_tests(TCase *tests);
void add_suppression_tests(TCase *tests);
