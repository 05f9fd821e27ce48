#include "backend/d3d12/submission.h"

#include "backend/d3d12/recording_data.h"

static size_t last_segment(const struct execution *execution)
{
    return execution->list.recording->segments.count - 2;
}

static bool is_plain(const struct recording *recording)
{
    return !recording ||
           (recording->segments.count == 2 && recording->segments.items->borrowed &&
            !recording->reads.count && !recording->steps.count && !recording->spans.count);
}

static void add_execution(struct submission *submission, struct submitted_list list)
{
    struct recording *recording = ref_take(list.recording);
    struct execution *execution = ARRAY_ADD(&submission->executions);
    execution->list = list;
    if (!recording)
        return;
    recording->holds++;
    execution->shaders_before =
        atomic_fetch_add(&submission->gpu->shader_executions, recording->runs_shaders);
    execution->reads = mem_zeroed(recording->reads.count, sizeof(*execution->reads));
    execution->span_results = mem_zeroed(recording->spans.count, sizeof(*execution->span_results));
    if (recording->measures.count)
        execution->sample_results =
            mem_zeroed(recording->measures.count, sizeof(*execution->sample_results));
    for (size_t i = 0; i < recording->reads.count; i++)
        submission->has_round_trip |= execution->reads[i].by_cpu =
            !recording->reads.items[i].copy.page &&
            resource_is_read_by_cpu(recording->reads.items[i].buffer);
    submission->has_round_trip |= execution->list.resolves_again;
    ARRAY_EACH(segment, &recording->segments)
        submission->has_round_trip |= segment->round_trip != NONE;
    ARRAY_EACH(use, &recording->uses)
        use->buffer->pending += use->needed;
}

static void plan(struct submission *submission, int kind, struct execution *execution,
                 size_t segment)
{
    *ARRAY_ADD(&submission->actions) = (struct action){kind, execution, segment};
}

/* Whether the list goes on with a render pass that the one before it suspended. */
static bool continues_pass(const struct submission *submission, const struct execution *execution)
{
    const struct execution *first = submission->executions.items;
    return execution > first && execution < first + submission->executions.count &&
           execution->list.recording && execution->list.recording->resumes &&
           execution[-1].list.recording && execution[-1].list.recording->suspends;
}

/* Nothing may come between a pass and its resumption. So the first boundary of a list that resumes
 * one is brought forward, and the last of a list that suspends one is put off. */
static void plan_execution(struct submission *submission, struct execution *execution,
                           struct execution **put_off)
{
    if (!continues_pass(submission, execution)) {
        plan(submission, ACTION_READ, execution, 0);
        for (struct execution *next = execution + 1; continues_pass(submission, next); next++)
            plan(submission, ACTION_READ, next, 0);
    }
    for (size_t segment = 0; segment <= last_segment(execution); segment++) {
        plan(submission, ACTION_SUBMIT, execution, segment);
        if (segment == last_segment(execution) && continues_pass(submission, execution + 1)) {
            *put_off = *put_off ? *put_off : execution;
            return;
        }
        for (struct execution *earlier = *put_off; earlier && earlier < execution; earlier++) {
            plan(submission, ACTION_FOLLOW_UP, earlier, last_segment(earlier));
            plan(submission, ACTION_READ, earlier, last_segment(earlier) + 1);
            ARRAY_LAST(&submission->actions)->resumer = execution;
        }
        *put_off = NULL;
        plan(submission, ACTION_FOLLOW_UP, execution, segment);
        plan(submission, ACTION_READ, execution, segment + 1);
    }
}

struct submission *submission_create(struct gpu *gpu, ID3D12CommandQueue *queue,
                                     D3D12_COMMAND_LIST_TYPE type, struct submitted_list *lists,
                                     size_t count, struct submission_info info, bool always)
{
    bool runs_shaders = false;
    for (struct submitted_list *list = lists; list < lists + count; list++) {
        if (list->recording)
            list->recording = recording_to_submit(list->recording, info.frame, info.may_run_late,
                                                  &list->resolves_again);
        always |= !is_plain(list->recording);
        runs_shaders |= list->recording && list->recording->runs_shaders;
    }
    if (!always) {
        gpu->shader_executions += runs_shaders;
        return NULL;
    }
    struct submission *submission = mem_zeroed(1, sizeof(*submission));
    *submission = (struct submission){.gpu = gpu, .queue = queue, .type = type, .info = info};
    for (size_t i = 0; i < count; i++)
        add_execution(submission, lists[i]);
    struct execution *put_off = NULL;
    ARRAY_EACH(execution, &submission->executions) {
        if (execution->list.recording)
            plan_execution(submission, execution, &put_off);
        else
            plan(submission, ACTION_SUBMIT, execution, 0);
    }
    return submission;
}

void submission_keep_lists(struct submission *submission)
{
    submission->keeps_lists = true;
    ARRAY_EACH(execution, &submission->executions)
        submission->gpu->host->keep_list(execution->list.object, true);
}

static void let_lists_go(struct submission *submission)
{
    ARRAY_EACH(execution, &submission->executions) {
        if (execution->list.recording)
            execution->list.recording->holds--;
        if (submission->keeps_lists)
            submission->gpu->host->keep_list(execution->list.object, false);
    }
}

/* Lists that the program gave in one call go on in one call, unless a round trip parts them. */
static void send(struct submission *submission)
{
    close_insertion(submission);
    if (submission->unsent.count)
        REAL(submission->queue)
            ->ExecuteCommandLists(submission->queue, (UINT)submission->unsent.count,
                                  (ID3D12CommandList **)submission->unsent.items);
    submission->unsent.count = 0;
}

/* Gives whether the GPU has run all that came before. */
static bool make_round_trip(struct submission *submission, struct os_event *wake)
{
    if (!submission->wait_start) {
        send(submission);
        submission->round_trip = gpu_place_mark(submission->gpu, submission->queue, wake);
        submission->failed |= !submission->round_trip.fence;
        submission->wait_start = os_now_ns() | 1;
    }
    if (!mark_is_passed(submission->round_trip))
        return false;
    gpu_return_mark(submission->gpu, &submission->round_trip);
    submission->gpu_is_idle = true;
    ARRAY_EACH(execution, &submission->executions)
        execution->known = execution->boundaries;
    return true;
}

static const struct segment *segment_of(const struct action *action)
{
    const struct recording *recording = action->execution->list.recording;
    return recording ? &recording->segments.items[action->segment] : NULL;
}

/* The read that decides whether the action's segment is submitted, or NONE. */
static int32_t deciding_read(const struct action *action)
{
    const struct segment *segment = segment_of(action);
    return action->kind != ACTION_SUBMIT || !segment || segment->round_trip == NONE
               ? NONE
               : action->execution->list.recording->regions.items[segment->round_trip].read;
}

static bool needs_round_trip(const struct submission *submission, const struct action *action)
{
    const struct execution *execution = action->execution;
    const struct recording *recording = execution->list.recording;
    const struct segment *segment = segment_of(action);
    if (action->kind == ACTION_SUBMIT)
        return deciding_read(action) != NONE &&
               recording->reads.items[deciding_read(action)].boundary >= execution->known;
    if (!submission->has_round_trip || (submission->gpu_is_idle && !submission->unsent.count))
        return false;
    /* Neither can be ordered by a barrier, which a readback heap does not allow. */
    bool needs = false;
    if (action->kind == ACTION_READ)
        ARRAY_EACH(read, &segment->reads)
            needs |= execution->reads[*read].by_cpu;
    else
        for (size_t i = segment->first_step; i < segment[1].first_step; i++)
            needs |= execution->list.resolves_again &&
                     recording->steps.items[i].resolver == RESOLVED_UNLESS_SPLIT;
    return needs;
}

/* Without its value a segment runs: work done in vain is better than work lost. */
static bool runs(const struct submission *submission, const struct action *action)
{
    if (deciding_read(action) == NONE)
        return true;
    const struct read_result *result = &action->execution->reads[deciding_read(action)];
    const struct region *region =
        &action->execution->list.recording->regions.items[segment_of(action)->round_trip];
    uint64_t value;
    if (!result->bytes || result->was_forced || submission->failed)
        return true;
    memcpy(&value, result->bytes, sizeof(value));
    return expected_from(value, region->operation == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO) ==
           EXPECTED_RUN;
}

static void act(struct submission *submission, const struct action *action)
{
    const struct segment *segment = segment_of(action);
    if (action->kind == ACTION_READ) {
        insert_reads(submission, action);
        action->execution->boundaries = action->segment + 1;
    } else if (action->kind == ACTION_FOLLOW_UP) {
        if (submission->previous_ran)
            insert_follow_up(submission, action);
    } else {
        CommandList *list = segment ? segment->list : action->execution->list.object;
        submission->previous_ran = list && runs(submission, action);
        if (submission->previous_ran)
            *ARRAY_ADD(&submission->unsent) = list;
    }
    submission->gpu_is_idle &= !submission->unsent.count;
}

static bool uses_our_memory(const struct submission *submission)
{
    bool uses = submission->inserted.count;
    ARRAY_EACH(execution, &submission->executions)
        uses |= execution->list.recording && execution->list.recording->owns_allocator;
    return uses;
}

bool submission_advance(struct submission *submission, bool forced, struct os_event *wake)
{
    for (; submission->next_action < submission->actions.count; submission->next_action++) {
        const struct action *action = &submission->actions.items[submission->next_action];
        int32_t read = deciding_read(action);
        if (needs_round_trip(submission, action)) {
            if (!forced && !make_round_trip(submission, wake))
                return false;
            if (read != NONE && forced)
                action->execution->reads[read].was_forced = true;
            else if (read != NONE)
                action->execution->reads[read].wait_ns +=
                    os_now_ns() - (submission->wait_start - 1);
            submission->wait_start = 0;
        }
        act(submission, action);
    }
    insert_done(submission);
    send(submission);
    if (uses_our_memory(submission))
        submission->end = gpu_place_mark(submission->gpu, submission->queue, NULL);
    let_lists_go(submission);
    return true;
}

/* What has been sent may yet run, so its memory is left alone. */
void submission_discard(struct submission *submission)
{
    let_lists_go(submission);
    ARRAY_EACH(execution, &submission->executions)
        if (execution->list.recording)
            ARRAY_EACH(use, &execution->list.recording->uses)
                use->buffer->pending -= use->needed;
    if (!submission->next_action)
        submission_free(submission);
}

void submission_free(struct submission *submission)
{
    struct gpu *gpu = submission->gpu;
    ARRAY_EACH(list, &submission->inserted)
        gpu_return_list(gpu, submission->type, *list);
    if (submission->allocator)
        gpu_return_allocator(gpu, submission->type, submission->allocator);
    struct arena *arenas[] = {&submission->scratch[0], &submission->scratch[1], &submission->upload,
                              &submission->shared};
    for (size_t i = 0; i < COUNT_OF(arenas); i++)
        arena_free(gpu, arenas[i]);
    gpu_return_mark(gpu, &submission->round_trip);
    gpu_return_mark(gpu, &submission->end);
    ARRAY_EACH(execution, &submission->executions) {
        ref_drop(execution->list.recording);
        free(execution->reads);
        free(execution->span_results);
        free(execution->sample_results);
    }
    free(submission->executions.items);
    free(submission->actions.items);
    free(submission->unsent.items);
    free(submission->inserted.items);
    free(submission);
}
