/* The formats of `log`. CSV and JSON Lines have the columns of the view predicated_commands. */
#pragma once

#include <stdio.h>

#include "analyzer/model/rows.h"

enum log_format {
    LOG_TEXT,
    LOG_CSV,
    LOG_JSONL,
    LOG_FORMATS
};

void log_write_heading(FILE *out, enum log_format format);
void log_write_row(FILE *out, enum log_format format, const struct row *row);
