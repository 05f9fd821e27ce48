// A table that can be sorted and searched, and whose rows open.
import { button, fill, make, note } from './dom.js';
import { figure } from './figures.js';
import { choose, chosen, matcher, watch } from './state.js';

const ROWS_AT_FIRST = 100;

/**
 * @template Row
 * @typedef {object} TableView
 * @property {Row[]} rows
 * @property {Column<Row>[]} columns the first names the row
 * @property {(row: Row) => string} key
 * @property {(row: Row) => (string | null | undefined)[]} texts what a search looks in
 * @property {((row: Row) => Child[]) | null} details
 */

/**
 * @template Row
 * @param {string} key @param {string} title @param {Unit} unit @param {(row: Row) => number | null} value
 * @param {(value: number | null, unit: Unit) => Child} [show]
 * @returns {Column<Row>}
 */
export function figureColumn(key, title, unit, value, show = figure) {
    return { key, title, value, show: (row) => show(value(row), unit) };
}

/**
 * The choices are kept under `name`, `name-sort` and so on.
 * @param {string} name @param {string} title
 */
export function searchBox(name, title) {
    const box = make('input',
        { id: `${name}-find`, class: 'push', type: 'search', placeholder: title, 'aria-label': title });
    box.addEventListener('input', () => choose({ [`${name}-find`]: box.value }));
    watch([`${name}-find`], () => { box.value = chosen(`${name}-find`); });
    return box;
}

/**
 * Rows with no value go last either way.
 * @template Row @param {Row[]} rows @param {Column<Row> | undefined} column @param {number} direction
 */
function sorted(rows, column, direction) {
    return !column ? rows : [...rows].sort((first, second) => {
        const a = column.value(first), b = column.value(second);
        if (a === null || b === null) return Number(a === null) - Number(b === null);
        return direction * (column.isText ? String(a).localeCompare(String(b), 'en', { numeric: true }) : +a - +b);
    });
}

/** @template Row @param {string} name @param {Column<Row>} column */
function heading(name, column) {
    const sort = chosen(`${name}-sort`), up = column.key, down = `-${column.key}`;
    const next = sort === up || (sort !== down && !column.isText) ? down : up;
    return make('th', {
        scope: 'col', class: Boolean(column.isText) && 'text',
        'aria-sort': sort === up ? 'ascending' : sort === down && 'descending',
    }, button({ id: `${name}-sort-${column.key}`, class: 'link' }, column.title,
        () => choose({ [`${name}-sort`]: next })));
}

/** @template Row @param {string} name @param {TableView<Row>} view @param {Row} row */
function tableRows(name, view, row) {
    const open = chosen(`${name}-row`) === view.key(row);
    const toggle = () => choose({ [`${name}-row`]: open ? '' : view.key(row) });
    const cells = view.columns.map((column, index) => make('td',
        { class: Boolean(column.isText) && 'text', 'data-column': column.key },
        index || !view.details ? column.show(row) : button(
            { id: `${name}-row-${view.rows.indexOf(row)}`, class: 'link', 'aria-expanded': String(open) },
            column.show(row), toggle)));
    return [
        make('tr', { class: open && 'open' }, cells),
        open && view.details &&
            make('tr', { class: 'details' }, make('td', { colspan: cells.length }, view.details(row))),
    ];
}

/**
 * @template Row
 * @param {string} name
 * @param {string[]} keys the other choices that the view depends on
 * @param {() => TableView<Row>} viewNow
 */
export function dataTable(name, keys, viewNow) {
    const holder = make('div', { class: 'scroll' });
    watch([...keys, ...['sort', 'find', 'row', 'all'].map((part) => `${name}-${part}`)], () => {
        const view = viewNow(), sort = chosen(`${name}-sort`), matches = matcher(name);
        const rows = sorted(view.rows.filter((row) => matches(view.texts(row))),
            view.columns.find((column) => column.key === sort.replace(/^-/, '')), sort.startsWith('-') ? -1 : 1);
        const shown = rows.filter((row, index) =>
            index < ROWS_AT_FIRST || chosen(`${name}-all`) || view.key(row) === chosen(`${name}-row`));
        fill(holder,
            make('table', {},
                make('thead', {}, make('tr', {}, view.columns.map((column) => heading(name, column)))),
                make('tbody', {}, shown.flatMap((row) => tableRows(name, view, row)))),
            !rows.length && note('No row matches.'),
            shown.length < rows.length && note(button({ id: `${name}-all` }, `Show all ${rows.length} rows`,
                () => choose({ [`${name}-all`]: 1 }))));
    });
    return holder;
}
