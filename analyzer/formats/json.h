/* A thin layer over cJSON. A NULL key adds to an array. */
#pragma once

#include <cjson/cJSON.h>
#include <stdio.h>

#include "capture/diagnostic.h"

/* Gives the item back. */
cJSON *json_add(cJSON *parent, const char *key, cJSON *item);
cJSON *json_add_object(cJSON *parent, const char *key);
cJSON *json_add_array(cJSON *parent, const char *key);

/* NULL gives null. json_take_string frees the string. */
void json_add_string(cJSON *parent, const char *key, const char *string);
void json_take_string(cJSON *parent, const char *key, char *string);

/* Exact at any size, which cJSON's own numbers are not. */
void json_add_count(cJSON *parent, const char *key, uint64_t count);
void json_add_count_if(cJSON *parent, const char *key, bool known, uint64_t count);
void json_add_rounded_if(cJSON *parent, const char *key, bool known, double value);
void json_add_bool(cJSON *parent, const char *key, bool value);

/* A document's root, with the name and version of its format. */
cJSON *json_document(const char *format);

/* `function`, `file` and `line`. A site has its `stack` too. A caller is the site that begins at
 * `depth`, with the frames below as `wrappers`. */
void json_add_place(cJSON *parent, const struct place *place);
void json_add_site(cJSON *parent, const struct stack *site);
void json_add_caller(cJSON *parent, const struct stack *site, size_t depth);

/* Writes the item with no newline, and deletes it. The output is safe on a terminal and inside a
 * script element. */
void json_write(FILE *out, cJSON *item, bool indented);
