#include "capture/options.h"

#include "base/os.h"

const char *const predication_names[PREDICATION_COUNT] = {"exact", "native", "off"};
const char *const hints_names[HINTS_COUNT] = {"ready", "wait", "ignore", "distance"};
const char *const option_variables[OPTION_COUNT] = {
    OUTPUT_VARIABLE,    "PREDSCOPE_PREDICATION", "PREDSCOPE_HINTS", "PREDSCOPE_HINT_DISTANCE",
    "PREDSCOPE_TIMING", "PREDSCOPE_FAIL_ON",     "PREDSCOPE_BREAK", "PREDSCOPE_SYMBOL_PATH",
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

static bool set_hint_distance(struct options *options, const char *label, const char *text)
{
    uint64_t draws = 0;
    const char *digit = text;
    for (; *digit >= '0' && *digit <= '9' && draws <= UINT32_MAX; digit++)
        draws = draws * 10 + (uint64_t)(*digit - '0');
    if (digit == text || *digit || draws > UINT32_MAX) {
        os_complain("%s cannot be \"%s\": give a number of draws, such as %d", label, text,
                    DEFAULT_HINT_DISTANCE);
        return false;
    }
    options->hint_distance = (uint32_t)draws;
    return true;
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
        return set_hint_distance(options, label, value);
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

bool options_read_variables(struct options *options, char *(*variable)(const char *name))
{
    bool valid = true;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        char *value = variable(option_variables[id]);
        if (value && !options_set(options, id, option_variables[id], value))
            valid = false;
        free(value);
    }
    return valid;
}

bool options_break_on(const struct options *options, enum rule rule, enum severity severity)
{
    return (options->break_rules >> rule & 1) ||
           (options->break_severity != LEVEL_NONE && severity >= options->break_severity);
}
