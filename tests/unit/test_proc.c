#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/elf/proc.h"
#include "tests/unit/suites.h"

static void *become_true(void *unused)
{
    execl("/bin/true", "true", NULL);
    _exit(EXIT_FAILURE);
}

/* A single read of /proc gets about one such child in a hundred wrong. */
START_TEST(child_keeps_its_parent_while_a_second_thread_execs)
{
    int wrong = 0;
    for (int i = 0; i < 500; i++) {
        pid_t child = fork();
        if (child == 0) {
            pthread_t thread;
            pthread_create(&thread, NULL, become_true, NULL);
            _exit(pthread_join(thread, NULL));
        }
        struct proc_status status;
        while (waitpid(child, NULL, WNOHANG) == 0)
            wrong += !proc_status_of(child, &status) || status.parent != getpid();
    }
    ck_assert_int_eq(wrong, 0);
}
END_TEST

void add_proc_tests(TCase *tests)
{
    tcase_add_test(tests, child_keeps_its_parent_while_a_second_thread_execs);
}
