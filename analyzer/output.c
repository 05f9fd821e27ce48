#include "analyzer/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analyzer/cli.h"
#include "base/elf/files.h"
#include "capture/database.h"
#include "capture/journal.h"

static const char *spared, *shown;
static char *target;
static char draft[PATH_MAX]; /* empty unless such a file exists */

void output_spare(const char *input)
{
    spared = input;
}

static bool is_capture(const char *path)
{
    /* To open a pipe would wake its writer. */
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool found = file >= 0 && database_file_kind(file) == FILE_CAPTURE;
    if (file >= 0)
        close(file);
    return found;
}

static bool belongs_to_capture(const char *path)
{
    static const char *const marks[] = {"-wal", "-shm", "-journal", JOURNAL_FOLDER_SUFFIX "/"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(marks) && !found; i++) {
        char *stem = mem_string(path);
        if (text_ends_with(marks[i], "/"))
            stem[text_file_name(path) - path] = '\0';
        if (text_ends_with(stem, marks[i])) {
            stem[strlen(stem) - strlen(marks[i])] = '\0';
            found = is_capture(stem);
        }
        free(stem);
    }
    return found;
}

static bool refuse(const char *name, const char *why)
{
    os_complain("cannot write %s: %s", name, why);
    return false;
}

static bool keeps_inputs(const char *path, const char *name)
{
    struct stat input, output;
    bool is_input = spared && stat(spared, &input) == 0 && stat(path, &output) == 0 &&
                    S_ISREG(input.st_mode) && input.st_dev == output.st_dev &&
                    input.st_ino == output.st_ino;
    return !is_input || refuse(name, "it is an input too, and would be lost");
}

bool output_keeps_inputs(const char *path)
{
    return keeps_inputs(path, path);
}

static bool may_write(const char *path)
{
    return is_capture(path)           ? refuse(shown, "it is a capture, and would be lost")
           : belongs_to_capture(path) ? refuse(shown, "it is part of a capture")
                                      : keeps_inputs(path, shown);
}

void output_discard(void)
{
    if (*draft)
        unlink(draft);
    *draft = '\0';
}

static void discard_and_end(int number)
{
    output_discard();
    signal(number, SIG_DFL);
    raise(number);
}

static void discard_on_signals(void)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], discard_and_end) == SIG_IGN)
            signal(endings[i], SIG_IGN);
}

static FILE *open_draft(const struct stat *replaced)
{
    int folder = (int)(text_file_name(target) - target);
    char *name = text_format("%.*s.predscope-XXXXXX", folder, target);
    mode_t mask = umask(0);
    umask(mask);
    discard_on_signals();
    int file = mkostemp(name, O_CLOEXEC);
    if (file >= 0) {
        snprintf(draft, sizeof(draft), "%s", name);
        fchmod(file, replaced ? replaced->st_mode & ACCESSPERMS : DEFFILEMODE & ~mask);
    }
    free(name);
    return file < 0 ? NULL : mem_checked(fdopen(file, "w"));
}

/* As /dev/stdout is. To rename over it would leave its owner writing to a file with no name. */
static bool names_open_file(const char *path)
{
    return text_starts_with(path, "/dev/std") || text_starts_with(path, "/dev/fd/") ||
           text_starts_with(path, "/proc/");
}

static FILE *open_file(const char *path)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && (errno != ENOENT || text_ends_with(path, "/")))
        return NULL;
    if (exists && (!S_ISREG(status.st_mode) || names_open_file(path)))
        return fopen(path, "ae");
    if (exists && access(path, W_OK) != 0)
        return NULL;
    FILE *out = open_draft(exists ? &status : NULL);
    /* The file may be ours to write, though its folder is not. */
    return !out && exists && errno == EACCES ? fopen(path, "we") : out;
}

FILE *output_open(const char *path)
{
    if (!path || strcmp(path, "-") == 0) {
        shown = "the output";
        return may_write("/proc/self/fd/1") ? stdout : NULL;
    }
    shown = path;
    free(target);
    target = path_past_links(path);
    if (!may_write(target))
        return NULL;
    FILE *out = open_file(path);
    if (!out)
        refuse(path, strerror(errno));
    return out;
}

int output_close(FILE *out, int status)
{
    bool failed = fflush(out) != 0 || ferror(out);
    if (out != stdout)
        failed |= fclose(out) != 0;
    if (*draft && !failed && status != EXIT_USAGE && !(failed = rename(draft, target) != 0))
        *draft = '\0';
    if (failed)
        refuse(shown, strerror(errno));
    output_discard();
    return failed ? EXIT_USAGE : status;
}
