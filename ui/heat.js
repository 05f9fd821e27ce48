// Predicates by frames.
import { badge, button, card, colourOf, fill, goToSection, make, note, segments } from './dom.js';
import { FATES, FATE_TITLES, legend } from './figures.js';
import { logCommands } from './frame.js';
import { choose, chosen, watch } from './state.js';
import { groupKey } from './tables.js';

const CELL = 16;
const FLIPS = FATES.length; // a cell's last number

/** @type {Record<string, string | undefined>} */
const ADVICE_BADGES = {
    flickers: 'flickers', 'late-hint': 'late', 'never-skips': 'never skips', inverted: 'inverted',
    'costs-more': 'costly', 'half-written': 'half written',
};

/** Each cell is filled by its fates, in proportion. A notch marks a change of value. */
function paintRow(/** @type {HTMLCanvasElement} */ canvas, /** @type {HeatRow} */ row,
    /** @type {string[]} */ colours) {
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    row.cells.forEach((cell, column) => {
        const whole = cell.slice(0, FLIPS).reduce((sum, count) => sum + count);
        let top = CELL;
        FATES.forEach((_, fate) => {
            const height = whole ? CELL * cell[fate] / whole : 0;
            pen.fillStyle = colours[fate];
            pen.fillRect(column * CELL, top -= height, CELL - 1, height);
        });
        pen.fillStyle = colours[FLIPS];
        if (cell[FLIPS]) pen.fillRect(column * CELL + CELL / 2 - 2, CELL / 2 - 2, 3, 4);
    });
}

/** @param {ProfileReport} report @param {HeatRow} row @param {string[]} colours @param {HTMLElement} readout */
function heatStrip(report, row, colours, readout) {
    const { first_frame: first, frames_per_cell: step } = report.heat_map;
    const canvas = make('canvas', { width: row.cells.length * CELL, height: CELL, 'aria-hidden': true });
    paintRow(canvas, row, colours);
    const columnAt = (/** @type {MouseEvent} */ event) =>
        Math.min(row.cells.length - 1, Math.floor(Math.max(0, event.offsetX) / canvas.clientWidth * row.cells.length));
    canvas.addEventListener('mousemove', (event) => {
        const cell = row.cells[columnAt(event)];
        const parts = FATES.flatMap((fate, index) =>
            cell[index] ? `${cell[index]} ${FATE_TITLES[fate].toLowerCase()}` : []);
        readout.textContent = `${row.label}, ${step > 1 ? 'from ' : ''}frame ${first + columnAt(event) * step}: ` +
            `${parts.join(', ') || 'not used'}${cell[FLIPS] ? `, ${cell[FLIPS]} changed` : ''}`;
    });
    canvas.addEventListener('click', (event) => {
        const program = report.programs.length > 1 ? row.program : '';
        choose({ program, frame: first + columnAt(event) * step, zoom: '' });
        goToSection('timeline');
    });
    return canvas;
}

/** @param {HeatRow} row */
function heatLabel(row) {
    const open = () => {
        choose({ table: 'predicates', 'table-row': groupKey(row), 'table-find': row.label });
        goToSection('tables');
    };
    return make('div', { class: 'label' }, button({ class: 'link', title: row.label }, row.label, open),
        row.hint && badge('hint'), row.advice.map((kind) => badge(ADVICE_BADGES[kind] || kind, 'warning')));
}

/** @param {ProfileReport} report */
export function heatSection(report) {
    const { rows, omitted, first_frame: first, frames_per_cell: step } = report.heat_map;
    const grid = make('div', { class: 'heat' }), filter = make('div', {});
    const readout = note('A dot marks a value that changed from the frame before. Click a cell for its frame.');
    const advised = rows.filter((row) => row.advice.length);
    watch(['heat', 'theme'], () => {
        const colours = [...FATES, 'text'].map(colourOf), only = chosen('heat') === 'advised';
        fill(filter, segments('heat', [['all', 'All', true], ['advised', 'With advice', advised.length > 0]],
            only ? 'advised' : 'all', (value) => choose({ heat: value })));
        fill(grid, make('div', { class: 'corner' }, 'Predicate'),
            make('div', { class: 'axis' }, make('span', {}, `frame ${first}`),
                make('span', {}, `frame ${report.frames.reduce((last, row) => Math.max(last, row.last), 0)}`)),
            (only ? advised : rows).flatMap((row) => [heatLabel(row), heatStrip(report, row, colours, readout)]));
    });
    return card('heat', 'Predicates by frame', [filter, legend(report, 'commands')],
        make('div', { class: 'scroll' }, grid), readout,
        (omitted > 0 || step > 1) && note(step > 1 && `Each cell sums ${step} frames. `,
            omitted > 0 && `${omitted} more predicates are left out. `,
            logCommands(report, '--predicate NAME'), ' lists every command under one.'));
}
