#include "analyzer/launch/descendants.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/elf/proc.h"
#include "base/os.h"
#include "base/wine_programs.h"
#include "capture/tool.h"

struct process {
    pid_t id, parent;
};

struct processes {
    struct process *items;
    size_t count, capacity;
};

static bool has_children(void)
{
    siginfo_t info;
    return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

static bool has_unreaped_child(void)
{
    siginfo_t info = {0};
    return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid;
}

static struct processes all_processes(void)
{
    struct processes all = {0};
    DIR *listing = opendir("/proc");
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        struct proc_status status;
        if (id > 0 && proc_status_of(id, &status))
            *ARRAY_ADD(&all) = (struct process){id, status.parent};
    }
    if (listing)
        closedir(listing);
    return all;
}

static bool holds(const struct process_ids *ids, pid_t id)
{
    ARRAY_EACH(held, ids)
        if (*held == id)
            return true;
    return false;
}

/* Every process below this one, but not the strangers, the writer's tools, or what is below them.
 */
static struct process_ids family(const struct process_ids *strangers)
{
    struct process_ids found = {0};
    struct processes all = has_children() ? all_processes() : (struct processes){0};
    for (size_t parents = 0; parents <= found.count; parents++) {
        pid_t parent = parents ? found.items[parents - 1] : getpid();
        ARRAY_EACH(process, &all)
            if (process->parent == parent && !holds(strangers, process->id) &&
                !holds(&found, process->id) && !tool_has_id(process->id))
                *ARRAY_ADD(&found) = process->id;
    }
    free(all.items);
    return found;
}

void descendants_adopt(struct descendants *descendants)
{
    prctl(PR_SET_CHILD_SUBREAPER, 1L);
    /* A shell that execs us leaves us its children, such as the tee of `> >(tee log)`. */
    *descendants = (struct descendants){.strangers = family(&(struct process_ids){0})};
}

void descendants_free(struct descendants *descendants)
{
    prctl(PR_SET_CHILD_SUBREAPER, 0L);
    ARRAY_FREE(&descendants->strangers);
}

bool descendants_reap(pid_t child, int *status)
{
    bool found = false;
    int ending;
    for (pid_t ended; (ended = waitpid(-1, &ending, WNOHANG)) > 0;) {
        if (ended == child) {
            *status = ending;
            found = true;
        }
    }
    return found;
}

/* Wine rewrites a process's words to the Windows ones. */
struct first_words {
    char text[1024];
    const char *second, *third;
};

static void read_words(pid_t id, struct first_words *words)
{
    size_t size = proc_read(id, "cmdline", 0, words->text, sizeof(words->text));
    words->second = words->text + min_u64(strlen(words->text) + 1, size);
    words->third = words->text +
                   min_u64((size_t)(words->second - words->text) + strlen(words->second) + 1, size);
}

static bool is_server(pid_t id)
{
    static const char *const servers[] = {
        "wineserver", "wineserver32", "wineserver64", "Xvfb",        "Xorg",
        "Xwayland",   "Xephyr",       "dbus-daemon",  "dbus-launch", "pulseaudio"};
    struct first_words words;
    read_words(id, &words);
    /* With more arguments it is about to start a program. */
    bool is_desktop = text_ends_with(words.text, "\\explorer.exe") &&
                      strcmp(words.second, "/desktop") == 0 && !*words.third;
    return is_desktop || wine_program_is_service(words.text) ||
           text_index_of(text_file_name(words.text), servers, COUNT_OF(servers)) >= 0;
}

static struct process_ids scan_for_programs(const struct descendants *descendants)
{
    struct process_ids all = family(&descendants->strangers), programs = {0};
    struct proc_status status;
    ARRAY_EACH(id, &all)
        if (proc_status_of(*id, &status) && !status.has_ended && !is_server(*id))
            *ARRAY_ADD(&programs) = *id;
    free(all.items);
    return programs;
}

/* A scan of /proc takes time, and misses a process whose parent forks it and ends meanwhile. But
 * then one of our own children is either a program that the scan finds, or waits to be reaped. So
 * an empty scan counts only if none does. `some_unseen` is set if no scan counted. */
static struct process_ids programs_left(const struct descendants *descendants, bool *some_unseen)
{
    enum {
        MOST_SCANS = 8
    };
    struct process_ids programs = {0};
    *some_unseen = true;
    for (int scans = 0; scans < MOST_SCANS && *some_unseen; scans++) {
        descendants_reap(0, NULL);
        programs = scan_for_programs(descendants);
        *some_unseen = !programs.count && has_unreaped_child();
    }
    return programs;
}

bool descendants_remain(const struct descendants *descendants)
{
    bool some_unseen;
    struct process_ids ids = programs_left(descendants, &some_unseen);
    free(ids.items);
    return ids.count || some_unseen;
}

void descendants_signal(const struct descendants *descendants, int signal)
{
    bool some_unseen;
    struct process_ids ids = programs_left(descendants, &some_unseen);
    ARRAY_EACH(id, &ids)
        kill(*id, signal);
    free(ids.items);
}

static bool is_wineboot(pid_t id)
{
    struct first_words words;
    read_words(id, &words);
    return text_ends_with(words.text, "\\wineboot.exe");
}

/* The time of a process that ends passes to whoever reaps it: another of the family, or we. */
struct activity descendants_activity(struct descendants *descendants)
{
    uint64_t now = os_now_ns(), elapsed = now - descendants->sampled_at;
    if (elapsed < NS_PER_S / 2)
        return descendants->activity;
    struct activity activity = {0};
    struct proc_status status;
    uint64_t total = proc_status_of(getpid(), &status) ? status.reaped_time : 0;
    struct process_ids ids = family(&descendants->strangers);
    ARRAY_EACH(id, &ids) {
        total += proc_status_of(*id, &status) ? status.processor_time + status.reaped_time : 0;
        activity.prepares_prefix |= is_wineboot(*id);
    }
    free(ids.items);
    total *= NS_PER_S / (uint64_t)sysconf(_SC_CLK_TCK);
    activity.is_busy = descendants->sampled_at && total >= descendants->processor_ns + elapsed / 10;
    descendants->sampled_at = now;
    descendants->processor_ns = total;
    descendants->activity = activity;
    return activity;
}

char *descendants_describe(const struct descendants *descendants)
{
    enum {
        MOST_NAMED = 5
    };
    bool some_unseen;
    struct process_ids ids = programs_left(descendants, &some_unseen);
    struct text text = {0};
    if (some_unseen)
        text_add(&text, "processes that fork and end too fast to name");
    for (size_t i = 0; i < min_u64(ids.count, MOST_NAMED); i++) {
        struct first_words words;
        read_words(ids.items[i], &words);
        /* It has no words during an exec, or once its first thread has left. */
        if (!*words.text && proc_read(ids.items[i], "comm", 0, words.text, sizeof(words.text)))
            words.text[strcspn(words.text, "\n")] = '\0';
        const char *name = text_file_name(words.text), *backslash = strrchr(name, '\\');
        text_add_format(&text, "%s%s (pid %d)", i ? ", " : "", backslash ? backslash + 1 : name,
                        ids.items[i]);
    }
    if (ids.count > MOST_NAMED)
        text_add_format(&text, " and %zu more", ids.count - MOST_NAMED);
    free(ids.items);
    return text.items;
}
