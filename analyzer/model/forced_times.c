#include "analyzer/model/forced_times.h"

#include <math.h>

/* A draw that is timed alone takes about this much more, or less, than among its neighbours. And
 * one frame alone may be off by the second share. */
static const double METHOD_ERROR = 0.05, ONE_FRAME_ERROR = 0.5;

enum {
    FEWEST_DRAWS = 2 /* the first at a site may have had its shader compiled */
};

/* The time for each unit of work, of the hidden draws at a site or of one predicate's there. */
struct pace {
    struct pace *site; /* NULL in a site's own */
    struct series series;
    double ns[FRAME_GROUPS], work[FRAME_GROUPS];
    bool is_known;
    struct measured result;
};

struct forced_draw {
    struct pace *pace;
    double ns, work;
    uint32_t group;
    bool is_first;       /* at its site */
    bool in_first_frame; /* of those audited */
};

void measured_add(struct measured *sum, const struct measured *other, double factor)
{
    sum->ns += other->ns * factor;
    sum->slack += other->slack * factor;
    for (size_t i = 0; i < FRAME_GROUPS; i++)
        sum->deviations[i] += other->deviations[i] * factor;
}

struct estimate measured_interval(const struct measured *measured)
{
    double square = measured->slack * measured->slack;
    for (size_t i = 0; i < FRAME_GROUPS; i++)
        square += measured->deviations[i] * measured->deviations[i];
    return (struct estimate){fmax(measured->ns - sqrt(square), 0), measured->ns,
                             measured->ns + sqrt(square)};
}

static struct pace *pace_at(struct forced_times *times, uint64_t hash, struct pace *site)
{
    if (!map_get(&times->paces, hash))
        map_put(&times->paces, hash, (uintptr_t)mem_copy(&(struct pace){site}, sizeof(*site)));
    return map_get_pointer(&times->paces, hash);
}

static struct pace *pace_of(struct forced_times *times, struct pace_key *key, const struct row *row)
{
    bool is_unsized = row->amount == AMOUNT_UNKNOWN;
    if (!key->found[is_unsized]) {
        uint64_t site = hash_pair(hash_u64(key->site), is_unsized);
        key->found[is_unsized] =
            pace_at(times, hash_pair(site, key->predicate), pace_at(times, site, NULL));
    }
    return key->found[is_unsized];
}

void forced_times_learn(struct forced_times *times, struct pace_key *key, const struct row *row)
{
    if (!row_is_forced(row) || !row->amount)
        return;
    if (!map_get(&times->frames, row->frame))
        map_put(&times->frames, row->frame, times->frames.count + 1);
    struct pace *pace = pace_of(times, key, row);
    struct forced_draw draw = {pace,
                               row->audit.gpu_ns,
                               row_work(row),
                               (uint32_t)((map_get(&times->frames, row->frame) - 1) % FRAME_GROUPS),
                               !pace->site->series.count,
                               map_get(&times->frames, row->frame) == 1};
    series_add(&pace->series, draw.ns / draw.work);
    series_add(&pace->site->series, draw.ns / draw.work);
    *ARRAY_ADD(&times->draws) = draw;
}

/* An object may be far heavier than the others at its site, but then it is so each time. */
static double warm_time_of(const struct forced_draw *draw, bool may_be_preempted)
{
    const struct series *own = &draw->pace->series, *site = &draw->pace->site->series;
    double pace = draw->ns / draw->work;
    bool has_own = own->count >= FEWEST_DRAWS;
    bool is_stall =
        has_own ? series_is_stall(own, pace, false) : series_is_stall(site, pace, false);
    is_stall |= may_be_preempted && draw->ns < PREEMPTION_NS &&
                pace > UNUSUAL_FACTOR * fmax(has_own ? own->median : 0, site->upper);
    return is_stall || draw->is_first || (draw->in_first_frame && has_own)
               ? fmin(pace, (has_own ? own : site)->median) * draw->work
               : draw->ns;
}

/* Without one group's draws. It is negative if that leaves none. */
static double mean_without(const struct pace *pace, size_t group)
{
    double ns = 0, work = 0;
    for (size_t i = 0; i < FRAME_GROUPS; i++) {
        ns += i == group ? 0 : pace->ns[i];
        work += i == group ? 0 : pace->work[i];
    }
    return work > 0 ? ns / work : -1;
}

static void work_out(struct pace *pace, size_t groups)
{
    /* Student's t at 97.5%, by the number of groups. */
    static const double t[FRAME_GROUPS + 1] = {0, 0, 12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36};
    const struct pace *site = pace->site ? pace->site : pace;
    double mean = mean_without(pace, FRAME_GROUPS), site_mean = mean_without(site, FRAME_GROUPS);
    pace->is_known = pace->series.count && site->series.count >= FEWEST_DRAWS;
    pace->result = (struct measured){mean, mean * METHOD_ERROR};
    for (size_t i = 0; i < groups && pace->is_known; i++) {
        double rest = mean_without(pace, i);
        /* An object that was seen in one group is taken to vary as its site does. */
        if (rest < 0 && mean_without(site, i) >= 0 && site_mean > 0)
            rest = mean * mean_without(site, i) / site_mean;
        if (rest < 0)
            pace->result.slack = mean * ONE_FRAME_ERROR;
        else
            pace->result.deviations[i] =
                (rest - mean) * t[groups] * sqrt((double)(groups - 1) / (double)groups);
    }
    /* A site's pace serves objects that were never audited, and may be any of its kinds. */
    if (pace == site)
        pace->result.slack += fmax(site->series.upper - mean, mean - site->series.lower);
}

static struct pace *pace_in(const struct forced_times *times, size_t entry)
{
    return (struct pace *)(uintptr_t)times->paces.entries[entry].value;
}

void forced_times_close(struct forced_times *times, bool may_be_preempted)
{
    for (size_t i = 0; i < times->paces.capacity; i++)
        if (pace_in(times, i))
            series_close(&pace_in(times, i)->series);
    ARRAY_EACH(draw, &times->draws) {
        for (struct pace *pace = draw->pace; pace; pace = pace->site) {
            pace->ns[draw->group] += warm_time_of(draw, may_be_preempted);
            pace->work[draw->group] += draw->work;
        }
    }
    for (size_t i = 0; i < times->paces.capacity; i++)
        if (pace_in(times, i))
            work_out(pace_in(times, i), min_u64(times->frames.count, FRAME_GROUPS));
    ARRAY_FREE(&times->draws);
}

bool forced_times_of(struct forced_times *times, struct pace_key *key, const struct row *row,
                     struct measured *saving)
{
    *saving = (struct measured){0};
    if (!times->frames.count || !row->amount)
        return times->frames.count;
    const struct pace *pace = pace_of(times, key, row);
    pace = pace->is_known ? pace : pace->site;
    if (pace->is_known)
        measured_add(saving, &pace->result, row_work(row));
    return pace->is_known;
}

void forced_times_free(struct forced_times *times)
{
    for (size_t i = 0; i < times->paces.capacity; i++) {
        if (pace_in(times, i))
            free(pace_in(times, i)->series.samples.items);
        free(pace_in(times, i));
    }
    free(times->draws.items);
    map_free(&times->paces);
    map_free(&times->frames);
}
