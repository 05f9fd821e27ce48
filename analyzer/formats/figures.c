#include "analyzer/formats/figures.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "analyzer/model/tally.h"

PRINTF_LIKE(1, 2) static struct figure figure_of(const char *format, ...)
{
    struct figure figure;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(figure.text, sizeof(figure.text), format, arguments);
    va_end(arguments);
    return figure;
}

struct figure figure_count(uint64_t count)
{
    struct figure digits = figure_of("%" PRIu64, count), figure = {{0}};
    for (size_t from = 0, to = 0, length = strlen(digits.text); from < length; from++) {
        if (from && (length - from) % 3 == 0)
            figure.text[to++] = ',';
        figure.text[to++] = digits.text[from];
    }
    return figure;
}

struct figure figure_plural(uint64_t count, const char *noun)
{
    return figure_of("%s %s%s", figure_count(count).text, noun, count == 1 ? "" : "s");
}

/* Only none is 0%, and only all is 100%. */
struct figure figure_share(uint64_t part, uint64_t whole)
{
    double percent = whole ? 100 * (double)part / (double)whole : 0;
    if (part && percent < 0.5)
        return figure_of("<1%%");
    return part < whole && percent >= 99.5 ? figure_of(">99%%") : figure_of("%.0f%%", percent);
}

static struct figure scaled(double value, double step, const char *const *suffixes, size_t count)
{
    size_t index = 0;
    for (; fabs(value) >= 999.5 && index + 1 < count; index++)
        value /= step;
    int decimals = index == 0 || fabs(value) >= 99.95 ? 0 : fabs(value) >= 9.995 ? 1 : 2;
    return figure_of("%.*f%s", decimals, value, suffixes[index]);
}

struct figure figure_time(double ns)
{
    static const char *const suffixes[] = {" ns", " us", " ms", " s"};
    return scaled(ns, 1000, suffixes, COUNT_OF(suffixes));
}

static struct figure milliseconds(double ns)
{
    double ms = fabs(ns) < 50 ? 0 : ns / 1e6, size = fabs(ms);
    int decimals = size == 0 || size >= 99.95 ? 0
                   : size >= 9.995            ? 1
                   : size >= 0.09995          ? 2
                   : size >= 0.009995         ? 3
                                              : 4;
    return size >= 1000 ? figure_average(ms) : figure_of("%.*f", decimals, ms);
}

struct figure figure_ms(double ns)
{
    return figure_of("%s ms", milliseconds(ns).text);
}

struct figure figure_ms_range(double low_ns, double high_ns)
{
    if (strcmp(milliseconds(low_ns).text, milliseconds(high_ns).text) == 0)
        return figure_ms(low_ns);
    return isinf(high_ns)
               ? figure_of("at least %s", figure_ms(low_ns).text)
               : figure_of("%s to %s", milliseconds(low_ns).text, figure_ms(high_ns).text);
}

static uint64_t rounded(double value)
{
    return (uint64_t)fmin(round(value), 1e18);
}

struct figure figure_ratio(double part, double whole)
{
    double percent = 100 * fabs(part) / whole;
    if (percent > 0 && percent < 0.5)
        return figure_of("<1%%");
    return figure_of("%s%s%%", part < 0 ? "-" : "", figure_count(rounded(percent)).text);
}

struct figure figure_average(double count)
{
    double size = fabs(count);
    if (size >= 1000 || size == round(size))
        return figure_of("%s%s", count < 0 ? "-" : "", figure_count(rounded(size)).text);
    return size < 1 ? figure_of("%.3g", count) : figure_of("%.4g", count);
}

const char *figure_measure_noun(int measure)
{
    return measure == UNIT_THREAD_GROUPS ? "thread groups" : measure_names[measure];
}

struct figure figure_amount(uint64_t amount, int measure)
{
    static const char *const bytes[] = {" B", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"};
    static const char *const thousands[] = {"", "k", "M", "G", "T", "P", "E"};
    if (measure == MEASURE_COMMANDS)
        return figure_plural(amount, "command");
    if (measure == UNIT_BYTES)
        return scaled((double)amount, 1024, bytes, COUNT_OF(bytes));
    return figure_of("%s %s", scaled((double)amount, 1000, thousands, COUNT_OF(thousands)).text,
                     measure == UNIT_VERTICES ? "vertices" : "groups");
}

struct figure figure_work(const struct amounts *work)
{
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        if (work->of[unit])
            return figure_amount(work->of[unit], unit);
    return (struct figure){"-"};
}
