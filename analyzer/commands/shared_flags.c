#include "analyzer/commands/shared_flags.h"

#include "analyzer/formats/report_formats.h"
#include "analyzer/output.h"

bool read_suppressions(const char *flag, struct suppressions *suppressions)
{
    const char *path = cli_value_or_variable(flag, SUPPRESSIONS_VARIABLE);
    output_spare(path);
    return !path || suppressions_load(suppressions, path);
}

int read_report_flags(const struct arguments *arguments, struct report_request *request,
                      struct suppressions *suppressions)
{
    enum {
        MOST_FRAME_ROWS = 100000
    };
    const char *const *values = arguments->values;
    int format = REPORT_TEXT;
    if (!cli_format(values[REPORT_FORMAT], values[REPORT_OUTPUT], report_format_names,
                    REPORT_FORMATS, &format))
        return -1;
    *request = report_usual_request(format == REPORT_TEXT);
    request->selection.process = values[REPORT_PROCESS];
    request->source_root = values[REPORT_SOURCE_ROOT];
    request->skip_frames = values[REPORT_SKIP_FRAMES];
    request->suppressions = suppressions;
    if (!cli_number("--top", values[REPORT_TOP], &request->top) ||
        !frames_parse(values[REPORT_FRAMES], &request->selection.frames) ||
        !cli_choice("--api", values[REPORT_API], api_names, API_COUNT, &request->selection.api) ||
        !read_suppressions(values[REPORT_SUPPRESSIONS], suppressions))
        return -1;
    request->top = request->top ? request->top : UINT64_MAX;
    request->selection.max_frame_rows =
        max_u64(request->selection.max_frame_rows, min_u64(request->top, MOST_FRAME_ROWS));
    return format;
}
