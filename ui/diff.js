// What `predscope diff` adds above the report on its second capture.
import { badge, card, fill, make, note } from './dom.js';
import { UNIT_TITLES, amountOf, signedFigure } from './figures.js';
import { siteDetails } from './place.js';
import { chosenUnit, watch } from './state.js';
import { captureNames, shortfallBanner, stat, workCard } from './summary.js';
import { dataTable, searchBox } from './table.js';
import { figureColumn } from './tables.js';

/**
 * In GPU time, the change is the measured one.
 * @param {Change} change @param {Unit} unit
 */
function changeIn(change, unit) {
    return unit === 'gpu_ns' ? change.measured_saved_ns : change.saved_change[unit];
}

/** @returns {Column<DiffRow>[]} */
function diffColumns() {
    const unit = chosenUnit(), byTime = unit === 'gpu_ns', what = byTime ? 'GPU time' : 'Saved';
    /** @param {Tally | null} side */
    const shown = (side) => side && (byTime ? side.time.gpu_ns : amountOf(side.work.all, 'saved', unit));
    return [
        {
            key: 'name', title: 'Call site', isText: true, value: (row) => row.label,
            show: (row) => [row.label, ' ', !row.before && badge('new'), !row.after && badge('gone')],
        },
        figureColumn('before', `${what} before`, unit, (row) => shown(row.before)),
        figureColumn('after', `${what} after`, unit, (row) => shown(row.after)),
        figureColumn('change', byTime ? 'Time saved' : 'Change', unit, (row) => changeIn(row, unit), signedFigure),
    ];
}

/** @param {DiffReport} diff */
export function diffSections(diff) {
    const before = captureNames(diff.before.captures), after = captureNames(diff.after.captures);
    const stats = make('div', { class: 'stats' });
    watch(['unit'], () => {
        const unit = chosenUnit() === 'gpu_ns' ? 'commands' : chosenUnit();
        fill(stats,
            stat('diff-change', `Saved ${UNIT_TITLES[unit].toLowerCase()}`, signedFigure(changeIn(diff, unit), unit),
                'after, less before'),
            stat('diff-time', 'GPU time saved', signedFigure(diff.measured_saved_ns, 'gpu_ns'),
                diff.measured_saved_ns === null ? 'needs --timing in both runs' : 'measured'));
    });
    const table = dataTable('diff', ['unit'], () => ({
        rows: diff.sites,
        columns: diffColumns(),
        key: (/** @type {DiffRow} */ row) => row.label,
        text: (row) => row.label,
        details: (row) => siteDetails(diff.after, row),
    }));
    return [
        make('section', { id: 'comparison', tabindex: -1 },
            make('div', { class: 'row muted' }, make('span', { class: 'mono' }, `${before} → ${after}`),
                diff.regressed && badge('regression', 'error')),
            make('h1', { id: 'diff-verdict' }, diff.verdict), stats),
        shortfallBanner(diff.before.captures),
        make('div', { class: 'columns' },
            workCard('before', 'Before', before, diff.before, 'all'),
                workCard('after', 'After', after, diff.after, 'all')),
        card('changes', 'Site by site', [make('div', { class: 'push' }, searchBox('diff'))], table,
            diff.omitted_sites > 0 && note(`${diff.omitted_sites} more sites are left out.`)),
    ];
}
