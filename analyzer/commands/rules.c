#include "analyzer/cli.h"
#include "analyzer/formats/json.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/output.h"

enum {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_MARKDOWN
};

static const struct flag flags[] = {{"format", 0, "FORMAT", "text (default), json or markdown"},
                                    {NULL}};

/* As in "error 731", or "-" where the rule does not apply. The caller frees it. */
static char *describe_use(enum rule rule, enum api api)
{
    struct rule_use use = rule_use(rule, api);
    if (use.severity == LEVEL_NONE)
        return mem_string("-");
    return use.message_id ? text_format("%s %d", severity_names[use.severity], use.message_id)
                          : mem_string(severity_names[use.severity]);
}

static void print_list(void)
{
    struct text_table table = {1 + API_COUNT, 1 + API_COUNT};
    table_add(&table, "Rule");
    for (enum api api = 0; api < API_COUNT; api++)
        table_add(&table, "Direct3D %d", 10 + api);
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        table_add(&table, "%s", rule_table[rule].name);
        for (enum api api = 0; api < API_COUNT; api++) {
            char *use = describe_use(rule, api);
            table_add(&table, "%s%s", use,
                      api == API_D3D12 && rule_table[rule].fails_close ? ", fails Close" : "");
            free(use);
        }
    }
    table_print(stdout, &table);
    puts("\nNumbers are Microsoft's message ids. `predscope rules RULE` explains one.");
}

static void print_rule(enum rule rule)
{
    enum {
        INDENT = 14
    };
    const struct rule_info *info = &rule_table[rule];
    print_labelled(stdout, BOLD, "Rule", INDENT, "%s", info->name);
    print_labelled(stdout, BOLD, "Fires when", INDENT, "%s", info->explanation);
    if (info->fails_close)
        print_labelled(stdout, BOLD, "Close fails", INDENT, "%s",
                       info->close_proviso ? info->close_proviso : "always");
    print_labelled(stdout, BOLD, "Cure", INDENT, "%s", info->cure);
    for (enum api api = 0; api < API_COUNT; api++) {
        char *use = describe_use(rule, api), *label = text_format("Direct3D %d", 10 + api);
        if (rule_use(rule, api).severity != LEVEL_NONE)
            print_labelled(stdout, BOLD, label, INDENT, "%s", use);
        free(label);
        free(use);
    }
}

static void print_markdown(enum rule first, enum rule end)
{
    puts("| Rule | 10 | 11 | 12 | Fires when | Cure |\n| --- | --- | --- | --- | --- | --- |");
    for (enum rule rule = first; rule < end; rule++) {
        printf("| `%s` |", rule_table[rule].name);
        for (enum api api = 0; api < API_COUNT; api++) {
            char *use = describe_use(rule, api);
            printf(" %s%s |", use,
                   api == API_D3D12 && rule_table[rule].fails_close ? ", Close" : "");
            free(use);
        }
        printf(" %s | %s |\n", rule_table[rule].explanation, rule_table[rule].cure);
    }
}

static void print_json(enum rule first, enum rule end)
{
    cJSON *root = json_document("predscope-rules"), *rules = json_add_array(root, "rules");
    for (enum rule rule = first; rule < end; rule++) {
        cJSON *object = json_add_object(rules, NULL);
        json_add_string(object, "name", rule_table[rule].name);
        json_add_string(object, "explanation", rule_table[rule].explanation);
        json_add_string(object, "cure", rule_table[rule].cure);
        json_add_bool(object, "fails_close", rule_table[rule].fails_close);
        cJSON *apis = json_add_object(object, "apis");
        for (enum api api = 0; api < API_COUNT; api++) {
            struct rule_use use = rule_use(rule, api);
            if (use.severity == LEVEL_NONE)
                continue;
            cJSON *entry = json_add_object(apis, api_names[api]);
            json_add_string(entry, "severity", severity_names[use.severity]);
            json_add_count_if(entry, "message_id", use.message_id, (uint64_t)use.message_id);
        }
    }
    json_write(stdout, root, true);
    putchar('\n');
}

static int run(const struct arguments *arguments)
{
    static const char *const format_names[] = {"text", "json", "markdown"};
    const char *name = arguments->operands[0];
    enum rule first = name ? rule_find(name) : 0, end = name ? first + 1 : RULE_COUNT;
    int format = FORMAT_TEXT;
    if (!cli_choice("--format", arguments->values[0], format_names, COUNT_OF(format_names),
                    &format))
        return EXIT_USAGE;
    if (name && first == RULE_NONE) {
        os_complain("there is no rule \"%s\"; did you mean \"%s\"?", name, rule_nearest(name));
        return EXIT_USAGE;
    }
    if (!output_open(NULL))
        return EXIT_USAGE;
    if (format == FORMAT_JSON)
        print_json(first, end);
    else if (format == FORMAT_MARKDOWN)
        print_markdown(first, end);
    else if (name)
        print_rule(first);
    else
        print_list();
    return output_close(stdout, EXIT_SUCCESS);
}

const struct subcommand rules_command = {
    .name = "rules",
    .operands = "[RULE]",
    .summary = "list the validation rules, or explain one",
    .details = "Lists the rules with their severity and message id under each API, or explains one "
               "and gives its cure.",
    .flags = flags,
    .max_operands = 1,
    .run = run,
};
