#include "layer/messages.h"

#include "base/map.h"
#include "base/os.h"
#include "capture/journal.h"
#include "layer/platform.h"
#include "layer/session.h"
#include "layer/sites.h"

enum {
    TIMES_PRINTED = 3
};

/* Counts by rule and site, not by text: a loop that breaks a rule with a new offset each time is
 * still one mistake. */
static enum message_display display_for(enum rule rule, uint32_t site)
{
    static struct os_mutex mutex;
    static struct map counts;
    uint64_t key = (uint64_t)site << 8 | rule;
    os_lock(&mutex);
    uint64_t count = map_get(&counts, key) + 1;
    map_put(&counts, key, count);
    os_unlock(&mutex);
    return count < TIMES_PRINTED    ? DISPLAY_PRINT
           : count == TIMES_PRINTED ? DISPLAY_PRINT_LAST
                                    : DISPLAY_COUNT_ONLY;
}

static void print_without_symbols(const struct message_record *record, enum severity severity,
                                  const char *text)
{
    struct stack stack = {0};
    struct text out = {0};
    site_describe(record->site, &stack);
    diagnostic_format(&out,
                      &(struct diagnostic){
                          .rule = rule_table[record->rule].name,
                          .severity = severity_names[severity],
                          .text = text,
                          .stack = &stack,
                          .note = record->display == DISPLAY_PRINT_LAST ? NOTE_LAST_REPEAT : NULL,
                      });
    os_write_stderr(out.items);
    free(out.items);
    stack_free(&stack);
}

static void append_to_journal(const struct message_record *record, uint32_t earlier_site,
                              const struct text *text)
{
    const struct linked_message_record linked = {*record, earlier_site};
    site_publish(record->site);
    site_publish(earlier_site);
    if (earlier_site)
        journal_append(RECORD_LINKED_MESSAGE, &linked, sizeof(linked), text->items, text->count);
    else
        journal_append(RECORD_MESSAGE, record, sizeof(*record), text->items, text->count);
}

/* For the copies of a message that do not pass through the writer, which has the symbols. */
static void add_module_and_offset(struct text *text, uint32_t site)
{
    struct stack stack = {0};
    site_describe(site, &stack);
    stack_add_whereabouts(text, &stack);
    stack_free(&stack);
}

static struct message_record record_of(struct call_info call, enum rule rule, uint32_t id,
                                       bool is_denied)
{
    struct frame_stamp now = session_frame();
    return (struct message_record){
        .site = call.site,
        .message_id = id,
        .api = call.api,
        .rule = rule,
        .display = is_denied ? DISPLAY_COUNT_ONLY : display_for(rule, call.site),
        .flags = MESSAGE_HAS_FRAME | (now.presents ? MESSAGE_COUNTS_PRESENTS : 0) |
                 (is_denied ? MESSAGE_IS_DENIED : 0),
        .frame = now.presents ? now.presents : now.submissions,
    };
}

void message_report(struct call_info call, enum rule rule, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&text, format, arguments);
    va_end(arguments);
    if (call.detail)
        text_add_format(&text, DETAILS "%s", call.detail);
    if (call.earlier.site)
        text_add_format(&text, DETAILS_SEE "%s", call.earlier.method);

    struct rule_use use = rule_use(rule, call.api);
    uint32_t id = (uint32_t)(call.message_id ? call.message_id : use.message_id);
    bool is_creation = rule == RULE_NOT_A_PREDICATE || rule == RULE_HINT_NOT_ALLOWED;
    uint32_t category = is_creation ? STORED_STATE_CREATION : STORED_EXECUTION,
             level = use.severity == LEVEL_ERROR ? STORED_ERROR : STORED_WARNING;
    struct message_record record = record_of(
        call, rule, id, call.store && message_store_denies(call.store, category, level, id));
    append_to_journal(&record, call.earlier.site, &text);
    if (call.earlier.site)
        add_module_and_offset(&text, call.earlier.site);
    /* The writer has the symbols, so it does the printing. Waiting for it keeps the message in
     * order with the program's own output, and ahead of a crash. */
    if (record.display != DISPLAY_COUNT_ONLY && !journal_await_printing())
        print_without_symbols(&record, use.severity, text.items);

    bool breaks = options_break_on(session_options(), rule, use.severity);
    if (call.store) {
        text_add_format(&text, " [%s]", rule_table[rule].name);
        breaks |= message_store_add(call.store, category, level, id, text.items);
    }
    free(text.items);
    if (breaks)
        platform_break();
}
