#include "analyzer/launch/launcher.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>

#include "analyzer/launch/descendants.h"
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

static void pass_number(struct command_line *line, enum option_id id, uint32_t number,
                        const char *unit)
{
    char *text = text_format("%u%s", number, unit);
    command_line_set(line, option_variables[id], text);
    free(text);
}

static void pass_options(struct command_line *line, const struct launch *launch)
{
    const struct options *options = launch->options;
    char *capture = path_resolved(launch->capture);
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
    pass_number(line, OPTION_HINT_DISTANCE, options->hint_distance, "");
    command_line_set(line, option_variables[OPTION_TIMING], options->timing ? "1" : "0");
    command_line_set(line, option_variables[OPTION_AUDIT], audit_names[options->audit]);
    pass_number(line, OPTION_AUDIT_RATE, options->audit_rate, "/1000000");
    pass_number(line, OPTION_AUDIT_SEED, options->audit_seed, "");
    command_line_set(line, option_variables[OPTION_BREAK], breaks.items);
    if (options->symbol_path)
        command_line_set(line, option_variables[OPTION_SYMBOL_PATH], options->symbol_path);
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

static int await_program(const struct launch *launch, struct writer *writer, pid_t child,
                         bool is_wine, const sigset_t *signals, bool *is_stopping)
{
    int status = 0;
    bool from_terminal;
    while (!descendants_reap(child, &status)) {
        int signal = await_signal(signals, writer_drain(writer), &from_terminal);
        /* Our starter cannot pass an interrupt on, but takes the program with it when it ends. */
        if (signal && !from_terminal)
            kill(child, is_wine ? SIGTERM : signal);
        *is_stopping |= signal && signal != SIGHUP;
        if (launch->task)
            progress_show(launch->task, 0, NULL);
    }
    return exit_status_of(status);
}

static void tell_of(const struct launch *launch, const struct descendants *descendants,
                    const char *before, const char *after)
{
    char *names = launch->errors < 0 ? descendants_describe(descendants) : NULL;
    progress_show(NULL, 0, NULL);
    if (names)
        os_complain("%s%s%s", before, names, after);
    free(names);
}

static bool has_journal(const struct launch *launch, const struct writer *writer)
{
    return !writer_has_failed(writer) && !writer_holds_earlier(writer) &&
           writer_journal_remains(launch->capture, NULL);
}

/* How much of their time the processes with no device have used. */
struct patience {
    uint64_t asked_at, busy_at, used;
};

static struct patience patience_from(uint64_t now)
{
    return (struct patience){.asked_at = now, .busy_at = now};
}

/* An idle daemon gets `wait`. A game that is loading gets longer, and a Wine that must first make
 * its prefix much longer. Nothing gets for ever. */
static bool is_time_up(struct patience *patience, struct activity activity, uint64_t now,
                       uint64_t wait)
{
    enum {
        BUSY_FACTOR = 4,
        PREFIX_FACTOR = 60
    };
    patience->used +=
        (now - patience->asked_at) / (activity.prepares_prefix ? PREFIX_FACTOR : BUSY_FACTOR);
    patience->asked_at = now;
    patience->busy_at = activity.is_busy ? now : patience->busy_at;
    return now - patience->busy_at >= wait || patience->used >= wait;
}

/* A process with a device has a journal, and is waited for as long as it takes. The time for the
 * others starts anew when it ends, since a script may run one test after another. */
static void await_descendants(const struct launch *launch, struct writer *writer,
                              struct descendants *descendants, const sigset_t *signals,
                              bool is_stopping)
{
    const uint64_t second = NS_PER_S;
    /* Even with no wait, what is ending already is not reported as left behind. */
    uint64_t wait = is_stopping ? second : max_u64(launch->wait_seconds * second, second / 4);
    uint64_t began = os_now_ns(), remark = began + LAUNCH_WAIT_SECONDS * second, stop = UINT64_MAX;
    struct patience patience = patience_from(began);
    for (uint64_t now = began; now < stop; now = os_now_ns()) {
        descendants_reap(0, NULL);
        patience = has_journal(launch, writer) ? patience_from(now) : patience;
        int pause = writer_drain(writer);
        bool is_recording = has_journal(launch, writer);
        /* A process may make its journal and end while we look for it. */
        if (!is_recording && !descendants_remain(descendants) && !has_journal(launch, writer))
            return;
        if (!is_recording &&
            is_time_up(&patience,
                       is_stopping ? (struct activity){0} : descendants_activity(descendants), now,
                       wait) &&
            !has_journal(launch, writer))
            break;
        if (is_recording && now >= remark) {
            tell_of(launch, descendants,
                    "the program has ended, but a device is still recorded; waiting for ", "");
            remark = UINT64_MAX;
        }
        bool from_terminal;
        int signal = await_signal(signals, pause, &from_terminal);
        if (signal && !from_terminal)
            descendants_signal(descendants, signal);
        stop = signal ? min_u64(stop, os_now_ns() + second) : stop;
        is_stopping |= signal != 0;
    }
    tell_of(launch, descendants, "warning: still running, and not waited for: ",
            is_stopping ? "" : "; --wait=SECONDS gives more time to make a device");
}

/* As under nohup. Such a signal would still reach us if we blocked it and waited for it. */
static bool is_ignored(int signal)
{
    struct sigaction action;
    return sigaction(signal, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

/* What a shell or the dynamic loader gives, or else Wine's loader or our starter. */
static bool could_not_start(int status, bool is_wine)
{
    enum {
        NOT_EXECUTABLE = 126,
        NOT_FOUND = 127,
        STARTER_FAILED = 2,
        DLL_NOT_FOUND = 0x35
    };
    return is_wine ? status == STARTER_FAILED || status == DLL_NOT_FOUND
                   : status == NOT_EXECUTABLE || status == NOT_FOUND;
}

static int start_and_supervise(const struct launch *launch, struct command_line *line,
                               struct writer *writer)
{
    /* We must outlive the program to finish its capture, whatever ends it. */
    static const int handled[] = {SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ};
    sigset_t signals, before;
    sigemptyset(&signals);
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        if (!is_ignored(handled[i]))
            sigaddset(&signals, handled[i]);
    sigprocmask(SIG_BLOCK, &signals, &before);

    struct descendants descendants;
    descendants_adopt(&descendants);
    pid_t child = command_line_start(line, launch->output, launch->errors);
    int status = -1;
    if (child > 0) {
        bool is_stopping = false;
        status = await_program(launch, writer, child, line->is_wine, &signals, &is_stopping);
        await_descendants(launch, writer, &descendants, &signals, is_stopping);
        progress_show(NULL, 0, NULL);
    }
    descendants_free(&descendants);
    if (status >= 0 && !could_not_start(status, line->is_wine))
        writer_replace_earlier(writer);
    if (launch->outcome)
        *launch->outcome =
            (struct launch_outcome){writer_holds_earlier(writer), writer_has_failed(writer)};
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
