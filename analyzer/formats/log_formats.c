#include "analyzer/formats/log_formats.h"

#include <inttypes.h>

#include "analyzer/formats/figures.h"
#include "analyzer/formats/json.h"

/* Text, a number, or with neither, NULL. */
struct field {
    const char *name, *text;
    bool is_number;
    uint64_t number;
};

struct fields {
    struct field items[28];
};

static struct field amount_field(const struct row *row, enum unit unit)
{
    bool own = row->call->unit == unit;
    return (struct field){unit_names[unit], NULL, !own || row->amount != AMOUNT_UNKNOWN,
                          own ? row->amount : 0};
}

static struct fields fields_of(const struct row *row)
{
    const struct call *call = row->call;
    const struct place *place = site_place(call->site);
    return (struct fields){{
        {"api", api_names[call->api]},
        {"frame", NULL, true, row->frame},
        {"command", command_table[call->command].name},
        {"predicate", call->predicate},
        {"hint", NULL, true, call->hint},
        {"expected", expected_names[verdict_expected(row->verdict)]},
        {"outcome", outcome_names[verdict_outcome(row->verdict)]},
        {"reason", reason_names[verdict_reason(row->verdict)]},
        amount_field(row, UNIT_VERTICES),
        amount_field(row, UNIT_THREAD_GROUPS),
        amount_field(row, UNIT_BYTES),
        {"function", place->function},
        {"file", place->file},
        {"line", NULL, place->file != NULL, (uint32_t)place->line},
        {"sequence", NULL, true, (uint64_t)row->id},
        {"process", NULL, true, (uint64_t)call->process->id},
        {"predicate_offset", NULL, true, call->offset},
        {"value", NULL, row->has_value, row->value},
        {"opens_region", NULL, true, row->verdict & VERDICT_OPENS_REGION},
        {"marker", call->marker},
        {"gpu_ns", NULL, row->timed, row->gpu_ns},
        {"query_ns", NULL, row->query_ns != 0, row->query_ns},
        {"wait_ns", NULL, row->wait_ns != 0, row->wait_ns},
        {"hint_distance", NULL, row->lead.boundary != BOUNDARY_UNKNOWN, row->lead.distance},
        {"hint_boundary", boundary_names[row->lead.boundary]},
        {"audited", NULL, true, row_is_audited(row)},
        {"audit_samples", NULL, row_is_audited(row), row->audit.samples},
        {"audit_ns", NULL, row_is_audited(row), row->audit.gpu_ns},
    }};
}

/* A spreadsheet takes a cell that begins with one of these for a formula, unless an apostrophe
 * comes first. */
static void write_csv_text(FILE *out, const char *text)
{
    char *printable = text_printable(text);
    char first = printable[strspn(printable, " ")];
    bool is_formula = first && strchr("=+-@", first),
         quoted = is_formula || strpbrk(printable, ",;\"");
    fprintf(out, "%s%s", quoted ? "\"" : "", is_formula ? "'" : "");
    for (const char *at = printable; *at; at++) {
        if (*at == '"')
            fputc('"', out);
        fputc(*at, out);
    }
    fputs(quoted ? "\"" : "", out);
    free(printable);
}

static void write_csv(FILE *out, const struct fields *fields, bool names)
{
    for (size_t i = 0; i < COUNT_OF(fields->items); i++) {
        const struct field *field = &fields->items[i];
        if (names || field->text)
            write_csv_text(out, names ? field->name : field->text);
        else if (field->is_number)
            fprintf(out, "%" PRIu64, field->number);
        fputc(i + 1 < COUNT_OF(fields->items) ? ',' : '\n', out);
    }
}

static void write_json(FILE *out, const struct fields *fields)
{
    cJSON *object = cJSON_CreateObject();
    for (const struct field *field = fields->items; field < fields->items + COUNT_OF(fields->items);
         field++) {
        if (field->is_number)
            json_add_count(object, field->name, field->number);
        else
            json_add_string(object, field->name, field->text);
    }
    json_write(out, object, false);
    fputc('\n', out);
}

#define TEXT_COLUMNS "%6s  %-8s  %-20s  %-14s  %-16s  %-5s  %-14s  %s"

/* The operation, in the words of its API. */
static const char *skip_condition(const struct call *call)
{
    if (call->api == API_D3D12)
        return call->skip_if_nonzero ? "NOT_EQUAL_ZERO" : "EQUAL_ZERO";
    return call->skip_if_nonzero ? "TRUE" : "FALSE";
}

static void write_text(FILE *out, const struct row *row)
{
    const struct call *call = row->call;
    struct stack caller = call_caller(call);
    const struct place *place = site_place(&caller);
    const char *reason = reason_names[verdict_reason(row->verdict)];
    char *frame = text_format("%" PRIu64, row->frame), *predicate = call_predicate_label(call);
    char *value = row->has_value ? text_format("%" PRIu64, row->value) : mem_string("?");
    struct text line = {0};
    text_add_format(&line, TEXT_COLUMNS, frame, outcome_names[verdict_outcome(row->verdict)],
                    command_table[call->command].name,
                    row->amount == AMOUNT_UNKNOWN ? "?"
                                                  : figure_amount(row->amount, call->unit).text,
                    predicate, value, skip_condition(call),
                    place->file ? text_file_name(place->file) : place->function);
    if (place->file)
        text_add_format(&line, ":%d", place->line);
    if (reason && row->lead.boundary == BOUNDARY_NONE)
        text_add_format(&line, "  (%s, at distance %" PRIu32 ")", reason, row->lead.distance);
    else if (reason)
        text_add_format(&line, "  (%s)", reason);
    if (row_is_audited(row))
        text_add_format(&line, "  (audited: %s%s, %s)", row_is_forced(row) ? "run anyway, " : "",
                        figure_plural(row->audit.samples, "sample").text,
                        figure_time(row->audit.gpu_ns).text);
    char *printable = text_printable(line.items);
    fprintf(out, "%s\n", printable);
    free(printable);
    free(line.items);
    free(value);
    free(predicate);
    free(frame);
}

void log_write_heading(FILE *out, enum log_format format)
{
    struct fields fields = fields_of(&(struct row){
        .call = &(struct call){.process = &(struct process){0}, .site = &(struct stack){0}}});
    if (format == LOG_TEXT)
        fprintf(out, TEXT_COLUMNS "\n", "Frame", "Outcome", "Command", "Work", "Predicate", "Value",
                "Skip if", "Caller");
    else if (format == LOG_CSV)
        write_csv(out, &fields, true);
}

void log_write_row(FILE *out, enum log_format format, const struct row *row)
{
    struct fields fields = fields_of(row);
    if (format == LOG_TEXT)
        write_text(out, row);
    else if (format == LOG_CSV)
        write_csv(out, &fields, false);
    else
        write_json(out, &fields);
}
