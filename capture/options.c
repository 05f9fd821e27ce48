#include "capture/options.h"

#include "base/os.h"

const char *const predication_names[PREDICATION_COUNT] = {"exact", "native", "off"};
const char *const hints_names[HINTS_COUNT] = {"ready", "wait", "ignore", "distance"};
const char *const audit_names[AUDIT_COUNT] = {"off", "predicated", "all"};
const char *const option_variables[OPTION_COUNT] = {
    OUTPUT_VARIABLE,           "PREDSCOPE_PREDICATION", "PREDSCOPE_HINTS",
    "PREDSCOPE_HINT_DISTANCE", "PREDSCOPE_TIMING",      "PREDSCOPE_AUDIT",
    "PREDSCOPE_AUDIT_RATE",    "PREDSCOPE_AUDIT_SEED",  "PREDSCOPE_FAIL_ON",
    "PREDSCOPE_BREAK",         "PREDSCOPE_SYMBOL_PATH",
};

_Static_assert(RULE_COUNT <= 64, "break_rules needs more bits");

/* Even indices mean no, odd ones yes. */
static const char *const switch_names[] = {"0", "1", "off", "on", "false", "true", "no", "yes"};

const char *options_passed_variable(size_t index)
{
    static const char *const others[PASSED_VARIABLE_COUNT - OPTION_COUNT] = {
        RUN_VARIABLE, OWN_RUN_VARIABLE, COMMAND_VARIABLE};
    return index < OPTION_COUNT ? option_variables[index] : others[index - OPTION_COUNT];
}

int options_choose(const char *label, const char *value, const char *const *names, int count)
{
    int index = text_index_of(value, names, (size_t)count);
    if (index >= 0)
        return index;
    struct text choices = {0};
    for (int i = 0; i < count; i++)
        text_add_format(&choices, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", names[i]);
    os_complain("%s cannot be \"%s\": choose %s", label, value, choices.items);
    free(choices.items);
    return -1;
}

static bool add_break(struct options *options, const char *label, const char *word)
{
    int severity = text_index_of(word, severity_names, LEVEL_COUNT);
    int yes = text_index_of(word, switch_names, COUNT_OF(switch_names));
    enum rule rule = rule_find(word);
    if (severity >= 0)
        options->break_severity = (enum severity)severity;
    else if (yes >= 0)
        options->break_severity = yes % 2 ? LEVEL_ERROR : LEVEL_NONE;
    else if (rule != RULE_NONE)
        options->break_rules |= (uint64_t)1 << rule;
    else if (rule_nearest(word))
        os_complain("%s cannot be \"%s\": did you mean %s?", label, word, rule_nearest(word));
    else
        os_complain("%s cannot be \"%s\": give error, warning or one of predscope rules", label,
                    word);
    return severity >= 0 || yes >= 0 || rule != RULE_NONE;
}

static bool set_breaks(struct options *options, const char *label, const char *list)
{
    bool valid = true;
    options->break_severity = LEVEL_NONE;
    options->break_rules = 0;
    while (valid && *(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        char *word = text_from_units(list, 1, length);
        valid = add_break(options, label, word);
        free(word);
        list += length;
    }
    return valid;
}

/* Moves past the digits. Gives false if there are none, or too many. The program may have set a
 * locale, so the C library reads no number for us. */
static bool read_digits(const char **text, uint64_t *number)
{
    const char *start = *text;
    for (*number = 0; **text >= '0' && **text <= '9' && *number <= UINT32_MAX; ++*text)
        *number = *number * 10 + (uint64_t)(**text - '0');
    return *text != start && *number <= UINT32_MAX;
}

static bool set_number(uint32_t *option, const char *label, const char *text, const char *wanted)
{
    uint64_t number;
    const char *rest = text;
    if (!read_digits(&rest, &number) || *rest) {
        os_complain("%s cannot be \"%s\": give %s", label, text, wanted);
        return false;
    }
    *option = (uint32_t)number;
    return true;
}

/* Reads 0.25, 25% or 1/4. Gives 0 for anything else. */
static double share_of(const char *text)
{
    uint64_t number = 0;
    if (*text != '.' && !read_digits(&text, &number))
        return 0;
    double share = (double)number, place = 1;
    if (*text == '.')
        for (text++; *text >= '0' && *text <= '9'; text++)
            share += (*text - '0') * (place /= 10);
    if (*text == '/') {
        text++;
        return read_digits(&text, &number) && number && !*text ? share / (double)number : 0;
    }
    return !*text ? share : strcmp(text, "%") == 0 ? share / 100 : 0;
}

static bool set_audit_rate(struct options *options, const char *label, const char *text)
{
    double rate = share_of(text) * MILLION + 0.5;
    if (rate < 1 || rate >= MILLION + 1) {
        os_complain("%s cannot be \"%s\": give a share of the frames from 0.000001 to 1, such as "
                    "1/8, 0.05 or 25%%",
                    label, text);
        return false;
    }
    options->audit_rate = (uint32_t)rate;
    return true;
}

static bool set_audit(struct options *options, const char *label, const char *text)
{
    int yes = text_index_of(text, switch_names, COUNT_OF(switch_names));
    int scope = yes >= 0 ? yes % 2 : options_choose(label, text, audit_names, AUDIT_COUNT);
    if (scope >= 0)
        options->audit = (enum audit)scope;
    return scope >= 0;
}

bool options_set(struct options *options, enum option_id id, const char *label, const char *value)
{
    int index = 0;
    switch (id) {
    case OPTION_OUTPUT:
        free(options->output);
        options->output = mem_string(value);
        break;
    case OPTION_SYMBOL_PATH:
        free(options->symbol_path);
        options->symbol_path = mem_string(value);
        break;
    case OPTION_PREDICATION:
        if ((index = options_choose(label, value, predication_names, PREDICATION_COUNT)) >= 0)
            options->predication = (enum predication)index;
        break;
    case OPTION_HINTS:
        if ((index = options_choose(label, value, hints_names, HINTS_COUNT)) >= 0)
            options->hints = (enum hints)index;
        break;
    case OPTION_HINT_DISTANCE:
        return set_number(&options->hint_distance, label, value,
                          "a number of draws, such as " DEFAULT_HINT_DISTANCE_TEXT);
    case OPTION_AUDIT:
        return set_audit(options, label, value);
    case OPTION_AUDIT_RATE:
        return set_audit_rate(options, label, value);
    case OPTION_AUDIT_SEED:
        return set_number(&options->audit_seed, label, value, "a whole number below 4294967296");
    case OPTION_TIMING:
        if ((index = options_choose(label, value, switch_names, COUNT_OF(switch_names))) >= 0)
            options->timing = index % 2;
        break;
    case OPTION_FAIL_ON:
        if ((index = options_choose(label, value, severity_names, LEVEL_COUNT)) >= 0)
            options->fail_on = (enum severity)index;
        break;
    default:
        return set_breaks(options, label, value);
    }
    return index >= 0;
}

bool options_reconcile(struct options *options)
{
    options->timing |= options->audit != AUDIT_OFF;
    if (options->audit == AUDIT_OFF || options->predication != PREDICATION_NATIVE)
        return true;
    os_complain("--audit cannot go with --predication=native, which leaves it to the runtime what "
                "runs");
    options->audit = AUDIT_OFF;
    return false;
}

bool options_read_variables(struct options *options, char *(*variable)(const char *name))
{
    bool valid = true;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        char *value = variable(option_variables[id]);
        if (value && !options_set(options, id, option_variables[id], value))
            valid = false;
        free(value);
    }
    return options_reconcile(options) && valid;
}

bool options_break_on(const struct options *options, enum rule rule, enum severity severity)
{
    return (options->break_rules >> rule & 1) ||
           (options->break_severity != LEVEL_NONE && severity >= options->break_severity);
}
