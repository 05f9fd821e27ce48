#include "analyzer/model/series.h"

#include <math.h>

#include "base/map.h"

enum {
    MAX_SAMPLES = 64
};

void series_add(struct series *series, double value)
{
    float rising = (float)value;
    for (size_t i = 0; i < COUNT_OF(series->largest); i++) {
        float smaller = fminf(series->largest[i], rising);
        series->largest[i] = fmaxf(series->largest[i], rising);
        rising = smaller;
    }
    series->count++;
    uint64_t place = hash_u64(series->count) % series->count;
    if (series->samples.count < MAX_SAMPLES)
        *ARRAY_ADD(&series->samples) = (float)value;
    else if (place < MAX_SAMPLES)
        series->samples.items[place] = (float)value;
}

static int compare_samples(const void *left, const void *right)
{
    float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

/* Every rank is rounded down, since noise only ever adds time. */
void series_close(struct series *series)
{
    float *sorted = series->samples.items;
    if (!sorted)
        return;
    size_t last = series->samples.count - 1;
    qsort(sorted, last + 1, sizeof(*sorted), compare_samples);
    series->lower = sorted[last / 4];
    series->median = sorted[last / 2];
    series->upper = sorted[last * 3 / 4];
    series->usual_limit = (double)sorted[last * 7 / 8] * UNUSUAL_FACTOR;
    ARRAY_FREE(&series->samples);
}

bool series_is_stall(const struct series *series, double value, bool may_be_preempted)
{
    double recurring = series->largest[COUNT_OF(series->largest) - 1];
    return value > series->usual_limit && (may_be_preempted || recurring <= series->usual_limit ||
                                           value > recurring * UNUSUAL_FACTOR);
}
