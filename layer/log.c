#include "layer/log.h"

#include <inttypes.h>
#include <stdio.h>

#include "capture/journal.h"
#include "layer/messages.h"
#include "layer/names.h"
#include "layer/platform.h"
#include "layer/sites.h"

static void report_deviation(enum api api, const struct command_record *command,
                             struct message_store *store)
{
    bool ran = verdict_outcome(command->verdict) == OUTCOME_EXECUTED;
    message_report((struct call_info){.api = api, .site = command->site, .store = store},
                   RULE_RUNTIME_DEVIATES, "%s: the runtime %s a command that Direct3D %s",
                   command_table[command->command].name, ran ? "ran" : "skipped",
                   ran ? "skips" : "runs");
}

static void report_gated_proxy(const struct finished_region *region, struct message_store *store)
{
    const struct region_record *head = &region->head;
    message_report((struct call_info){.api = head->api,
                                      .site = region->gated_proxy->site,
                                      .store = store,
                                      .earlier = {"SetPredication", head->set_site}},
                   RULE_PREDICATE_GATES_OWN_QUERY,
                   "%s: offset %" PRIu64 " of %s skips the proxy of the query that feeds it",
                   command_table[region->gated_proxy->command].name, head->offset,
                   name_quote_id(head->object).text);
}

static void append_audited(const struct finished_region *region, const struct region_record *head,
                           size_t first, size_t count)
{
    struct audited_command *tail = mem_zeroed(count, sizeof(*tail));
    for (size_t i = 0; i < count; i++)
        tail[i] = (struct audited_command){region->commands[first + i], region->audits[first + i]};
    journal_append(region->is_unpredicated ? RECORD_UNPREDICATED_DRAWS : RECORD_AUDITED_REGION,
                   head, sizeof(*head), tail, count * sizeof(*tail));
    free(tail);
}

void log_region(const struct finished_region *region, struct message_store *store)
{
    struct region_record head = region->head;
    site_publish(head.set_site);
    site_publish(head.query_site);
    for (size_t i = 0; i < region->count; i++)
        site_publish(region->commands[i].site);

    size_t most = region->audits ? MAX_AUDITED_COMMANDS : MAX_REGION_COMMANDS;
    for (size_t first = 0; first < region->count; first += most) {
        size_t count = min_u64(region->count - first, most);
        if (region->audits)
            append_audited(region, &head, first, count);
        else
            journal_append(RECORD_REGION, &head, sizeof(head), region->commands + first,
                           count * sizeof(*region->commands));
        head.query_ns = head.wait_ns = 0;
    }
    /* Direct3D lets a hint's commands run, so there it is no deviation. */
    for (size_t i = 0; i < region->count && !head.hint; i++)
        if (verdict_reason(region->commands[i].verdict) == REASON_RUNTIME)
            report_deviation(head.api, &region->commands[i], store);
    if (region->gated_proxy)
        report_gated_proxy(region, store);
}

void log_driver(enum api api, const char *runtime, const char *driver, bool is_software)
{
    static const char *const software[] = {"llvmpipe", "softpipe", "SwiftShader"};
    struct driver_record record = {.api = api, .is_software = is_software};
    const char *wine = platform_wine_version();
    snprintf(record.runtime, sizeof(record.runtime), "%s%s%s", runtime, wine ? " on Wine " : "",
             wine ? wine : "");
    snprintf(record.driver, sizeof(record.driver), "%s", driver);
    for (size_t i = 0; i < COUNT_OF(software); i++)
        record.is_software |= strstr(driver, software[i]) != NULL;
    journal_append(RECORD_DRIVER, &record, sizeof(record), NULL, 0);
}

void log_frame_time(const struct frame_time_record *record)
{
    journal_append(RECORD_FRAME_TIME, record, sizeof(*record), NULL, 0);
}

void log_habit(enum api api, enum habit habit, uint32_t site, uint64_t calls, uint64_t cpu_ns)
{
    struct habit_record record = {
        .calls = calls, .cpu_ns = cpu_ns, .site = site, .api = api, .habit = habit};
    site_publish(site);
    journal_append(RECORD_HABIT, &record, sizeof(record), NULL, 0);
}
