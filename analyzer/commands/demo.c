#include "analyzer/cli.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/launch/install.h"
#include "analyzer/launch/launcher.h"
#include "analyzer/launch/wine.h"

enum {
    FLAG_OUTPUT,
    FLAG_API,
    FLAG_SHRINK_PROXY
};

#define DEMO_OUTPUT "predscope-demo.db"

static const struct flag flags[] = {
    {"output", 'o', "FILE",
     "the capture to write (default " DEMO_OUTPUT "); the page goes beside it"},
    {"api", 0, "API", "run only the scene for d3d11 or d3d12"},
    {"shrink-proxy", 0, NULL, "make one tower's proxy too small, for the audit to find"},
    {NULL},
};

/* Gives whether it ran well. */
static bool run_scene(const char *name, const char *title, const char *capture, const char *run,
                      bool shrinks)
{
    char *program = install_find(name);
    if (!program) {
        os_complain("cannot find %s beside this command; install predscope again", name);
        return false;
    }
    printf("%s\n", title);
    int status = launcher_run(&(struct launch){
        (char *[]){program, shrinks ? "--shrink-proxy" : NULL, NULL},
        &(struct options){DEFAULT_OPTIONS, .timing = true, .audit = AUDIT_PREDICATED}, capture, run,
        -1, -1, "drawing", LAUNCH_WAIT_SECONDS});
    if (status > 0)
        os_complain("%s ended with status %d; predscope doctor says what is missing", name, status);
    putchar('\n');
    free(program);
    return status == 0;
}

static int write_report(char *capture, enum report_format format, const char *path)
{
    enum {
        ROWS = 5
    };
    struct report report;
    struct report_request request = report_usual_request(format == REPORT_TEXT);
    request.top = format == REPORT_TEXT ? ROWS : request.top;
    int status = report_open(&report, &capture, 1, request)
                     ? report_write(&report, NULL, format, path)
                     : EXIT_USAGE;
    report_close(&report);
    return status;
}

static int show(char *capture)
{
    char *page = text_format(
        "%.*s.html", (int)strlen(capture) - (text_ends_with(capture, ".db") ? 3 : 0), capture);
    char *printable = text_printable(page);
    int status = write_report(capture, REPORT_TEXT, NULL);
    if (status == EXIT_SUCCESS &&
        (status = write_report(capture, REPORT_HTML, page)) == EXIT_SUCCESS)
        printf("\nFor the visual report, open %s\n", printable);
    free(printable);
    free(page);
    return status;
}

static int run(const struct arguments *arguments)
{
    char *capture =
        (char *)(arguments->values[FLAG_OUTPUT] ? arguments->values[FLAG_OUTPUT] : DEMO_OUTPUT);
    int only = -1;
    if (!cli_choice("--api", arguments->values[FLAG_API], api_names + API_D3D11, 2, &only))
        return EXIT_USAGE;
    bool wants_11 = only != 1, wants_12 = only != 0, ran = false;
    bool shrinks = arguments->values[FLAG_SHRINK_PROXY];
    /* vkd3d lists what it lacks, and the point here is that predscope supplies it. */
    setenv("VKD3D_DEBUG", "err", 0);
    setenv("VKD3D_SHADER_DEBUG", "err", 0);
    char *id = launcher_new_run();
    if (wants_12)
        ran = run_scene("city12", "The city on Direct3D 12, over vkd3d:", capture, id, shrinks);
    const char *obstacle = wants_11 ? wine_host_bundled() : NULL;
    if (obstacle)
        os_complain("hints need Direct3D 11, which is left out: %s", obstacle);
    else if (wants_11 && (ran || !wants_12))
        ran |= run_scene("city11.exe",
                         "The city on Direct3D 11, under Wine, with hints on half its blocks:",
                         capture, id, shrinks);
    free(id);
    return ran ? show(capture) : EXIT_USAGE;
}

const struct subcommand demo_command = {
    .name = "demo",
    .operands = "",
    .summary = "run a bundled scene, and report on it",
    .details =
        "Draws a city whose buildings hide behind walls, on Direct3D 12 and, where Wine is "
        "installed, on Direct3D 11 "
        "with hints, both under --audit. Then it prints the report, and writes it as a page too.",
    .flags = flags,
    .run = run,
};
