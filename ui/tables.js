// The tables of callers, call sites, predicates, commands and event markers.
import { badge, card, fill, make, note, segments } from './dom.js';
import { amountOf, fateBar, formatRate } from './figures.js';
import { logCommands } from './frames.js';
import { siteDetails } from './place.js';
import { choose, chosen, chosenUnit, watch } from './state.js';
import { dataTable, figureColumn, searchBox } from './table.js';
import { gainFigure, gainTitle, isMeasured, timeOf } from './times.js';

/** @type {Record<TableName, string>} */
const TABLE_TITLES = {
    callers: 'Callers', sites: 'Call sites', predicates: 'Predicates', commands: 'Commands', markers: 'Markers',
};
const TABLE_NAMES = /** @type {TableName[]} */ (Object.keys(TABLE_TITLES));

function chosenTable() {
    return TABLE_NAMES.find((name) => name === chosen('table')) || 'callers';
}

/** @param {{ label: string, api?: string, command?: string, hint?: boolean, program?: string }} row */
export function groupKey(row) {
    return [row.label, row.api, row.command, row.hint && 'hint', row.program].filter(Boolean).join(' ');
}

/** @param {ProfileReport} report @returns {Column<GroupRow>[]} */
function groupColumns(report) {
    const unit = chosenUnit();
    /** @param {'saved' | 'net'} key @returns {Column<GroupRow>} */
    const gainColumn = (key) => ({
        key, title: gainTitle(report.time, key), value: (row) => timeOf(row.time, key),
        show: (row) => gainFigure(report.time, row.time, key),
    });
    /** @type {Column<GroupRow>[]} */
    const columns = [
        {
            key: 'name', title: 'Name', isText: true, value: (row) => row.label,
            show: (row) => [row.label, ...[row.api, row.command,
                row.hint && 'hint', report.programs.length > 1 && row.program,
            ].flatMap((tag) => tag ? [' ', badge(tag)] : [])],
        },
        figureColumn('commands', 'Commands', 'commands', (row) => row.total.commands),
        {
            key: 'rate', title: 'Skip rate', value: (row) => row.skip_rate,
            show: (row) => [make('data', { value: row.skip_rate }, formatRate(row.skip_rate)),
                fateBar(row.work.all, 'commands')],
        },
        unit === 'gpu_ns' ? gainColumn('saved')
            : figureColumn('saved', 'Saved', unit, (row) => amountOf(row.work.all, 'saved', unit)),
        figureColumn('missed', 'Missed', unit, (row) => amountOf(row.work.all, 'missed', unit)),
        figureColumn('cost', 'Query cost', 'gpu_ns', (row) => row.time.query_cost_ns),
        gainColumn('net'),
    ];
    return report.time.gpu_ns === null ? columns.slice(0, -2) : columns;
}

/** @param {ProfileReport} report @param {GroupRow} row */
function predicateDetails(report, row) {
    return [make('div', { class: 'columns' },
        make('div', {}, make('h3', {}, 'Set at'), siteDetails(report, row)),
        row.query ? make('div', {}, make('h3', {}, 'Fed by the query that ends at'), siteDetails(report, row.query))
            : null)];
}

/** @param {ProfileReport} report */
export function tablesSection(report) {
    const tabs = make('div', {}), footnote = make('div', {});
    watch(['table'], () => {
        fill(tabs, segments('table', TABLE_NAMES.map((name) => [name, TABLE_TITLES[name], true]), chosenTable(),
            (name) => choose({ table: name, 'table-row': '', 'table-find': '' })));
        const omitted = report.omitted[chosenTable()];
        fill(footnote, omitted > 0 && note(`${omitted} more rows are left out: `, make('code', {}, '--top=0'),
            ' keeps them, and ', logCommands(report, ''), ' lists every command.'),
        report.time.gpu_ns === null &&
            note('Cost and net gain need a capture made with ', make('code', {}, '--timing'), '.'),
        isMeasured(report.time) && report[chosenTable()].some((row) => !isMeasured(row.time)) &&
            note('~ marks an estimate, where the audit has no measure.'));
    });
    const table = dataTable('table', ['table', 'unit'], () => ({
        rows: report[chosenTable()],
        columns: groupColumns(report),
        key: groupKey,
        texts: (/** @type {GroupRow} */ row) => [row.label, groupKey(row), row.function, row.file],
        details: ['callers', 'sites'].includes(chosenTable()) ? (row) => siteDetails(report, row)
            : chosenTable() === 'predicates' ? (row) => predicateDetails(report, row) : null,
    }));
    return card('tables', 'Where it pays', [tabs, searchBox('table', 'Search')], table, footnote);
}
