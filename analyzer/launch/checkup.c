#include "analyzer/launch/checkup.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "analyzer/launch/install.h"
#include "analyzer/launch/launcher.h"
#include "analyzer/launch/proton.h"
#include "analyzer/launch/wine.h"
#include "base/os.h"

const char *const grade_names[GRADE_COUNT] = {"crashed", "right", "wrong", "lacking"};

#define TASK "testing the runtimes"

static struct graded_case *case_named(struct checkup *checkup, const char *name)
{
    ARRAY_EACH(known, &checkup->cases)
        if (strcmp(known->name, name) == 0)
            return known;
    ARRAY_ADD(&checkup->cases)->name = mem_string(name);
    return ARRAY_LAST(&checkup->cases);
}

/* conformance/suite.h describes the lines. */
static void read_line(struct checkup *checkup, int setting, char *line)
{
    line[strcspn(line, "\r\n")] = '\0';
    const char *key = strsep(&line, "\t");
    if (!line)
        return;
    int grade = text_index_of(key, grade_names, GRADE_COUNT);
    bool is_driver = strcmp(key, "gpu") == 0 || strcmp(key, "software") == 0;
    if (strcmp(key, "case") == 0) {
        case_named(checkup, line);
    } else if (grade >= 0) {
        case_named(checkup, line)->grades[setting] = (enum grade)grade;
    } else if (strcmp(key, "runtime") == 0 && !checkup->runtime) {
        checkup->runtime = mem_string(line);
    } else if (is_driver && !checkup->driver) {
        checkup->driver = mem_string(line);
        checkup->is_software = *key == 's';
    }
}

static void run_alone(char *const *words, bool under_wine, int output, int errors)
{
    struct command_line line = {0};
    char *wine = under_wine ? wine_find() : NULL;
    if (wine)
        command_line_add(&line, wine);
    for (; *words; words++)
        command_line_add(&line, *words);
    command_line_run(&line, output, errors, TASK);
    command_line_free(&line);
    free(wine);
}

static void run_with_layer(char *const *words, int output, int errors)
{
    const char *folder = getenv("TMPDIR");
    char *capture = text_format("%s/predscope-doctor-XXXXXX", folder && *folder ? folder : "/tmp"),
         *run = launcher_new_run();
    int file = mkstemp(capture);
    if (file >= 0) {
        close(file);
        launcher_run(&(struct launch){words, &(struct options){.hints = HINTS_WAIT}, capture, run,
                                      output, errors, TASK});
        unlink(capture);
    } else {
        os_complain("cannot write %s", capture);
    }
    free(run);
    free(capture);
}

static void run_setting(struct checkup *checkup, int setting, char *const *words)
{
    FILE *results = tmpfile();
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (results) {
        if (setting == ALONE)
            run_alone(words, checkup->under_wine, fileno(results), nowhere);
        else
            run_with_layer(words, fileno(results), nowhere);
        rewind(results);
        for (char line[512]; fgets(line, sizeof(line), results);)
            read_line(checkup, setting, line);
        fclose(results);
    }
    close(nowhere);
}

static const char *cure_for_no_device(const struct checkup *checkup)
{
    if (!checkup->under_wine)
        return "vkd3d makes no device: apt install libvkd3d-utils1 mesa-vulkan-drivers";
    if (checkup->proton)
        return "vkd3d-proton makes no device: it needs a recent Wine and Vulkan driver, such as "
               "Debian 13's";
    return checkup->api == API_D3D12
               ? "Wine makes no device: apt install mesa-vulkan-drivers libvulkan1"
               : "Wine makes no device: apt install libgl1 libgl1-mesa-dri";
}

/* These give NULL, or the obstacle. */
static const char *run_settings(struct checkup *checkup, char *program)
{
    for (int setting = 0; setting < SETTINGS; setting++) {
        run_setting(checkup, setting, (char *[]){program, (char *)api_names[checkup->api], NULL});
        if (!checkup->runtime || !checkup->driver)
            return cure_for_no_device(checkup);
    }
    return NULL;
}

static const char *run_on_proton(struct checkup *checkup, const char *program)
{
    struct proton_stage stage = {0};
    const char *obstacle = proton_stage(&stage, checkup->proton, program)
                               ? run_settings(checkup, stage.program)
                               : "there is no temporary folder to run it in: set TMPDIR";
    proton_unstage(&stage);
    return obstacle;
}

void checkup_run(struct checkup *checkup)
{
    char *name = text_format("conformance%d%s", checkup->api == API_D3D12 ? 12 : 11,
                             checkup->under_wine ? ".exe" : "");
    char *program = install_find(name);
    const char *obstacle = checkup->under_wine ? wine_host_bundled() : NULL;
    if (!obstacle && !program)
        obstacle = "its test program is missing: install predscope again";
    if (!obstacle)
        obstacle =
            checkup->proton ? run_on_proton(checkup, program) : run_settings(checkup, program);
    checkup->obstacle = obstacle ? mem_string(obstacle) : NULL;
    free(program);
    free(name);
}

void checkup_free(struct checkup *checkup)
{
    ARRAY_EACH(graded, &checkup->cases)
        free(graded->name);
    free(checkup->cases.items);
    free(checkup->obstacle);
    free(checkup->runtime);
    free(checkup->driver);
}

size_t checkup_count(const struct checkup *checkup, int setting, enum grade grade)
{
    size_t count = 0;
    ARRAY_EACH(graded, &checkup->cases)
        count += graded->grades[setting] == grade;
    return count;
}
