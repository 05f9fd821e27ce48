/* Turns scripts into lists, and reads back what they did. */
#pragma once

#include "tests/programs/random/model.h"

struct lists {
    CommandList *items[MAX_LISTS]; /* kept from one script to the next */
    UINT count;
};

/* Makes the resources, and sets the model to what they hold. */
void recorder_set_up(struct abilities abilities, struct model *model);

/* Each list has a marker that is the script's number. */
void recorder_record(const struct script *script, struct lists *lists);

/* Fills in all but the queries, which cannot be seen until they are resolved. */
void recorder_read_back(struct model *found);
