#include "capture/symbolizer.h"

#include <cjson/cJSON.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* A crash may be due to one address, so the next gets a new process. A hang gets no second try. */
enum {
    MAX_CRASHES = 3
};

struct symbolizer {
    enum symbolizer_input input;
    int files[TOOL_FILES];
    struct tool tool;
    int crashes;
    enum tool_status lasting_failure;
};

struct symbolizer *symbolizer_create(enum symbolizer_input input, int first, int second)
{
    return mem_copy(&(struct symbolizer){input, {first, second}}, sizeof(struct symbolizer));
}

void symbolizer_free(struct symbolizer *symbolizer)
{
    if (!symbolizer)
        return;
    tool_stop(&symbolizer->tool);
    for (int i = 0; i < TOOL_FILES; i++)
        if (symbolizer->files[i] >= 0)
            close(symbolizer->files[i]);
    free(symbolizer);
}

/* A PDB's short names are qualified, and DWARF's are not. */
static enum tool_status start(struct symbolizer *symbolizer)
{
    static const char object[] = "--obj=" TOOL_FIRST_FILE, package[] = "--dwp=" TOOL_SECOND_FILE;
    bool is_pdb = symbolizer->input == SYMBOLIZER_PDB;
    const char *const words[] = {SYMBOLIZER,
                                 "--output-style=JSON",
                                 "--inlines",
                                 "--no-demangle",
                                 is_pdb ? "--functions=short" : "--functions=linkage",
                                 object,
                                 !is_pdb && symbolizer->files[1] >= 0 ? package : NULL,
                                 NULL};
    return tool_start(&symbolizer->tool, words, symbolizer->files);
}

static const char *string_in(const cJSON *frame, const char *key)
{
    const char *string = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(frame, key));
    return string && *string ? string : NULL;
}

static int number_in(const cJSON *frame, const char *key)
{
    const cJSON *number = cJSON_GetObjectItemCaseSensitive(frame, key);
    return cJSON_IsNumber(number) && number->valueint > 0 ? number->valueint : 0;
}

/* Without its .dwo file an address still gets a line and a symbol, but no function's first line. */
static bool is_described(const struct symbolizer *symbolizer, const cJSON *frame)
{
    if (symbolizer->input == SYMBOLIZER_SPLIT_DWARF)
        return number_in(frame, "StartLine");
    return string_in(frame, "FunctionName") && string_in(frame, "FileName");
}

static bool read_answer(const struct symbolizer *symbolizer, const char *answer,
                        struct stack *frames)
{
    cJSON *document = cJSON_Parse(answer);
    const cJSON *list = cJSON_GetObjectItemCaseSensitive(document, "Symbol"), *frame;
    bool is_understood = cJSON_IsArray(list), has_function = false;
    cJSON_ArrayForEach(frame, list)
    {
        has_function |= is_described(symbolizer, frame);
        stack_add(frames, string_in(frame, "FunctionName"), string_in(frame, "FileName"),
                  number_in(frame, "Line"));
    }
    if (!is_understood || !has_function)
        stack_free(frames);
    cJSON_Delete(document);
    return is_understood;
}

enum tool_status symbolizer_describe(struct symbolizer *symbolizer, uint64_t address,
                                     struct stack *frames)
{
    if (symbolizer->lasting_failure != TOOL_OK)
        return symbolizer->lasting_failure;
    char question[32];
    struct text answer = {0};
    snprintf(question, sizeof(question), "0x%" PRIx64 "\n", address);
    enum tool_status status = symbolizer->tool.id ? TOOL_OK : start(symbolizer);
    if (status == TOOL_OK)
        status = tool_ask(&symbolizer->tool, question, "\n", &answer);
    if (status == TOOL_OK && !read_answer(symbolizer, answer.items, frames))
        status = TOOL_ENDED;
    free(answer.items);
    if (status != TOOL_OK) {
        tool_stop(&symbolizer->tool);
        if (status != TOOL_ENDED || ++symbolizer->crashes == MAX_CRASHES)
            symbolizer->lasting_failure = status;
    }
    return status;
}

int symbolizer_version(void)
{
    static const char label[] = "LLVM version ";
    struct tool tool = {0};
    struct text answer = {0};
    if (tool_start(&tool, (const char *[]){SYMBOLIZER, "--version", NULL}, (int[]){-1, -1}) ==
        TOOL_OK)
        tool_ask(&tool, "", NULL, &answer);
    tool_stop(&tool);
    const char *found = answer.count ? strstr(answer.items, label) : NULL;
    int version = found ? (int)strtol(found + strlen(label), NULL, 10) : 0;
    free(answer.items);
    return version;
}
