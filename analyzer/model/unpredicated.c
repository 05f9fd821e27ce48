#include "analyzer/model/unpredicated.h"

#include <math.h>

enum {
    BOX_VERTICES = 36,
    SMALL_DRAW = 3 * BOX_VERTICES,
    QUERY_LINES = 4 /* from a proxy's draw to the end of its query, at most */
};

/* The audits in a row that found an object hidden. */
struct streak {
    uint64_t first, last, turn, draws;
};

/* The draws of one process with one stack. Objects have no names, so the nth draw of each frame is
 * taken for the same one. */
struct draw_site {
    const struct process *process;
    const struct stack *stack;
    enum api api;
    struct series paces[2]; /* of those in sight, and of the hidden */
    struct series small_draws, large_paces;
    bool has_hidden_box;
    struct unpredicated_caller *caller;
    uint64_t frame, turn, place;
    ARRAY(struct streak) streaks;
};

struct draw {
    struct draw_site *site;
    uint64_t frame;
    double work; /* 1 if it is not known */
    struct audit_record audit;
};

struct gatherer {
    const struct profile *profile;
    const struct map *frames;
    struct map indices, counted, query_lines;
    ARRAY(struct draw_site) sites;
    struct series empty_queries;
};

static struct draw_site *site_for(struct gatherer *gatherer, const struct process *process,
                                  const struct stack *stack, enum api api)
{
    uint64_t key = hash_pair(hash_pair(hash_u64((uintptr_t)process), (uintptr_t)stack), api);
    bool is_new = !map_get(&gatherer->indices, key);
    struct draw_site *added = ARRAY_GROW(&gatherer->sites, is_new);
    if (is_new) {
        *added = (struct draw_site){process, stack, api};
        map_put(&gatherer->indices, key, gatherer->sites.count);
    }
    return &gatherer->sites.items[map_get(&gatherer->indices, key) - 1];
}

static uint64_t line_key(const struct place *place, int line)
{
    return hash_pair(place->function_key, (uint64_t)line);
}

static void note_queries(struct gatherer *gatherer)
{
    ARRAY_EACH(predicate, &gatherer->profile->tables[BY_PREDICATE]) {
        const struct stack *query = predicate->traits->query_site;
        for (int i = 0; query && query->count && query->items->file && i <= QUERY_LINES; i++)
            map_put(&gatherer->query_lines, line_key(query->items, query->items->line - i), 1);
    }
}

/* The layer knows a proxy by its writing nothing, or by a query that gives yes or no. One that
 * writes colour in a query that counts is known by its size, and by the end of that query just
 * after it. */
static bool is_proxy(const struct gatherer *gatherer, const struct stack *stack, double work)
{
    ARRAY_EACH(place, stack)
        if (work <= SMALL_DRAW && map_get(&gatherer->query_lines, line_key(place, place->line)))
            return true;
    return false;
}

static bool scan(struct gatherer *gatherer, const struct capture *capture,
                 void (*visit)(struct gatherer *gatherer, const struct draw *draw))
{
    enum {
        PROCESS,
        API,
        SITE,
        FRAME,
        WORK,
        AUDIT
    };
    const struct selection *selection = &gatherer->profile->selection;
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT process, api, site, frame, ifnull(amount, 1), " AUDIT_COLUMNS
        " FROM unpredicated_draw WHERE frame BETWEEN ? AND ? AND amount IS NOT 0 ORDER BY id",
        "ii", (int64_t)selection->frames.first, (int64_t)selection->frames.last);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const struct process *process =
            capture_process(capture, sqlite3_column_int64(rows, PROCESS));
        int api = column_choice(rows, API, api_names, API_COUNT);
        struct audit_record audit = column_audit(rows, AUDIT);
        if (!process || api < 0 || (selection->api >= 0 && api != selection->api) ||
            audit.flags & AUDIT_IS_PROXY)
            continue;
        const struct stack *stack = capture_stack(capture, sqlite3_column_int64(rows, SITE));
        double work = sqlite3_column_double(rows, WORK);
        if (is_proxy(gatherer, stack, work))
            continue;
        visit(gatherer, &(struct draw){site_for(gatherer, process, stack, (enum api)api),
                                       (uint64_t)sqlite3_column_int64(rows, FRAME), work, audit});
    }
    return capture_end_query(capture, rows, status);
}

static void learn_draw(struct gatherer *gatherer, const struct draw *draw)
{
    series_add(&draw->site->paces[!draw->audit.samples], draw->audit.gpu_ns / draw->work);
    if (draw->work > SMALL_DRAW) {
        series_add(&draw->site->large_paces, draw->audit.gpu_ns / draw->work);
    } else if (draw->work > 1) {
        series_add(&draw->site->small_draws, draw->audit.gpu_ns);
        draw->site->has_hidden_box |= !draw->audit.samples;
    }
    series_add(&gatherer->empty_queries, draw->audit.query_ns);
}

static void end_streak(struct unpredicated_caller *caller, struct streak *streak)
{
    caller->hidden_frames += (double)streak->draws * (double)(streak->last - streak->first + 1);
    *streak = (struct streak){0};
}

static void follow_object(struct draw_site *site, const struct draw *draw)
{
    if (!site->turn || draw->frame > site->frame) {
        site->frame = draw->frame;
        site->turn++;
        site->place = 0;
    }
    ARRAY_GROW(&site->streaks, site->place == site->streaks.count);
    struct streak *streak = &site->streaks.items[site->place++];
    if (draw->audit.samples || streak->turn + 1 != site->turn)
        end_streak(site->caller, streak);
    if (!draw->audit.samples)
        *streak = (struct streak){streak->draws ? streak->first : site->frame, site->frame,
                                  site->turn, streak->draws + 1};
}

/* Whether this is the first time that a caller is counted for something in a process. */
static bool is_first_count(struct gatherer *gatherer, const struct draw_site *site, uint64_t what)
{
    uint64_t key =
        hash_pair(hash_pair(hash_u64((uintptr_t)site->caller), (uintptr_t)site->process), what);
    bool was_counted = map_get(&gatherer->counted, key);
    map_put(&gatherer->counted, key, 1);
    return !was_counted;
}

static void add_draw(struct gatherer *gatherer, const struct draw *draw)
{
    struct unpredicated_caller *caller = draw->site->caller;
    bool is_hidden = !draw->audit.samples;
    double ns = series_steadied(&draw->site->paces[is_hidden], draw->audit.gpu_ns / draw->work) *
                draw->work;
    if (is_first_count(gatherer, draw->site, UINT64_MAX))
        caller->frames += map_get(gatherer->frames, (uintptr_t)draw->site->process);
    caller->frames_with_hidden += is_hidden && is_first_count(gatherer, draw->site, draw->frame);
    caller->draws++;
    caller->hidden_draws += is_hidden;
    caller->gpu_ns += ns;
    caller->hidden_ns += is_hidden ? ns : 0;
    follow_object(draw->site, draw);
}

static void find_callers(struct gatherer *gatherer, struct unpredicated_callers *callers,
                         const struct wrappers *wrappers)
{
    size_t count = gatherer->sites.count;
    struct ascent *ascents = mem_zeroed(count, sizeof(*ascents));
    struct map indices = {0};
    for (size_t i = 0; i < count; i++)
        ascents[i].stack = gatherer->sites.items[i].stack;
    wrappers_climb(wrappers, ascents, count);
    wrappers_climb_further(wrappers, ascents, count);
    /* There is room for all, so that pointers to them last. */
    ARRAY_GROW(callers, count);
    callers->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct draw_site *site = &gatherer->sites.items[i];
        struct stack caller = stack_from(site->stack, ascents[i].at);
        uint64_t key = site_key(&caller, site->api);
        if (!map_get(&indices, key)) {
            *ARRAY_ADD(callers) =
                (struct unpredicated_caller){site->stack, ascents[i].at, site->api};
            map_put(&indices, key, callers->count);
        }
        site->caller = &callers->items[map_get(&indices, key) - 1];
    }
    map_free(&indices);
    free(ascents);
}

/* A draw costs much more than its vertices, so a box is best told by hidden draws of about its
 * size. Those in sight may be any amount dearer, and serve only to lower that. */
static double box_cost_of(const struct gatherer *gatherer)
{
    double by_size = INFINITY, by_pace = INFINITY;
    bool has_hidden_box = false;
    ARRAY_EACH(site, &gatherer->sites) {
        has_hidden_box |= site->has_hidden_box;
        if (site->small_draws.count)
            by_size = fmin(by_size, site->small_draws.median);
        if (site->large_paces.count)
            by_pace = fmin(by_pace, site->large_paces.median);
    }
    return has_hidden_box ? by_size : isinf(by_pace) ? 0 : by_pace * BOX_VERTICES;
}

/* The program's own queries tell best. */
static double query_cost_of(const struct gatherer *gatherer)
{
    const struct tally *total = &gatherer->profile->total;
    return total->queries ? total->query_cost.mid / (double)total->queries
                          : gatherer->empty_queries.lower + box_cost_of(gatherer);
}

static int compare_callers(const void *left, const void *right)
{
    const struct unpredicated_caller *a = left, *b = right;
    return a->hidden_ns != b->hidden_ns ? a->hidden_ns < b->hidden_ns ? 1 : -1
                                        : (a->gpu_ns < b->gpu_ns) - (a->gpu_ns > b->gpu_ns);
}

static void sum_up(struct gatherer *gatherer, struct unpredicated_callers *callers)
{
    double query_ns = query_cost_of(gatherer);
    ARRAY_EACH(site, &gatherer->sites)
        ARRAY_EACH(streak, &site->streaks)
            end_streak(site->caller, streak);
    ARRAY_EACH(caller, callers) {
        double frames = (double)max_u64(caller->frames, 1);
        caller->hidden_frames /= (double)max_u64(caller->hidden_draws, 1);
        caller->gpu_ns /= frames;
        caller->hidden_ns /= frames;
        caller->query_cost_ns = query_ns * (double)caller->draws / frames;
    }
    if (callers->count)
        qsort(callers->items, callers->count, sizeof(*callers->items), compare_callers);
}

bool unpredicated_gather(struct unpredicated_callers *callers, const struct profile *profile,
                         const struct wrappers *wrappers, const struct map *frames)
{
    struct gatherer gatherer = {profile, frames};
    bool whole = true;
    note_queries(&gatherer);
    ARRAY_EACH(capture, profile->captures)
        whole = whole && scan(&gatherer, capture, learn_draw);
    series_close(&gatherer.empty_queries);
    ARRAY_EACH(site, &gatherer.sites) {
        series_close(&site->small_draws);
        series_close(&site->large_paces);
        for (size_t i = 0; i < COUNT_OF(site->paces); i++)
            series_close(&site->paces[i]);
    }
    find_callers(&gatherer, callers, wrappers);
    ARRAY_EACH(capture, profile->captures)
        whole = whole && scan(&gatherer, capture, add_draw);
    sum_up(&gatherer, callers);
    ARRAY_EACH(site, &gatherer.sites)
        free(site->streaks.items);
    free(gatherer.sites.items);
    map_free(&gatherer.indices);
    map_free(&gatherer.counted);
    map_free(&gatherer.query_lines);
    return whole;
}
