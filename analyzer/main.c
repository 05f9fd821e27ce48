#include <locale.h>
#include <signal.h>
#include <sqlite3.h>

#include "analyzer/cli.h"
#include "analyzer/out_of_memory.h"
#include "base/elf/files.h"

static const struct subcommand *const commands[] = {
    &run_command,  &report_command, &check_command, &log_command,
    &diff_command, &export_command, &rules_command, &doctor_command,
    &demo_command, &write_command,  &await_command,
};

static void print_usage(FILE *out)
{
    fputs("Usage: predscope COMMAND [OPTION...] [ARGUMENT...]\n\n"
          "A debug layer and profiler for predication in Direct3D 10, 11 and 12.\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i]->summary)
            fprintf(out, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nStart with `predscope demo`, or `predscope run -- ./your-program`.\n"
          "`predscope COMMAND --help` has the options, and --version the version.\n",
          out);
}

/* A write past the file-size limit then fails like any other. The signal is blocked and not
 * ignored, because the programs that we start would inherit that. */
static void outlive_file_size_limit(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGXFSZ);
    sigprocmask(SIG_BLOCK, &signals, NULL);
}

int main(int count, char **words)
{
    /* All text inside is UTF-8. This is for its width and letter case. */
    setlocale(LC_CTYPE, "C.UTF-8");
    sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    out_of_memory_install();
    outlive_file_size_limit();
    /* A capture must not get the number of a closed stream, and then our messages. */
    files_reserve_standard();
    if (count < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    bool wants_help = strcmp(words[1], "help") == 0 || strcmp(words[1], "--help") == 0 ||
                      strcmp(words[1], "-h") == 0;
    if (wants_help && count > 2) {
        words[1] = words[2];
        words[2] = "--help";
    } else if (wants_help) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    } else if (strcmp(words[1], "--version") == 0) {
        puts("predscope " VERSION);
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(words[1], commands[i]->name) == 0)
            return cli_dispatch(commands[i], count - 2, words + 2);
    os_complain("\"%s\" is not a command; see predscope --help", words[1]);
    return EXIT_USAGE;
}
