#include "layer/session.h"

#include <stdio.h>

#include "base/os.h"
#include "capture/journal.h"
#include "layer/markers.h"
#include "layer/platform.h"
#include "layer/sites.h"

static struct os_mutex mutex;
static struct options options = {DEFAULT_OPTIONS};
static atomic_bool options_read;
static atomic_bool started;
static _Atomic uint32_t presents, submissions;
static void (*_Atomic finishers[API_COUNT + 1])(void); /* Linux has Direct3D 12 twice */

const struct options *session_options(void)
{
    if (!options_read) {
        os_lock(&mutex);
        /* A wrong variable has had its line, and its default stands: the program must still run. */
        if (!options_read)
            options_read_variables(&options, platform_variable);
        options_read = true;
        os_unlock(&mutex);
    }
    return &options;
}

/* The platform may need the loader, and a thread that has the loader's lock may be making a device
 * too. So only the journal is opened under our lock. */
static void start(void)
{
    char *path = platform_capture_path(options.output ? options.output : DEFAULT_OUTPUT);
    char *run = platform_run_id(), *program = platform_program_path();
    struct process_record process = {
        .pid = os_process_id(),
        .predication = options.predication,
        .hints = options.hints,
        .timing = options.timing,
    };
    struct audit_options_record audit = {options.audit_rate, options.audit_seed, options.audit};
    snprintf(process.run, sizeof(process.run), "%s", run);

    os_lock(&mutex);
    bool is_first = !started;
    const char *journal = is_first ? journal_open(path) : NULL;
    if (is_first) {
        journal_append(RECORD_PROCESS, &process, sizeof(process), program, strlen(program));
        journal_append(RECORD_HINT_DISTANCE, &(struct name_record){options.hint_distance},
                       sizeof(struct name_record), NULL, 0);
        if (options.audit != AUDIT_OFF)
            journal_append(RECORD_AUDIT_OPTIONS, &audit, sizeof(audit), NULL, 0);
        if (options.symbol_path)
            journal_append(RECORD_SYMBOL_PATH, &(struct name_record){0}, sizeof(struct name_record),
                           options.symbol_path, strlen(options.symbol_path));
    }
    started = true;
    os_unlock(&mutex);

    if (is_first)
        platform_start(path, journal, process.run);
    free(program);
    free(run);
    free(path);
}

void session_add_device(enum api api, const void *runtime)
{
    session_options();
    if (!started)
        start();

    uint64_t offset;
    char *path = platform_module_of(runtime, &offset);
    journal_append(RECORD_DEVICE, &(struct name_record){.id = api}, sizeof(struct name_record),
                   path, path ? strlen(path) : 0);
    free(path);
    platform_pin(runtime);
    platform_load_unwinder();
}

struct frame_stamp session_frame(void)
{
    return (struct frame_stamp){presents, submissions};
}

void session_count_present(void)
{
    /* An empty region tells the writer that frames are presents, even if no command follows. */
    if (presents++ == 0)
        journal_append(RECORD_REGION, &(struct region_record){.frame = session_frame()},
                       sizeof(struct region_record), NULL, 0);
}

struct frame_stamp session_count_submission(void)
{
    return (struct frame_stamp){presents, submissions++};
}

void session_at_exit(void (*finish)(void))
{
    for (size_t i = 0; i < COUNT_OF(finishers); i++) {
        void (*taken)(void) = NULL;
        if (atomic_compare_exchange_strong(&finishers[i], &taken, finish) || taken == finish)
            return;
    }
}

void session_finish_gpu_work(void)
{
    for (size_t i = 0; i < COUNT_OF(finishers); i++) {
        void (*finish)(void) = atomic_exchange(&finishers[i], NULL);
        if (finish)
            finish();
    }
}

void session_end(void)
{
    struct frame_stamp end = session_frame();
    journal_append(RECORD_LAST_FRAME, &end, sizeof(end), NULL, 0);
    journal_close();
}

void session_forget_after_fork(void)
{
    mutex = (struct os_mutex){0};
    started = false;
    presents = submissions = 0;
    for (size_t i = 0; i < COUNT_OF(finishers); i++)
        finishers[i] = NULL;
    journal_forget();
    sites_forget_published();
    markers_forget();
}
