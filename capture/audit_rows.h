/* Inserts what --audit measured. All zeroes is ready for use. A record that is not measured is left
 * out, and false means a database error. */
#pragma once

#include "capture/database.h"
#include "capture/record.h"

struct audit_rows {
    sqlite3_stmt *of_execution, *of_draw;
};

/* The ids are the capture's, and 0 is none. */
struct draw_place {
    int64_t process, site, marker;
    uint32_t frame;
    enum api api;
};

bool audit_rows_add(struct audit_rows *rows, sqlite3 *db, int64_t execution,
                    const struct audit_record *audit);
bool audit_rows_add_draw(struct audit_rows *rows, sqlite3 *db, const struct draw_place *place,
                         const struct audited_command *draw);
void audit_rows_free(struct audit_rows *rows);
