#include "analyzer/model/hint_curve.h"

const uint64_t curve_distances[CURVE_POINTS] = {0, 1, 4, 16, 64, 256, UINT64_MAX};

static void add_row(struct hidden_work *hidden, const struct row *row, const struct row_time *time)
{
    amounts_add_row(&hidden->work, row);
    hidden->saving_ns += time->saving.mid;
    hidden->estimated_commands += time->has_basis;
}

void hint_curve_add_row(struct hint_curve *curve, const struct row *row,
                        const struct row_time *time)
{
    if (!row->call->hint && fate_of(row->verdict) == FATE_SAVED)
        add_row(&curve->guaranteed, row, time);
    if (!row->call->hint || verdict_expected(row->verdict) != EXPECTED_SKIP)
        return;
    curve->commands_without_distance += row->lead.boundary == BOUNDARY_UNKNOWN;
    for (size_t i = 0; i < CURVE_POINTS && hint_is_in_time(row->lead, curve_distances[i]); i++)
        add_row(&curve->points[i], row, time);
}
