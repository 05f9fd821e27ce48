#include <ctype.h>

#include "analyzer/cli.h"
#include "analyzer/formats/advice_words.h"
#include "analyzer/formats/json.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/output.h"

enum {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_MARKDOWN
};

enum {
    INDENT = 14
};

struct choice {
    bool rules[RULE_COUNT], advice[ADVICE_KINDS];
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
    table = (struct text_table){2, 2};
    table_add(&table, "Advice");
    table_add(&table, "Says");
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        table_add(&table, "%s", advice_names[kind]);
        table_add(&table, "%s", advice_title(&(struct advice){kind}));
    }
    putchar('\n');
    table_print(stdout, &table);
    puts("\nNumbers are Microsoft's message ids. `predscope rules NAME` explains any of these.");
}

static void print_rule(enum rule rule)
{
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

static void print_explanations(const struct choice *choice)
{
    size_t printed = 0;
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        if (choice->rules[rule]) {
            fputs(printed++ ? "\n" : "", stdout);
            print_rule(rule);
        }
    }
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        if (choice->advice[kind]) {
            print_labelled(stdout, BOLD, "Advice", INDENT, "%s", advice_names[kind]);
            print_labelled(stdout, BOLD, "Given when", INDENT, "%s", advice_kind_explanation(kind));
            print_labelled(stdout, BOLD, "Cure", INDENT, "%s", advice_kind_cure(kind));
        }
    }
}

static void print_markdown(const struct choice *choice)
{
    puts("| Rule | 10 | 11 | 12 | Fires when | Cure |\n| --- | --- | --- | --- | --- | --- |");
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        if (!choice->rules[rule])
            continue;
        printf("| `%s` |", rule_table[rule].name);
        for (enum api api = 0; api < API_COUNT; api++) {
            char *use = describe_use(rule, api);
            printf(" %s%s |", use,
                   api == API_D3D12 && rule_table[rule].fails_close ? ", Close" : "");
            free(use);
        }
        printf(" %s | %s |\n", rule_table[rule].explanation, rule_table[rule].cure);
    }
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++)
        if (choice->advice[kind])
            printf("| `%s` | | | | %s | %s |\n", advice_names[kind], advice_kind_explanation(kind),
                   advice_kind_cure(kind));
}

static void print_json(const struct choice *choice)
{
    cJSON *root = json_document("predscope-rules"), *rules = json_add_array(root, "rules");
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        if (!choice->rules[rule])
            continue;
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
    cJSON *kinds = json_add_array(root, "advice");
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        if (!choice->advice[kind])
            continue;
        cJSON *object = json_add_object(kinds, NULL);
        json_add_string(object, "name", advice_names[kind]);
        json_add_string(object, "explanation", advice_kind_explanation(kind));
        json_add_string(object, "cure", advice_kind_cure(kind));
    }
    json_write(stdout, root, true);
    putchar('\n');
}

static void complain_of_name(const char *name)
{
    const char *names[RULE_COUNT + ADVICE_KINDS];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        names[i] = i < RULE_COUNT ? rule_table[i].name : advice_names[i - RULE_COUNT];
    const char *nearest = name_nearest(name, names, COUNT_OF(names));
    if (nearest)
        os_complain("there is no rule \"%s\"; did you mean \"%s\"?", name, nearest);
    else
        os_complain("there is no rule, advice or message id \"%s\"; predscope rules lists them",
                    name);
}

/* Microsoft's debug layer prints an id as #731. */
static bool choose(struct choice *choice, const char *name)
{
    const char *digits = name + (*name == '#');
    char *end;
    uint64_t id = strtoull(digits, &end, 10);
    int kind = text_index_of(name, advice_names, ADVICE_KINDS);
    bool found = kind >= 0;
    if (found)
        choice->advice[kind] = true;
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        found |= choice->rules[rule] =
            rule == rule_find(name) ||
            (isdigit((unsigned char)*digits) && !*end && rule_has_id(rule, id));
    if (!found)
        complain_of_name(name);
    return found;
}

static int run(const struct arguments *arguments)
{
    static const char *const format_names[] = {"text", "json", "markdown"};
    const char *name = arguments->operands[0];
    struct choice choice = {0};
    int format = FORMAT_TEXT;
    if (!cli_choice("--format", arguments->values[0], format_names, COUNT_OF(format_names),
                    &format) ||
        (name && !choose(&choice, name)) || !output_open(NULL))
        return EXIT_USAGE;
    if (!name) {
        memset(choice.rules, true, sizeof(choice.rules));
        memset(choice.advice, format == FORMAT_JSON, sizeof(choice.advice));
    }
    if (format == FORMAT_JSON)
        print_json(&choice);
    else if (format == FORMAT_MARKDOWN)
        print_markdown(&choice);
    else if (name)
        print_explanations(&choice);
    else
        print_list();
    return output_close(stdout, EXIT_SUCCESS);
}

const struct subcommand rules_command = {
    .name = "rules",
    .operands = "[NAME | ID]",
    .summary = "list the validation rules, or explain one",
    .details = "Lists the rules with their severity and message id under each API, and the kinds "
               "of advice. Or explains one "
               "of those, or the rules behind one of Microsoft's ids, and gives the cure.",
    .flags = flags,
    .max_operands = 1,
    .run = run,
};
