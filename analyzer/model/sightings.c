#include "analyzer/model/sightings.h"

/* The draws of one region, in an audited frame. */
struct sighting {
    const struct call *call; /* of the draw with the most samples, or else of the first */
    uint64_t frame, samples, most_samples;
    double ns, work;
    size_t sequel;
    bool was_skipped;
};

/* The region that a process is in. */
struct open_region {
    struct use_key use;
    bool is_open;
    struct row audited; /* any such row of it */
    struct sighting sighting;
    bool has_unmeasured_draw;
};

struct watcher {
    const struct profile *profile;
    const struct capture *capture;
    struct open_region *regions; /* for each process */
    uint64_t *setters;           /* for each call; 0 until it is needed */
    struct staleness staleness;
    ARRAY(struct sighting) sightings;
};

void frame_list_add(struct frame_list *list, uint32_t frame)
{
    uint32_t at = list->count;
    while (at && list->items[at - 1] > frame)
        at--;
    if (at && list->items[at - 1] == frame)
        return;
    list->has_more |= list->count == FRAMES_LISTED;
    if (at == FRAMES_LISTED)
        return;
    list->count += list->count < FRAMES_LISTED;
    memmove(&list->items[at + 1], &list->items[at], (list->count - 1 - at) * sizeof(frame));
    list->items[at] = frame;
}

/* An object is drawn in vain only if all of it is. */
static void close_region(struct watcher *watcher, struct open_region *region)
{
    struct sighting *sighting = &region->sighting;
    struct interval wanted = watcher->profile->selection.frames;
    bool is_wrong = sighting->was_skipped ? sighting->samples > 0
                                          : !sighting->samples && !region->has_unmeasured_draw;
    if (sighting->call && is_wrong && sighting->frame >= wanted.first &&
        sighting->frame <= wanted.last) {
        sighting->sequel = staleness_follow(&watcher->staleness, region->use, &region->audited);
        *ARRAY_ADD(&watcher->sightings) = *sighting;
    }
    *region = (struct open_region){0};
}

static uint64_t setter_of(struct watcher *watcher, const struct call *call)
{
    uint64_t *setter = &watcher->setters[call - watcher->capture->calls.items];
    struct stack caller = call_set_caller(call);
    if (!*setter)
        *setter = hash_pair(site_key(&caller, call->api), (uintptr_t)call->process) | 1;
    return *setter;
}

static void add_draw(struct open_region *region, const struct row *row)
{
    struct sighting *sighting = &region->sighting;
    enum fate fate = fate_of(row->verdict);
    if (!row_is_audited(row) || (fate != FATE_NEEDED && !row_is_forced(row))) {
        region->has_unmeasured_draw = true;
        return;
    }
    if (!sighting->call || row->audit.samples > sighting->most_samples) {
        sighting->call = row->call;
        sighting->most_samples = row->audit.samples;
    }
    region->audited = *row;
    sighting->frame = row->frame;
    sighting->was_skipped = row_is_forced(row);
    sighting->samples = capped_sum(sighting->samples, row->audit.samples);
    sighting->ns += row->audit.gpu_ns;
    sighting->work += row_work(row);
}

static bool watch_row(void *context, const struct row *row)
{
    struct watcher *watcher = context;
    const struct call *call = row->call;
    int api = watcher->profile->selection.api;
    if (call->process->audit == AUDIT_OFF || (api >= 0 && (int)call->api != api))
        return true;
    struct open_region *region =
        &watcher->regions[call->process - watcher->capture->processes.items];
    if (row->verdict & VERDICT_OPENS_REGION || !region->is_open) {
        close_region(watcher, region);
        region->use = staleness_note_use(&watcher->staleness, setter_of(watcher, call), row);
        region->is_open = true;
    }
    if (row_is_draw(row) && row->amount && !(row->audit.flags & AUDIT_IS_PROXY))
        add_draw(region, row);
    return true;
}

/* With both senses in use, a predicate chooses between two ways to draw: a silhouette behind a
 * wall, or a level of detail. Only skipping on a query that saw nothing says that it is hidden. */
static bool claims_visibility(const struct call *call, const struct traits *traits)
{
    enum source source = traits_source(traits);
    return source != SOURCE_STREAM_OUTPUT &&
           (!traits->skips_on_zero || !traits->skips_on_nonzero ||
            (source == SOURCE_OCCLUSION && !call->skip_if_nonzero));
}

static struct misjudged_object *object_for(struct misjudged_objects *objects, struct map *indices,
                                           const struct sighting *sighting,
                                           const struct group *predicate)
{
    struct stack caller = call_caller(sighting->call), setter = call_set_caller(sighting->call);
    uint64_t key = hash_pair(
        hash_pair(site_key(&setter, sighting->was_skipped), site_place(&caller)->function_key),
        (uintptr_t)predicate);
    if (!map_get(indices, key)) {
        *ARRAY_ADD(objects) =
            (struct misjudged_object){predicate, sighting->call, sighting->was_skipped};
        map_put(indices, key, objects->count);
    }
    return &objects->items[map_get(indices, key) - 1];
}

static uint64_t place_of(const struct sequel *sequel)
{
    return hash_pair(hash_pair(sequel->use.order, sequel->expected), sequel->use.place);
}

/* The time of a frame in which an object has just gone out of sight is lost by design. */
static void add_objects(struct misjudged_objects *objects, const struct watcher *watcher,
                        const struct map *frames)
{
    struct map indices = {0}, places = {0};
    struct series paces = {0};
    ARRAY_EACH(sequel, &watcher->staleness.sequels)
        if (sequel->by_place == PATTERN_LASTING)
            map_put(&places, place_of(sequel), map_get(&places, place_of(sequel)) + 1);
    ARRAY_EACH(sighting, &watcher->sightings)
        if (!sighting->was_skipped)
            series_add(&paces, sighting->ns / sighting->work);
    series_close(&paces);
    ARRAY_EACH(sighting, &watcher->sightings) {
        const struct group *predicate = profile_predicate_of(watcher->profile, sighting->call);
        if (!predicate || !claims_visibility(sighting->call, predicate->traits))
            continue;
        const struct sequel *sequel = &watcher->staleness.sequels.items[sighting->sequel];
        enum pattern pattern = sequel_pattern(sequel, predicate);
        /* In a pool, two objects may have swapped places unseen. */
        if (pattern == PATTERN_LASTING && sequel->age && predicate->traits->is_pooled &&
            map_get(&places, place_of(sequel)) < 2)
            pattern = PATTERN_UNKNOWN;
        if (!sighting->was_skipped && pattern == PATTERN_BRIEF)
            continue;
        struct misjudged_object *object = object_for(objects, &indices, sighting, predicate);
        object->had_fresh_result |= sequel->age == 0;
        object->pattern = max_u64(object->pattern, pattern);
        if (sighting->samples > object->samples) {
            object->samples = sighting->samples;
            object->call = sighting->call;
        }
        frame_list_add(&object->frames, (uint32_t)sighting->frame);
        if (!sighting->was_skipped)
            object->lost_ns +=
                series_steadied(&paces, sighting->ns / sighting->work) * sighting->work /
                (double)max_u64(map_get(frames, (uintptr_t)sighting->call->process), 1);
    }
    map_free(&places);
    map_free(&indices);
}

bool sightings_gather(struct misjudged_objects *objects, const struct profile *profile,
                      struct capture *capture, const struct map *frames)
{
    struct watcher watcher = {profile, capture,
                              mem_zeroed(capture->processes.count, sizeof(*watcher.regions)),
                              mem_zeroed(capture->calls.count, sizeof(*watcher.setters))};
    bool whole = rows_scan(capture, (struct scan){EVERYTHING, EVERYTHING, watch_row, &watcher});
    for (size_t i = 0; i < capture->processes.count; i++)
        close_region(&watcher, &watcher.regions[i]);
    staleness_close(&watcher.staleness);
    add_objects(objects, &watcher, frames);
    staleness_free(&watcher.staleness);
    free(watcher.sightings.items);
    free(watcher.setters);
    free(watcher.regions);
    return whole;
}
