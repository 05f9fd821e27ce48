// What `predscope diff` adds above the report on its second capture.
import { badge, card, fill, make, note } from './dom.js';
import { UNIT_TITLES, frameFigure, signedFigure } from './figures.js';
import { siteDetails } from './place.js';
import { chosenUnit, watch } from './state.js';
import { captureNames, shortfallBanner, stat, workCard } from './summary.js';
import { dataTable, searchBox } from './table.js';
import { figureColumn } from './tables.js';

/** @returns {Column<DiffRow>[]} */
function diffColumns() {
    const unit = chosenUnit(), byTime = unit === 'gpu_ns', what = byTime ? 'GPU time' : 'Saved';
    /** @param {DiffRow} row @param {'before' | 'after'} side */
    const shown = (row, side) => row[side] && (byTime ? row.per_frame[side].gpu_ns : row.per_frame[side].saved[unit]);
    /** @param {DiffRow} row */
    const change = ({ per_frame: frame }) => byTime ? frame.measured_saved_ns : frame.saved_change[unit];
    return [
        {
            key: 'name', title: 'Caller', isText: true, value: (row) => row.label,
            show: (row) => [row.label, ' ', !row.before && badge('new'), !row.after && badge('gone')],
        },
        figureColumn('before', `${what} before`, unit, (row) => shown(row, 'before')),
        figureColumn('after', `${what} after`, unit, (row) => shown(row, 'after')),
        figureColumn('change', byTime ? 'Time saved' : 'Change', unit, change, signedFigure),
    ];
}

/** @param {DiffReport} diff */
export function diffSections(diff) {
    const before = captureNames(diff.before.captures), after = captureNames(diff.after.captures);
    const stats = make('div', { class: 'stats' });
    watch(['unit'], () => {
        const chosenOne = chosenUnit(), unit = chosenOne === 'gpu_ns' ? 'commands' : chosenOne;
        const title = `Saved ${UNIT_TITLES[unit].toLowerCase()}`, frame = diff.per_frame;
        fill(stats,
            stat('diff-frame', `${title} a frame`, signedFigure(frame.saved_change[unit], unit), 'after, less before'),
            stat('diff-time', 'GPU time saved a frame', frameFigure(frame.measured_saved_ns, true),
                frame.measured_saved_ns === null ? 'needs --timing in both runs' : 'measured, warm-up aside'),
            stat('diff-change', `${title} in all`, signedFigure(diff.saved_change[unit], unit), 'after, less before'));
    });
    const table = dataTable('diff', ['unit'], () => ({
        rows: diff.callers,
        columns: diffColumns(),
        key: (/** @type {DiffRow} */ row) => row.label,
        text: (row) => row.label,
        details: (row) => siteDetails(diff.after, row),
    }));
    return [
        make('section', { id: 'comparison', tabindex: -1 },
            make('div', { class: 'row muted' }, make('span', { class: 'mono' }, `${before} → ${after}`),
                diff.regressed && badge('regression', 'error')),
            make('h1', { id: 'diff-verdict' }, diff.verdict),
            diff.differences.map(({ kind, text }) => make('p', { 'data-difference': kind }, text)),
            diff.before.platform !== diff.after.platform && note(`Before ran on ${diff.before.platform}`), stats),
        shortfallBanner(diff.before.captures),
        make('div', { class: 'columns' },
            workCard('before', 'Before', before, diff.before, 'all'),
                workCard('after', 'After', after, diff.after, 'all')),
        card('changes', 'Caller by caller, per frame', [make('div', { class: 'push' }, searchBox('diff'))], table,
            diff.omitted_callers > 0 && note(`${diff.omitted_callers} more callers are left out.`)),
    ];
}
