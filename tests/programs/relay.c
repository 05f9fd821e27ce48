/* relay HOW ROUNDS PROGRAM [ARG...]: a job that is hard to see in /proc. It hands itself on for so
 * many rounds, or until the file "enough" exists, and then becomes the program.
 *
 *     fork        each process starts the next and ends
 *     leaderless  the first thread leaves, and a round is a millisecond's sleep */
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char **words;
static long rounds;

static bool takes_a_round(void)
{
    return rounds-- > 0 && access("enough", F_OK) != 0;
}

static _Noreturn void become_program(void)
{
    execv(words[3], words + 3);
    perror(words[3]);
    _exit(EXIT_FAILURE);
}

static void *sleep_rounds(void *unused)
{
    while (takes_a_round())
        usleep(1000);
    become_program();
}

int main(int argc, char **argv)
{
    pthread_t thread;
    if (argc < 4)
        return EXIT_FAILURE;
    words = argv;
    rounds = strtol(argv[2], NULL, 10);
    if (strcmp(argv[1], "leaderless") == 0) {
        pthread_create(&thread, NULL, sleep_rounds, NULL);
        pthread_exit(NULL);
    }
    while (takes_a_round())
        if (fork())
            return EXIT_SUCCESS;
    become_program();
}
