#include "analyzer/cli.h"

#include <ctype.h>
#include <errno.h>

#include "analyzer/formats/terminal.h"
#include "analyzer/output.h"
#include "capture/options.h"

static bool needs_value(const struct flag *flag)
{
    return flag->value_name && *flag->value_name != '[';
}

static void print_help(const struct subcommand *command)
{
    enum {
        HELP_COLUMN = 28
    };
    printf("Usage: predscope %s [OPTION...]%s%s\n\n", command->name, *command->operands ? " " : "",
           command->operands);
    print_wrapped(stdout, 0, 0, command->details);
    puts("\nOptions:");
    for (const struct flag *flag = command->flags; flag->name; flag++) {
        int width = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");
        width += printf("--%s%s%s", flag->name, needs_value(flag) ? "=" : "",
                        flag->value_name ? flag->value_name : "");
        print_wrapped(stdout, width, HELP_COLUMN, flag->help);
    }
    print_wrapped(stdout, printf("  -h, --help"), HELP_COLUMN, "show this help");
}

/* Finds the flag that a word names. `value` is set if the word holds that too. */
static const struct flag *find_flag(const struct flag *flags, const char *word, const char **value)
{
    size_t length = strcspn(word + 2, "=");
    for (const struct flag *flag = flags; flag->name; flag++) {
        if (word[1] == flag->letter) {
            *value = word[2] ? word + 2 : NULL;
            return flag;
        }
        /* A plural may be given as its singular, as in --frame=7. */
        if (word[1] == '-' && strncmp(word + 2, flag->name, length) == 0 &&
            (!flag->name[length] || strcmp(flag->name + length, "s") == 0)) {
            *value = word[2 + length] ? word + 3 + length : NULL;
            return flag;
        }
    }
    return NULL;
}

/* Reads the option at words[*at], and moves past its value. */
static bool read_option(const struct subcommand *command, struct arguments *arguments, char **words,
                        int *at)
{
    const char *word = words[*at], *value = NULL;
    const struct flag *flag = find_flag(command->flags, word, &value);
    if (!flag) {
        os_complain("%s has no option %s; see predscope %s --help", command->name, word,
                    command->name);
        return false;
    }
    if (needs_value(flag) && !value && words[*at + 1] && strcmp(words[*at + 1], "--") != 0)
        value = words[++*at];
    if (value ? !flag->value_name || !*value : needs_value(flag)) {
        os_complain("--%s %s value", flag->name, flag->value_name ? "needs a" : "takes no");
        return false;
    }
    size_t index = (size_t)(flag - command->flags);
    if (value && text_ends_with(flag->value_name, ",...")) {
        struct text *list = &arguments->lists[index];
        text_add_format(list, "%s%s", list->count ? "," : "", value);
        value = list->items;
    }
    arguments->values[index] = value ? value : "1";
    return true;
}

static int parse_and_run(const struct subcommand *command, struct arguments *arguments, int count,
                         char **words)
{
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        const char *word = words[at];
        if (options_ended || word[0] != '-' || !word[1]) {
            words[arguments->count++] = words[at];
            options_ended |= command->takes_program;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_help(command);
            return EXIT_SUCCESS;
        } else if (!read_option(command, arguments, words, &at)) {
            return EXIT_USAGE;
        }
    }
    words[arguments->count] = NULL;
    if (arguments->count < command->min_operands || arguments->count > command->max_operands) {
        os_complain("too %s arguments; usage: predscope %s [OPTION...] %s",
                    arguments->count < command->min_operands ? "few" : "many", command->name,
                    command->operands);
        return EXIT_USAGE;
    }
    return command->run(arguments);
}

int cli_dispatch(const struct subcommand *command, int count, char **words)
{
    struct arguments arguments = {.operands = words};
    output_spare(getenv(SUPPRESSIONS_VARIABLE));
    int status = parse_and_run(command, &arguments, count, words);
    for (size_t i = 0; i < MAX_FLAGS; i++)
        free(arguments.lists[i].items);
    return status;
}

bool cli_choice(const char *label, const char *value, const char *const *names, int count, int *out)
{
    int index = value ? options_choose(label, value, names, count) : 0;
    if (value && index >= 0)
        *out = index;
    return index >= 0;
}

bool cli_number(const char *label, const char *value, uint64_t *out)
{
    if (!value)
        return true;
    char *end;
    errno = 0;
    *out = strtoull(value, &end, 10);
    if (isdigit((unsigned char)*value) && !*end && !errno)
        return true;
    os_complain("%s needs a whole number, not \"%s\"", label, value);
    return false;
}

bool cli_format(const char *value, const char *path, const char *const *names, int count, int *out)
{
    static const char *const endings[][2] = {
        {".html", "html"},        {".htm", "html"},    {".sarif", "sarif"},
        {".sarif.json", "sarif"}, {".json", "json"},   {".xml", "junit"},
        {".csv", "csv"},          {".jsonl", "jsonl"}, {".ndjson", "jsonl"},
    };
    for (size_t i = 0; path && !value && i < COUNT_OF(endings); i++) {
        size_t stem = strlen(path) - min_u64(strlen(path), strlen(endings[i][0]));
        if (strcasecmp(path + stem, endings[i][0]) == 0 &&
            text_index_of(endings[i][1], names, (size_t)count) >= 0)
            value = endings[i][1];
    }
    return cli_choice("--format", value, names, count, out);
}

const char *cli_value_or_variable(const char *value, const char *variable)
{
    value = value ? value : getenv(variable);
    return value && *value ? value : NULL;
}

char *cli_shell_word(const char *word)
{
    struct text text = {0};
    text_add_shell_word(&text, word);
    return text_finish(&text);
}
