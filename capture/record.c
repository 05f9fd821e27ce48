#include "capture/record.h"

#include <stddef.h>

const char *const habit_names[HABIT_COUNT] = {"redundant-set", "getdata-spin", "abandoned-result",
                                              "single-resolves", "results-read"};
const char *const source_names[SOURCE_COUNT] = {NULL, "occlusion", "stream-output", "cpu",
                                                "shader"};
const char *const boundary_names[BOUNDARY_COUNT] = {NULL, NULL, "present", "wait"};

/* The ELF library, the DLL and the writer must agree on these, in every release. */
_Static_assert(sizeof(struct process_record) == 56, "the journal's format has changed");
_Static_assert(sizeof(struct region_record) == 64, "the journal's format has changed");
_Static_assert(sizeof(struct command_record) == 24, "the journal's format has changed");
_Static_assert(sizeof(struct message_record) == 16, "the journal's format has changed");
_Static_assert(sizeof(struct habit_record) == 24, "the journal's format has changed");
_Static_assert(sizeof(struct region_record) + MAX_REGION_COMMANDS * sizeof(struct command_record) <=
                   MAX_RECORD_SIZE,
               "a full region must fit in a record");
