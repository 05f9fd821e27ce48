// What the audit covered, and the draws that have no predicate yet.
import { badge, card, make, meter, note } from './dom.js';
import { figure, formatRate, signedFigure } from './figures.js';
import { siteDetails } from './place.js';
import { dataTable, figureColumn, searchBox } from './table.js';

/** @returns {Column<UnpredicatedRow>[]} */
function unpredicatedColumns() {
    return [
        { key: 'caller', title: 'Caller', isText: true, value: (row) => row.label,
            show: (row) => [row.label, ' ', badge(row.api)] },
        figureColumn('draws', 'Draws seen', 'commands', (row) => row.draws),
        { key: 'hidden', title: 'Hidden', value: (row) => row.hidden_share,
            show: (row) => [make('data', { value: row.hidden_share }, formatRate(row.hidden_share)),
                meter([['missed', row.hidden_share]])] },
        { key: 'stays', title: 'Stays hidden', value: (row) => row.hidden_frames,
            show: (row) => [figure(row.hidden_frames, 'commands'), row.hidden_frames !== null && ' frames'] },
        figureColumn('time', 'GPU time', 'gpu_ns', (row) => row.gpu_ns),
        figureColumn('wasted', 'Drawing nothing', 'gpu_ns', (row) => row.hidden_ns),
        figureColumn('queries', 'Queries', 'gpu_ns', (row) => row.query_cost_ns),
        figureColumn('gain', 'Could gain', 'gpu_ns', (row) => row.gain_ns, signedFigure),
    ];
}

/** @param {ProfileReport} report @param {Audit} audit */
export function auditSection(report, audit) {
    const rows = audit.unpredicated;
    return card('audit', 'Audit', [badge(audit.scope === 'all' ? 'all draws' : 'predicated draws'),
        badge(`seed ${audit.seed}`)],
    make('p', { id: 'audit-summary' }, audit.summary),
    rows.length > 0 && [
        make('div', { class: 'row toolbar' }, make('h3', {}, 'Draws with no predicate'),
            make('span', { class: 'muted' }, 'times are per frame, and the queries are an estimate'),
            searchBox('audit', 'Search callers')),
        dataTable('audit', [], () => ({
            rows,
            columns: unpredicatedColumns(),
            key: (/** @type {UnpredicatedRow} */ row) => `${row.label} ${row.api}`,
            texts: (row) => [row.label, row.file],
            details: (row) => siteDetails(report, row),
        }))],
    report.omitted.unpredicated > 0 && note(`${report.omitted.unpredicated} more callers are left out.`),
    audit.scope !== 'all' && note(make('code', {}, '--audit=all'), ' also measures the draws with no predicate.'));
}
