// What `predscope diff` adds above the report on its second capture.
import { badge, card, fill, make, note } from './dom.js';
import { UNIT_TITLES, frameFigure, signedFigure } from './figures.js';
import { siteDetails } from './place.js';
import { chosenUnit, watch } from './state.js';
import { captureLine, shortfallBanner, workFigures } from './summary.js';
import { dataTable, figureColumn, searchBox } from './table.js';
import { headline, stat } from './verdict.js';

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

/** @param {string} id @param {string} title @param {DiffReport['before']} run */
function runSide(id, title, run) {
    return make('div', { id }, make('h3', { class: 'label' }, title), captureLine(run.captures),
        workFigures(id, run, 'all'));
}

/** @param {DiffReport} diff @param {'h1' | 'h2'} level */
export function diffSections(diff, level) {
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
        texts: (row) => [row.label],
        details: (row) => siteDetails(diff.after, row),
    }));
    return [
        shortfallBanner(diff.before.captures, 'incomplete-before', 'The first capture is incomplete'),
        make('section', { id: 'comparison', class: diff.regressed ? 'card loses' : 'card', tabindex: -1 },
            diff.regressed && badge('regression', 'solid error'),
            headline(level, 'diff-verdict', diff.verdict),
            diff.differences.map(({ kind, text }) => make('p', { 'data-difference': kind, class: 'muted' }, text)),
            diff.before.platform !== diff.after.platform && note(`Before ran on ${diff.before.platform}`),
            make('h3', { class: 'label' }, 'Change'), stats,
            make('div', { class: 'columns sides' }, runSide('before', 'Before', diff.before),
                runSide('after', 'After', diff.after))),
        card('changes', 'Caller by caller, per frame', [searchBox('diff', 'Search callers')], table,
            diff.omitted_callers > 0 && note(`${diff.omitted_callers} more callers are left out.`)),
        make('h2', { class: 'divider' }, 'The second run by itself'),
    ];
}
