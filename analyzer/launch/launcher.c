#include "analyzer/launch/launcher.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/wait.h>

#include "analyzer/launch/install.h"
#include "analyzer/launch/wine.h"
#include "base/elf/files.h"
#include "base/os.h"
#include "base/progress.h"
#include "capture/writer.h"

char *launcher_new_run(void)
{
    return text_format("%" PRIu32 "-%" PRIx64, os_process_id(), os_now_ns());
}

static void append_to_variable(struct command_line *line, const char *name, const char *value)
{
    const char *before = getenv(name);
    char *joined = before && *before ? text_format("%s:%s", before, value) : mem_string(value);
    command_line_set(line, name, joined);
    free(joined);
}

static bool prepare_native(struct command_line *line, char *const *words)
{
    char *program = path_of_program(words[0]);
    if (!program) {
        os_complain("cannot run %s: %s", words[0], strerror(errno));
        return false;
    }
    free(program);
    char *library = install_find("libpredscope.so");
    if (!library) {
        os_complain("cannot find libpredscope.so beside this command; install predscope again");
        return false;
    }
    /* LD_PRELOAD splits at spaces, and LD_LIBRARY_PATH does not. */
    char *folder = strchr(library, ' ') ? path_folder(library) : NULL;
    if (folder)
        append_to_variable(line, "LD_LIBRARY_PATH", folder);
    append_to_variable(line, "LD_PRELOAD", folder ? text_file_name(library) : library);
    for (; *words; words++)
        command_line_add(line, *words);
    free(folder);
    free(library);
    return true;
}

static void pass_options(struct command_line *line, const struct launch *launch)
{
    const struct options *options = launch->options;
    char *capture = path_absolute(NULL, launch->capture);
    struct text breaks = {0};
    text_add(&breaks, severity_names[options->break_severity]);
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        if (options->break_rules >> rule & 1)
            text_add_format(&breaks, ",%s", rule_table[rule].name);
    command_line_set(line, RUN_VARIABLE, launch->run);
    command_line_set(line, option_variables[OPTION_OUTPUT], capture);
    command_line_set(line, option_variables[OPTION_PREDICATION],
                     predication_names[options->predication]);
    command_line_set(line, option_variables[OPTION_HINTS], hints_names[options->hints]);
    command_line_set(line, option_variables[OPTION_TIMING], options->timing ? "1" : "0");
    command_line_set(line, option_variables[OPTION_BREAK], breaks.items);
    free(breaks.items);
    free(capture);
}

/* Gives a signal that asks us to stop, or 0. The terminal's have reached the program already. */
static int await_signal(const sigset_t *signals, int milliseconds, bool *from_terminal)
{
    siginfo_t info;
    int signal =
        sigtimedwait(signals, &info, &(struct timespec){0, (long)milliseconds * NS_PER_MS});
    *from_terminal = signal > 0 && info.si_code == SI_KERNEL;
    return signal > 0 && signal != SIGCHLD && signal != SIGPIPE && signal != SIGXFSZ ? signal : 0;
}

static int supervise(const struct launch *launch, struct writer *writer, pid_t child, bool is_wine,
                     const sigset_t *signals)
{
    int status = 0;
    bool from_terminal;
    while (waitpid(child, &status, WNOHANG) == 0) {
        int signal = await_signal(signals, writer_drain(writer), &from_terminal);
        /* Our starter cannot pass an interrupt on, but takes the program with it when it ends. */
        if (signal && !from_terminal)
            kill(child, is_wine ? SIGTERM : signal);
        if (launch->task)
            progress_show(launch->task, 0, NULL);
    }
    /* The program's children may still be drawing. */
    for (int pause = writer_drain(writer);
         !writer_has_failed(writer) && writer_journal_remains(launch->capture, NULL);
         pause = writer_drain(writer))
        if (await_signal(signals, pause, &from_terminal))
            break;
    progress_show(NULL, 0, NULL);
    return exit_status_of(status);
}

static int start_and_supervise(const struct launch *launch, struct command_line *line,
                               struct writer *writer)
{
    /* We must outlive the program to finish its capture, whatever ends it. */
    static const int handled[] = {SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ};
    sigset_t signals, before;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaddset(&signals, handled[i]);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &before);

    pid_t child = command_line_start(line, launch->output, launch->errors);
    int status = child < 0 ? -1 : supervise(launch, writer, child, line->is_wine, &signals);
    writer_close(writer);
    while (sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0)
        continue;
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status;
}

int launcher_run(const struct launch *launch)
{
    struct command_line line = {0};
    struct writer *writer = NULL;
    int status = -1;
    /* The program is checked first, so that a mistyped name does not cost the last capture. */
    if (wine_is_needed(launch->words) ? wine_prepare(&line, launch->words)
                                      : prepare_native(&line, launch->words)) {
        pass_options(&line, launch);
        if (writer_open(&writer, launch->capture, launch->run, launch->errors >= 0) == WRITER_BUSY)
            os_complain("cannot write %s: another run is writing it", launch->capture);
    }
    if (writer)
        status = start_and_supervise(launch, &line, writer);
    command_line_free(&line);
    return status;
}
