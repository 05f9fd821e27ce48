// Predicates by frames.
import { isFault } from './advice.js';
import { badge, button, card, colourOf, fill, goToSection, make, note, segments } from './dom.js';
import { FATES, FATE_TITLES, legend, roundStep } from './figures.js';
import { chosenFrame, logCommands, showFrame } from './frames.js';
import { choose, chosen, matcher, watch } from './state.js';
import { searchBox } from './table.js';
import { groupKey } from './tables.js';

const FLIPS = FATES.length; // a cell's last number
const PIXELS_PER_DIGIT = 10;

/** @type {Record<string, string | undefined>} */
const ADVICE_BADGES = {
    flickers: 'flickers', 'late-hint': 'late', 'never-skips': 'never skips', inverted: 'inverted',
    'costs-more': 'costly', 'half-written': 'half written', 'culled-visible': 'culled', 'drawn-invisible': 'loose',
};

/** @param {HeatMap} map @param {number} frame */
function columnOf(map, frame) {
    return Math.floor((frame - map.first_frame) / map.frames_per_cell);
}

/**
 * The frames in which the audit saw this object wrongly culled.
 * @param {ProfileReport} report @param {HeatRow} row
 */
function faultFrames(report, row) {
    return !row.advice.includes('culled-visible') ? [] : report.advice.filter(isFault)
        .flatMap((advice) => advice.objects || []).flatMap((seen) => seen.predicate === row.label ? seen.frames : []);
}

/**
 * Each cell is filled by its fates, in proportion. It is painted in the screen's own pixels, to stay sharp.
 * @param {HTMLCanvasElement} canvas @param {HeatRow} row @param {number[]} faults columns @param {string[]} colours
 * @param {number} width
 */
function paintRow(canvas, row, faults, colours, width) {
    const scale = devicePixelRatio, step = width * scale / row.cells.length, gap = step >= 6 * scale ? scale : 0;
    const height = canvas.height = Math.round(16 * scale), dot = Math.round(Math.min(4 * scale, step / 2));
    canvas.width = Math.round(width * scale);
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    row.cells.forEach((cell, column) => {
        const left = Math.round(column * step), size = Math.round((column + 1) * step) - left - gap;
        const whole = cell.slice(0, FLIPS).reduce((sum, count) => sum + count);
        let top = height;
        FATES.forEach((_, fate) => {
            if (!cell[fate]) return;
            pen.fillStyle = colours[faults.includes(column) ? FLIPS + 1 : fate];
            pen.fillRect(left, top -= height * cell[fate] / whole, size, height * cell[fate] / whole);
        });
        pen.fillStyle = colours[FLIPS];
        if (cell[FLIPS]) pen.fillRect(left + (size - dot >> 1), height - dot >> 1, dot, dot);
    });
}

/** @param {ProfileReport} report @param {HeatRow} row @param {HTMLElement} readout */
function heatStrip(report, row, readout) {
    const map = report.heat_map, { first_frame: first, frames_per_cell: step } = map;
    const canvas = make('canvas', { 'aria-hidden': true }), faults = faultFrames(report, row);
    const columnAt = (/** @type {MouseEvent} */ event) =>
        Math.min(row.cells.length - 1, Math.floor(Math.max(0, event.offsetX) / canvas.clientWidth * row.cells.length));
    const faultIn = (/** @type {number} */ column) => faults.find((frame) => columnOf(map, frame) === column);
    canvas.addEventListener('mousemove', (event) => {
        const column = columnAt(event), cell = row.cells[column];
        const parts = [
            ...FATES.map((fate, index) => cell[index] && `${cell[index]} ${FATE_TITLES[fate].toLowerCase()}`),
            cell[FLIPS] && `${cell[FLIPS]} changed`, faultIn(column) !== undefined && 'culled while visible'];
        readout.textContent = `${row.label}, ${step > 1 ? 'from ' : ''}frame ${first + column * step}: ` +
            `${parts.filter(Boolean).join(', ') || 'not used'}`;
    });
    canvas.addEventListener('click', (event) =>
        showFrame(report, faultIn(columnAt(event)) || first + columnAt(event) * step, row.label, row.program));
    /** @param {string[]} colours @param {number} width */
    const paint = (colours, width) =>
        paintRow(canvas, row, faults.map((frame) => columnOf(map, frame)), colours, width);
    return { canvas, paint, hasFault: faults.length > 0 };
}

/** @param {HeatRow} row @param {boolean} hasFault */
function heatLabel(row, hasFault) {
    const open = () => {
        choose({ table: 'predicates', 'table-row': groupKey(row), 'table-find': `"${row.label}"` });
        goToSection('tables');
    };
    return make('div', { class: hasFault ? 'name fault' : 'name' },
        button({ class: 'link', title: row.label }, row.label, open), row.hint && badge('hint'),
        row.advice.map((kind) =>
            badge(ADVICE_BADGES[kind] || kind, hasFault && kind === 'culled-visible' ? 'error' : 'warning')));
}

/**
 * Round frame numbers, as many as there is room for beside the chosen one.
 * @param {HeatMap} map @param {number} width @param {number} marked
 */
function axisTicks(map, width, marked) {
    const frames = map.rows[0].cells.length * map.frames_per_cell;
    const room = PIXELS_PER_DIGIT * (String(map.first_frame + frames).length + 2);
    const step = roundStep(frames * room / width);
    const ticks = [];
    for (let frame = Math.ceil(map.first_frame / step) * step; frame < map.first_frame + frames; frame += step) {
        if (Math.abs(frame - marked) * width / frames < 0.75 * room) continue;
        ticks.push(make('span', { style: `--at: ${100 * (frame + 0.5 - map.first_frame) / frames}%` }, String(frame)));
    }
    return ticks;
}

/** @param {ProfileReport} report @param {HTMLElement} cursor @param {HTMLElement} flag */
function moveCursor(report, cursor, flag) {
    const map = report.heat_map, columns = map.rows[0].cells.length, frame = chosenFrame(report);
    const column = Math.max(0, Math.min(columns - 1, columnOf(map, frame)));
    cursor.style.cssText = flag.style.cssText = `--at: ${100 * (column + 0.5) / columns}%; --width: ${100 / columns}%`;
    flag.textContent = String(frame);
}

/** @param {ProfileReport} report */
export function heatSection(report) {
    const map = report.heat_map, { rows, omitted, frames_per_cell: step } = map;
    const grid = make('div', { class: 'heat', style: `--columns: ${rows[0].cells.length}` }), filter = make('div', {});
    const ticks = make('div', {}), flag = make('b', { id: 'heat-frame', title: 'The chosen frame' });
    const axis = make('div', { class: 'axis' }, ticks, flag), cursor = make('div', { class: 'cursor' });
    const readout = note('A dot marks a value that changed from the frame before. Click a cell for its frame.');
    const strips = rows.map((row) => ({ row, ...heatStrip(report, row, readout) }))
        .sort((a, b) => Number(b.hasFault) - Number(a.hasFault));
    let shown = strips;
    const drawTicks = () => axis.clientWidth && fill(ticks, axisTicks(map, axis.clientWidth, chosenFrame(report)));
    const paintAll = () => {
        const colours = [...FATES, 'text', 'loss'].map(colourOf), width = axis.clientWidth;
        if (!width) return;
        for (const strip of shown) strip.paint(colours, width);
        drawTicks();
    };
    watch(['heat', 'heat-find', 'theme'], () => {
        const only = chosen('heat') === 'advised', matches = matcher('heat');
        shown = strips.filter(({ row }) => (!only || row.advice.length) && matches([row.label, ...row.advice]));
        fill(filter, segments('heat', [['all', 'All', true],
            ['advised', 'With advice', rows.some((row) => row.advice.length)]],
        only ? 'advised' : 'all', (value) => choose({ heat: value })));
        fill(grid, make('div', { class: 'corner' }, shown.length ? 'Frame' : 'No predicate matches.'), axis,
            shown.flatMap(({ row, canvas, hasFault }) => [heatLabel(row, hasFault), canvas]),
            make('div', { class: 'over' }, cursor));
        paintAll();
    });
    watch(['frame', 'program'], () => {
        moveCursor(report, cursor, flag);
        drawTicks();
    });
    new ResizeObserver(paintAll).observe(axis);
    const key = legend(report);
    key.append(make('span', { class: 'swatch loss', hidden: !strips.some((strip) => strip.hasFault) },
        'Culled while visible'));
    const section = card('heat', 'Predicates by frame', [key],
        make('div', { class: 'row toolbar' }, filter, searchBox('heat', 'Search predicates')),
        make('div', { class: 'scroll' }, grid), readout,
        (omitted > 0 || step > 1) && note(step > 1 && `Each cell sums ${step} frames. `,
            omitted > 0 && `${omitted} more predicates are left out. `,
            logCommands(report, '--predicate NAME'), ' lists every command under one.'));
    return { section, start: paintAll };
}
