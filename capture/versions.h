/* The format's versions, and how a capture gets from one to the next. */
#pragma once

#include "capture/database.h"

/* An empty capture in memory, which lives as long as the process. */
sqlite3 *version_model(int version);

/* Users may add indexes, views and tables of their own, but ours must be as we made them. */
bool version_matches(sqlite3 *db, int version);

/* Brings a capture up to date, wholly or not at all. */
bool version_migrate(sqlite3 *db, int version);

/* Has this connection alone see a capture as if it had been migrated. */
bool version_adapt(sqlite3 *db, int version);
