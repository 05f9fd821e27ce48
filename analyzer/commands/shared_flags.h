/* Options that several subcommands have. */
#pragma once

#include "analyzer/cli.h"
#include "analyzer/model/report.h"

#define OUTPUT_FLAG \
    { \
        "output", 'o', "FILE", "write here, not to standard output; its ending may imply --format" \
    }
#define FRAMES_FLAG \
    { \
        "frames", 0, "RANGE", "only these frames, as in 7, 7-9 or 7-" \
    }
#define API_FLAG \
    { \
        "api", 0, "API", "only d3d10, d3d11 or d3d12" \
    }
#define PROCESS_FLAG \
    { \
        "process", 0, "GLOB", "only processes with this program name, pid or number" \
    }
#define TOP_FLAG \
    { \
        "top", 0, "N", "rows in each table (default 10 as text, else 1000); 0 for all" \
    }
#define REPORT_FORMAT_FLAG \
    { \
        "format", 0, "FORMAT", "text (default), json or html" \
    }
#define SOURCE_ROOT_FLAG \
    { \
        "source-root", 0, "DIR", \
            "the folder that source paths are relative to (default: the git checkout, else the " \
            "working folder)" \
    }
#define SKIP_FRAMES_FLAG \
    { \
        "skip-frames", 0, "GLOB,...", \
            "blame the callers of these functions or files, not of the wrappers that are found" \
    }
#define SUPPRESSIONS_FLAG \
    { \
        "suppressions", 0, "FILE", "findings to let pass (default: $PREDSCOPE_SUPPRESSIONS)" \
    }

/* `report` and `diff` begin with these, and read them with this. */
#define REPORT_FLAGS \
    REPORT_FORMAT_FLAG, OUTPUT_FLAG, TOP_FLAG, FRAMES_FLAG, API_FLAG, PROCESS_FLAG, \
        SOURCE_ROOT_FLAG, SKIP_FRAMES_FLAG, SUPPRESSIONS_FLAG

enum {
    REPORT_FORMAT,
    REPORT_OUTPUT,
    REPORT_TOP,
    REPORT_FRAMES,
    REPORT_API,
    REPORT_PROCESS,
    REPORT_SOURCE_ROOT,
    REPORT_SKIP_FRAMES,
    REPORT_SUPPRESSIONS,
    REPORT_FLAG_COUNT
};

/* Gives an enum report_format, or -1 after saying what is wrong. Free the suppressions either way.
 */
int read_report_flags(const struct arguments *arguments, struct report_request *request,
                      struct suppressions *suppressions);

/* Loads the file that the flag names, or else the variable. Gives false after saying what is wrong.
 */
bool read_suppressions(const char *flag, struct suppressions *suppressions);
