#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/json.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/launch/checkup.h"
#include "analyzer/launch/proton.h"
#include "analyzer/output.h"

enum {
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_API
};

static const struct flag flags[] = {
    {"format", 0, "FORMAT", "text (default) or json"}, OUTPUT_FLAG, API_FLAG, {NULL}};

struct checkups {
    struct checkup *items;
    size_t count, capacity;
};

static const char *runtime_of(const struct checkup *checkup)
{
    if (checkup->runtime)
        return checkup->runtime;
    return checkup->proton ? "vkd3d-proton" : checkup->under_wine ? "Wine" : "vkd3d";
}

static size_t failures_of(const struct checkup *checkup, int setting)
{
    return checkup_count(checkup, setting, GRADE_WRONG) +
           checkup_count(checkup, setting, GRADE_CRASHED);
}

static void print_table(FILE *out, const struct checkups *checkups)
{
    static const char *const headings[] = {"Runtime", "API", "Runs on", "Right alone",
                                           "With predscope"};
    struct text_table table = {COUNT_OF(headings), 3};
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    ARRAY_EACH(checkup, checkups) {
        table_add(&table, "%s", runtime_of(checkup));
        table_add(&table, "%s", api_names[checkup->api]);
        table_add(&table, "%s",
                  checkup->obstacle      ? "missing"
                  : checkup->is_software ? "software"
                                         : "GPU");
        for (int setting = 0; setting < SETTINGS; setting++) {
            size_t right = checkup_count(checkup, setting, GRADE_RIGHT);
            table_add(&table, checkup->obstacle ? "-" : "%zu of %zu", right,
                      right + failures_of(checkup, setting));
        }
    }
    table_print(out, &table);
}

enum {
    INDENT = 18
};

static void print_cases(FILE *out, const struct checkup *checkup, const char *label, int setting,
                        bool lacking)
{
    struct text names = {0};
    ARRAY_EACH(graded, &checkup->cases) {
        enum grade grade = graded->grades[setting];
        if (grade != GRADE_RIGHT && (grade == GRADE_LACKING) == lacking)
            text_add_format(&names, "%s%s%s", names.count ? ", " : "", graded->name,
                            grade == GRADE_CRASHED ? " (crashed)" : "");
    }
    if (names.count)
        print_labelled(out, setting == WITH_EXACT && !lacking ? RED : PLAIN, label, INDENT, "%s",
                       names.items);
    free(names.items);
}

static void print_text(FILE *out, const struct checkups *checkups)
{
    print_table(out, checkups);
    ARRAY_EACH(checkup, checkups) {
        char *title = text_format("%s, %s", runtime_of(checkup), api_names[checkup->api]);
        fputc('\n', out);
        print_styled(out, BOLD, title);
        fputc('\n', out);
        free(title);
        if (checkup->obstacle) {
            print_labelled(out, YELLOW, "  Missing", INDENT, "%s", checkup->obstacle);
            continue;
        }
        print_labelled(out, PLAIN, "  Driver", INDENT, "%s", checkup->driver);
        print_cases(out, checkup, "  Wrong alone", ALONE, false);
        print_cases(out, checkup, "  Still wrong", WITH_EXACT, false);
        print_cases(out, checkup, "  Not there", WITH_EXACT, true);
    }
}

static void print_json(FILE *out, const struct checkups *checkups)
{
    cJSON *root = json_document("predscope-doctor"), *runtimes = json_add_array(root, "runtimes");
    ARRAY_EACH(checkup, checkups) {
        cJSON *object = json_add_object(runtimes, NULL);
        json_add_string(object, "runtime", runtime_of(checkup));
        json_add_string(object, "api", api_names[checkup->api]);
        json_add_bool(object, "wine", checkup->under_wine);
        json_add_string(object, "missing", checkup->obstacle);
        json_add_string(object, "driver", checkup->driver);
        json_add_bool(object, "software", checkup->is_software);
        cJSON *cases = json_add_array(object, "cases");
        ARRAY_EACH(graded, &checkup->cases) {
            cJSON *entry = json_add_object(cases, NULL);
            json_add_string(entry, "name", graded->name);
            json_add_string(entry, "native", grade_names[graded->grades[ALONE]]);
            json_add_string(entry, "exact", grade_names[graded->grades[WITH_EXACT]]);
        }
    }
    json_write(out, root, true);
    fputc('\n', out);
}

static int run(const struct arguments *arguments)
{
    static const char *const format_names[] = {"text", "json"};
    static const struct checkup candidates[] = {
        {API_D3D12, false}, {API_D3D10, true}, {API_D3D11, true}, {API_D3D12, true}};
    const char *const *values = arguments->values;
    const char *proton = proton_folder();
    int as_json = 0, api = -1;
    FILE *out = NULL;
    if (!cli_format(values[FLAG_FORMAT], values[FLAG_OUTPUT], format_names, COUNT_OF(format_names),
                    &as_json) ||
        !cli_choice("--api", values[FLAG_API], api_names, API_COUNT, &api) ||
        (proton && !proton_check(proton)) || !(out = output_open(values[FLAG_OUTPUT])))
        return EXIT_USAGE;

    struct checkups checkups = {0};
    bool any_ran = false, any_wrong = false;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (api >= 0 && (int)candidates[i].api != api)
            continue;
        struct checkup *checkup = ARRAY_ADD(&checkups);
        *checkup = candidates[i];
        if (checkup->under_wine && checkup->api == API_D3D12)
            checkup->proton = proton;
        checkup_run(checkup);
        any_ran |= !checkup->obstacle;
        /* A runtime that was asked for by name has to work. */
        any_wrong |=
            checkup->obstacle ? checkup->proton != NULL : failures_of(checkup, WITH_EXACT) > 0;
    }
    (as_json ? print_json : print_text)(out, &checkups);
    ARRAY_EACH(checkup, &checkups)
        checkup_free(checkup);
    free(checkups.items);
    return output_close(out, any_ran && !any_wrong ? EXIT_SUCCESS : EXIT_FINDINGS);
}

const struct subcommand doctor_command = {
    .name = "doctor",
    .operands = "",
    .summary = "find the runtimes here, and test what each gets wrong",
    .details = "Runs a conformance suite on vkd3d and on Wine's Direct3D 10, 11 and 12, alone and "
               "with the exact backend, "
               "and names the package for whatever is missing. It exits with 1 if no runtime "
               "works, or a case is still wrong. With " PROTON_VARIABLE
               "=FOLDER it tests the DLLs of vkd3d-proton in that folder in place of Wine's "
               "Direct3D 12, and changes no Wine prefix.",
    .flags = flags,
    .run = run,
};
