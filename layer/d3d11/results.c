#include "layer/d3d11/results.h"

#include "layer/log.h"

/* Reads are logged in batches that grow with their number, which keeps that within an eighth. */
static void count_read(struct map *reads, enum api api, uint32_t site)
{
    enum {
        BATCHES = 8
    };
    uint64_t count = map_get(reads, site) + 1, batch = 1;
    map_put(reads, site, count);
    while (batch * 2 * BATCHES < count)
        batch *= 2;
    if (count % batch == 0)
        log_habit(api, HABIT_RESULTS_READ, site, batch, 0);
}

void result_note_poll(struct result_use *result, struct map *reads, enum api api, uint32_t site,
                      bool is_in)
{
    if (result->is_used)
        return;
    if (is_in)
        count_read(reads, api, result->unready_site ? result->unready_site : site);
    *result = (struct result_use){is_in ? 0 : site, api, is_in};
}

void result_drop(struct result_use *result)
{
    if (result->unready_site)
        log_habit(result->api, HABIT_ABANDONED_RESULT, result->unready_site, 1, 0);
    *result = (struct result_use){0};
}
