#include "layer/elf/inheritance.h"

#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "capture/options.h"
#include "layer/elf/own_files.h"
#include "layer/elf/own_run.h"

#define PRELOAD "LD_PRELOAD"
#define LIBRARY_PATH "LD_LIBRARY_PATH"
#define SEPARATORS ": "

/* NAME=VALUE, or NULL. They are copies, since a program may write over its environment. */
static char *received[PASSED_VARIABLE_COUNT];
/* The item of LD_PRELOAD that loaded this library, or NULL. */
static char *preloaded_as;

static bool is_named(const char *entry, const char *name, size_t length)
{
    return strncmp(entry, name, length) == 0 && entry[length] == '=';
}

const char *inheritance_find(char *const *environment, const char *name)
{
    size_t length = strlen(name);
    for (; environment && *environment; environment++)
        if (is_named(*environment, name, length))
            return (*environment)[length + 1] ? *environment + length + 1 : NULL;
    return NULL;
}

static const char *list_in(char *const *environment, const char *name)
{
    const char *list = inheritance_find(environment, name);
    return list ? list : "";
}

/* By the file's name, since a container may show it under another path. */
static bool is_our_library(const char *item, size_t length)
{
    const char *slash = memrchr(item, '/', length);
    return text_starts_with(slash ? slash + 1 : item, "libpredscope");
}

/* Points into LD_PRELOAD's list, or is NULL. */
static const char *our_preload(char *const *environment)
{
    const char *list = list_in(environment, PRELOAD);
    for (; *(list += strspn(list, SEPARATORS)); list += strcspn(list, SEPARATORS))
        if (is_our_library(list, strcspn(list, SEPARATORS)))
            return list;
    return NULL;
}

static bool preloads_us(char *const *environment)
{
    return our_preload(environment) != NULL;
}

void inheritance_receive(void)
{
    const char *item = our_preload(environ);
    preloaded_as = item ? text_format("%.*s", (int)strcspn(item, SEPARATORS), item) : NULL;
    for (size_t i = 0; i < PASSED_VARIABLE_COUNT; i++) {
        const char *name = options_passed_variable(i), *value = inheritance_find(environ, name);
        received[i] = value ? text_format("%s=%s", name, value) : NULL;
    }
}

bool inheritance_was_preloaded(void)
{
    return preloaded_as != NULL;
}

bool inheritance_is_declined(char *const *environment)
{
    return strcmp(list_in(environment, "PREDSCOPE_FOLLOW"), "0") == 0;
}

/* A script may unset an option on purpose. One that drops the capture's path too has dropped all
 * that it does not know. */
static bool lacks_variables(char *const *environment)
{
    return !preloads_us(environment) ||
           (received[OPTION_OUTPUT] && !inheritance_find(environment, OUTPUT_VARIABLE));
}

static bool lacks_run(char *const *environment)
{
    return !inheritance_find(environment, RUN_VARIABLE) &&
           !inheritance_find(environment, OWN_RUN_VARIABLE);
}

/* LD_PRELOAD splits at spaces, so such a folder goes into LD_LIBRARY_PATH, which does not. */
static bool needs_library_path(void)
{
    return strchr(own_files_library(), ' ');
}

static int folder_length(void)
{
    return (int)(text_file_name(own_files_library()) - own_files_library()) - 1;
}

static bool lacks_library_path(char *const *environment)
{
    if (!needs_library_path())
        return false;
    const char *list = list_in(environment, LIBRARY_PATH);
    for (size_t length; *(list += strspn(list, ":;")); list += length) {
        length = strcspn(list, ":;");
        if (length == (size_t)folder_length() && strncmp(list, own_files_library(), length) == 0)
            return false;
    }
    return true;
}

static const char *item_for_children(void)
{
    return needs_library_path() ? text_file_name(own_files_library()) : own_files_library();
}

static bool item_equals(const char *item, const char *text)
{
    size_t length = strcspn(item, SEPARATORS);
    return strlen(text) == length && strncmp(item, text, length) == 0;
}

/* A relative path or a bare name holds only until the folder or LD_LIBRARY_PATH changes. One that
 * the parent has chosen itself stays, and so does any if no list can hold the real path. */
static bool has_unsettled_preload(char *const *environment)
{
    const char *item = our_preload(environment), *library = own_files_library();
    return item && *item != '/' && preloaded_as && item_equals(item, preloaded_as) &&
           !item_equals(item, item_for_children()) && !strchr(library, ':') &&
           is_our_library(library, strlen(library));
}

bool inheritance_is_lacking(char *const *environment)
{
    /* After a chroot the loader would only complain. */
    return preloaded_as &&
           (lacks_variables(environment) || lacks_run(environment) ||
            lacks_library_path(environment) || has_unsettled_preload(environment)) &&
           access(own_files_library(), R_OK) == 0;
}

static size_t count_of(char *const *environment)
{
    size_t count = 0;
    while (environment && environment[count])
        count++;
    return count;
}

static size_t entries_needed(char *const *environment)
{
    enum {
        LISTS = 2
    };
    return count_of(environment) + PASSED_VARIABLE_COUNT + LISTS + INHERITANCE_SPARE_ENTRIES + 1;
}

size_t inheritance_room(char *const *environment)
{
    return entries_needed(environment) * sizeof(char *) + sizeof(PRELOAD "=:") +
           strlen(list_in(environment, PRELOAD)) + sizeof(LIBRARY_PATH "=:") +
           strlen(list_in(environment, LIBRARY_PATH)) + 2 * strlen(own_files_library());
}

static void unset(char **copy, const char *name, size_t length)
{
    char **kept = copy;
    for (; *copy; copy++)
        if (!is_named(*copy, name, length))
            *kept++ = *copy;
    *kept = NULL;
}

void inheritance_set(char **copy, char *entry)
{
    unset(copy, entry, strcspn(entry, "="));
    size_t count = count_of(copy);
    copy[count] = entry;
    copy[count + 1] = NULL;
}

/* Writes the new entry at `text`, and gives what is left of that room. */
static char *append(char **copy, char *text, const char *name, const char *item, int length)
{
    const char *list = list_in(copy, name);
    int written = sprintf(text, "%s=%s%s%.*s", name, list, *list ? ":" : "", length, item);
    inheritance_set(copy, text);
    return text + written + 1;
}

/* `replacement` takes the library's place in LD_PRELOAD. NULL only removes it. */
static void replace_our_library(char **copy, char *text, const char *replacement)
{
    char *first = stpcpy(text, PRELOAD "="), *end = first;
    const char *list = list_in(copy, PRELOAD);
    for (size_t length; *(list += strspn(list, SEPARATORS)); list += length) {
        length = strcspn(list, SEPARATORS);
        if (!is_our_library(list, length)) {
            end = mempcpy(end == first ? end : stpcpy(end, ":"), list, length);
        } else if (replacement) {
            end = stpcpy(end == first ? end : stpcpy(end, ":"), replacement);
            replacement = NULL;
        }
    }
    *end = '\0';
    if (end == first)
        unset(copy, PRELOAD, strlen(PRELOAD));
    else
        inheritance_set(copy, text);
}

static void add_our_library(char **copy, char *text)
{
    const char *item = item_for_children();
    if (lacks_library_path(copy))
        text = append(copy, text, LIBRARY_PATH, own_files_library(), folder_length());
    if (!preloads_us(copy))
        append(copy, text, PRELOAD, item, (int)strlen(item));
    else if (has_unsettled_preload(copy))
        replace_our_library(copy, text, item);
}

char **inheritance_copy(char *const *environment, void *room, bool preloads)
{
    char **copy = room, *text = (char *)(copy + entries_needed(environment));
    size_t count = count_of(environment);
    for (size_t i = 0; i < count; i++)
        copy[i] = environment[i];
    copy[count] = NULL;
    bool restores = lacks_variables(environment);
    for (size_t i = 0; restores && i < PASSED_VARIABLE_COUNT; i++)
        if (received[i] && !inheritance_find(copy, options_passed_variable(i)))
            inheritance_set(copy, received[i]);
    if (lacks_run(copy))
        inheritance_set(copy, own_run_entry());
    if (preloads)
        add_our_library(copy, text);
    else if (preloads_us(copy))
        replace_our_library(copy, text, NULL);
    return copy;
}
