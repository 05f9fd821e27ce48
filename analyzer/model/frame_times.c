#include "analyzer/model/frame_times.h"

#include <math.h>

bool frame_times_load(struct capture *capture, int api, struct frame_times *times)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT process, frame, total(unused_queries), total(gpu_ns), total(unused_query_ns),"
        " max(timestamp_ns) FROM frame_time WHERE ifnull(api = ?, 1) GROUP BY 1, 2 ORDER BY 1, 2",
        "s", api < 0 ? NULL : api_names[api]);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const struct process *process = capture_process(capture, sqlite3_column_int64(rows, 0));
        if (!process)
            continue;
        struct frame_times *own = &times[process - capture->processes.items];
        *ARRAY_ADD(&own->frames) = (struct frame_time){
            (uint32_t)sqlite3_column_int64(rows, 1), (uint32_t)sqlite3_column_int64(rows, 2),
            fmax(sqlite3_column_double(rows, 3), 0), fmax(sqlite3_column_double(rows, 4), 0)};
        if (sqlite3_column_int64(rows, 5) > 0)
            series_add(&own->timestamp_ns, sqlite3_column_double(rows, 5));
    }
    for (size_t i = 0; i < capture->processes.count; i++)
        series_close(&times[i].timestamp_ns);
    return capture_end_query(capture, rows, status);
}

static bool is_within(const struct frame_time *time, struct interval frames)
{
    return time->frame >= frames.first && time->frame <= frames.last;
}

struct frame_sums frame_times_sum(const struct frame_times *times, const struct basis *basis,
                                  struct interval frames)
{
    struct series whole = {0}, unused = {0};
    ARRAY_EACH(time, &times->frames) {
        if (is_within(time, frames) && time->frame > basis->first_frame)
            series_add(&whole, time->gpu_ns);
        if (time->unused_queries)
            series_add(&unused, time->unused_query_ns / (double)time->unused_queries);
    }
    series_close(&whole);
    series_close(&unused);

    struct frame_sums sums = {0};
    ARRAY_EACH(time, &times->frames) {
        if (!is_within(time, frames))
            continue;
        bool is_usual = time->frame > basis->first_frame &&
                        !basis_is_stall(basis, &whole, time->gpu_ns, time->gpu_ns);
        sums.gpu_ns += is_usual ? time->gpu_ns : fmin(time->gpu_ns, whole.median);
        sums.unused_queries += time->unused_queries;
        sums.frames_with_unused += time->unused_queries > 0;
    }
    /* One frame's may be the first use of their proxies. */
    double count = (double)sums.unused_queries, ns = unused.median * count;
    sums.unused_cost = unused.count > 1 ? basis_cost(basis, ns, ns, count) : (struct estimate){0};
    return sums;
}
