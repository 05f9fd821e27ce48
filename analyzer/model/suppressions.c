#include "analyzer/model/suppressions.h"

#include <errno.h>

#include "analyzer/model/source_root.h"
#include "base/elf/files.h"
#include "base/map.h"
#include "base/os.h"

enum {
    MAX_LINE_SIZE = 4096
};

static const char *const key_names[PATTERN_COUNT] = {"rule", "function", "file", "caller"};

/* Gives UTF-8 with plain spaces and quotes, whatever an editor made of the file; NULL if it is not
 * text. UTF-16 shows by its byte-order mark, or by a zero byte in its first character. */
static char *decode(const unsigned char *bytes, size_t size)
{
    bool little = size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]));
    bool big = size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]));
    size_t unit = little || big ? 2 : 1;
    unsigned char *units = mem_copy(bytes, size);
    bool has_nul = false;
    for (size_t i = 0; i + unit <= size; i += unit) {
        units[i] = bytes[i + big];
        units[i + unit - 1] = bytes[i + little];
        has_nul |= !units[i] && !units[i + unit - 1];
    }
    char *raw = text_from_units(units, unit, size / unit);
    struct text text = {0};
    for (const char *at = raw; *at && !has_nul;) {
        uint32_t point = text_next_point(&at);
        bool is_space = point == 0xfeff || point == 0xa0 || point == '\t' || point == 0x1a ||
                        (point == '\r' && *at == '\n');
        text_add_point(&text, is_space                             ? ' '
                              : point == '\r'                      ? '\n'
                              : point == 0x201c || point == 0x201d ? '"'
                                                                   : point);
    }
    free(raw);
    free(units);
    return has_nul ? NULL : text_finish(&text);
}

static const char *past_spaces(const char *at)
{
    return at + strspn(at, " ");
}

/* Reads a word, or a string in quotes. Gives NULL if a quote is not closed. */
static char *read_word(const char **at, const char *stops)
{
    const char *start = *at + (**at == '"');
    size_t length = strcspn(start, start == *at ? stops : "\"");
    if (start != *at && !start[length])
        return NULL;
    *at = past_spaces(start + length + (start != *at));
    return text_from_units(start, 1, length);
}

static char *check_rule(const char *pattern)
{
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        if (glob_matches(pattern, rule_table[rule].name))
            return NULL;
    const char *nearest = rule_nearest(pattern);
    return nearest ? text_format("there is no rule \"%s\"; did you mean \"%s\"?", pattern, nearest)
                   : text_format("there is no rule \"%s\"; predscope rules lists them", pattern);
}

/* Reads RULE, or KEY=PATTERN. Gives NULL, or what is wrong. */
static char *read_field(struct suppression *entry, const char **at)
{
    char *word = read_word(at, " ="), *problem = NULL;
    int key = PATTERN_RULE;
    if (word && **at == '=') {
        key = text_index_of(word, key_names, PATTERN_COUNT);
        if (key < 0)
            problem = text_format("\"%s=\" is not known; use function=, file= or caller=", word);
        free(word);
        *at = past_spaces(*at + 1);
        word = read_word(at, " ");
    }
    if (!problem && (!word || !*word))
        problem = mem_string(word ? "a pattern is empty" : "a quote is not closed");
    else if (!problem && entry->patterns[key] && key == PATTERN_RULE)
        problem = text_format(
            "\"%s\" needs function=, file= or caller= before it, or quotes if it is part "
            "of a name with spaces",
            word);
    else if (!problem && entry->patterns[key])
        problem = text_format("%s= is given twice", key_names[key]);
    if (problem || !word) {
        free(word);
        return problem;
    }
    for (char *slash = word; key >= PATTERN_FILE && (slash = strchr(slash, '\\'));)
        *slash = '/';
    entry->patterns[key] = word;
    return key == PATTERN_RULE ? check_rule(word) : NULL;
}

static char *parse_line(struct suppressions *suppressions, const char *line, size_t number)
{
    const char *start = past_spaces(line), *at = start;
    if (strlen(line) > MAX_LINE_SIZE)
        return text_format("the line is longer than %d bytes", MAX_LINE_SIZE);
    if (!*at || *at == '#')
        return NULL;
    struct suppression *entry = ARRAY_ADD(suppressions);
    char *problem = NULL;
    while (!problem && *at && *at != '#')
        problem = read_field(entry, &at);
    while (at > start && at[-1] == ' ')
        at--;
    entry->text = text_from_units(start, 1, (size_t)(at - start));
    entry->line = number;
    return problem;
}

char *suppressions_parse(struct suppressions *suppressions, const void *bytes, size_t size)
{
    char *text = decode(bytes, size), *rest = text,
         *problem = text ? NULL : mem_string("this is not a text file");
    size_t number = !text;
    for (char *line; !problem && (line = strsep(&rest, "\n"));)
        problem = parse_line(suppressions, line, ++number);
    char *located = problem ? text_format("%zu: %s", number, problem) : NULL;
    free(problem);
    free(text);
    return located;
}

bool suppressions_load(struct suppressions *suppressions, const char *path)
{
    size_t size;
    suppressions->path = path;
    char *bytes = file_read(path, MAX_SUPPRESSIONS_SIZE, &size);
    if (!bytes) {
        os_complain("cannot read %s: %s", path,
                    errno == EFBIG ? "it is larger than 1 MiB" : strerror(errno));
        return false;
    }
    char *problem = suppressions_parse(suppressions, bytes, size);
    bool valid = !problem;
    if (problem)
        os_complain("%s:%s", path, problem);
    free(problem);
    free(bytes);
    return valid;
}

void suppressions_free(struct suppressions *suppressions)
{
    ARRAY_EACH(entry, suppressions) {
        for (size_t i = 0; i < PATTERN_COUNT; i++)
            free(entry->patterns[i]);
        free(entry->text);
    }
    ARRAY_FREE(suppressions);
}

/* A pattern that matches `name`, and would go on matching it after a rebuild. */
static void add_pattern(struct text *line, const char *key, const char *name)
{
    const char *offset = strstr(name, "+0x"), *quote = strpbrk(name, " #=") ? "\"" : "";
    text_add_format(line, " %s=%s", key, quote);
    for (const char *at = name; *at && at != offset;) {
        uint32_t point = text_next_point(&at);
        if (point == '*' || point == '?' || point == '[')
            text_add_format(line, "[%c]", (char)point);
        else if (point < ' ' || point == '"' || point == '\\' || (point >= 0x7f && point <= 0xa0) ||
                 point >= 0x2000)
            text_add(line, "?");
        else
            text_add_point(line, point);
    }
    text_add_format(line, "%s%s", offset ? "+*" : "", quote);
}

size_t suppressions_write(FILE *out, const struct findings *findings)
{
    struct map written = {0};
    fputs("# Findings that `predscope check` lets pass. One to a line:\n#     RULE [function=GLOB] "
          "[file=GLOB] [caller=GLOB]\n",
          out);
    ARRAY_EACH(finding, findings) {
        if (finding->api < 0 || finding->suppressed == SUPPRESSED_BY_PROGRAM ||
            rule_find(finding->rule) == RULE_NONE)
            continue;
        struct text line = {0};
        text_add(&line, finding->rule);
        const struct place *place = site_place(finding->site);
        add_pattern(&line, "function", place->function);
        if (place->file)
            add_pattern(&line, "file",
                        source_is_absolute(place->file) ? text_file_name(place->file)
                                                        : place->file);
        if (finding->parting_depth)
            add_pattern(&line, "caller", finding->site->items[finding->parting_depth].function);
        if (!map_get(&written, hash_string(0, line.items)))
            fprintf(out, "%s\n", line.items);
        map_put(&written, hash_string(0, line.items), 1);
        free(line.items);
    }
    size_t count = written.count;
    map_free(&written);
    return count;
}
