#include "capture/diagnostic.h"

enum {
    STACK_LINE_WIDTH = 100
};

void stack_add(struct stack *stack, const char *function, const char *file, int line)
{
    *ARRAY_ADD(stack) = (struct place){
        mem_string(function ? function : "?"),
        file ? mem_string(file) : NULL,
        file ? line : 0,
    };
}

void stack_free(struct stack *stack)
{
    ARRAY_EACH(place, stack) {
        free(place->function);
        free(place->file);
        free(place->address);
    }
    free(stack->items);
    *stack = (struct stack){0};
}

static void add_place(struct text *out, const struct place *place)
{
    text_add_printable(out, place->function);
    if (place->file) {
        text_add(out, " (");
        text_add_printable(out, text_file_name(place->file));
        text_add_format(out, ":%d)", place->line);
    }
}

void stack_add_whereabouts(struct text *out, const struct stack *stack)
{
    if (stack->count) {
        text_add(out, " in ");
        add_place(out, &stack->items[0]);
    }
}

size_t message_statement_length(const char *text)
{
    size_t length = 0;
    for (bool in_name = false; text[length]; length++) {
        in_name ^= text[length] == '"';
        if (!in_name && text_starts_with(text + length, DETAILS))
            break;
    }
    return length;
}

/* All of it, since one message does not show where the wrappers end. */
static void add_callers(struct text *out, const struct stack *stack)
{
    size_t line_start = out->count;
    ARRAY_EACH(place, stack) {
        struct text frame = {0};
        add_place(&frame, place);
        if (place > stack->items && out->count - line_start + frame.count > STACK_LINE_WIDTH) {
            line_start = out->count + 1;
            text_add(out, "\n     ");
        }
        text_add(out, place > stack->items ? " <- " : "    ");
        text_add_bytes(out, frame.items, frame.count);
        free(frame.items);
    }
    if (stack->count)
        text_add(out, "\n");
}

static bool fails_close(enum rule rule, const char *text)
{
    return rule_always_fails_close(rule) &&
           !strstr(text + message_statement_length(text), DETAIL_CLOSE_SPARED);
}

void diagnostic_format(struct text *out, const struct diagnostic *diagnostic)
{
    const struct stack *stack = diagnostic->stack;
    struct text line = {0};
    if (stack->count && diagnostic->file)
        text_add_format(&line, "%s:%d", diagnostic->file, stack->items[diagnostic->depth].line);
    else
        text_add(&line, stack->count ? stack->items[diagnostic->depth].function : "predscope");
    text_add_format(&line, ": %s: %s [%s]", diagnostic->severity, diagnostic->text,
                    diagnostic->rule);
    text_add_printable(out, line.items);
    text_add(out, "\n");
    free(line.items);

    enum rule rule = rule_find(diagnostic->rule);
    if (rule != RULE_NONE)
        text_add_format(out, "    %s%s\n", rule_table[rule].cure,
                        fails_close(rule, diagnostic->text) ? " " DETAIL_CLOSE_FAILS "." : "");
    add_callers(out, stack);
    if (diagnostic->note)
        text_add_format(out, "    %s\n", diagnostic->note);
}
