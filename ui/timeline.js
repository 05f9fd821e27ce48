// The frames, stacked by outcome.
import { button, card, colourOf, fill, make, note, segments } from './dom.js';
import { amountOf, fateTitle, fatesIn, figure, formatAmount, legend } from './figures.js';
import { frameDetails, logCommands } from './frame.js';
import { choose, chosen, chosenUnit, watch } from './state.js';

const NARROWEST_ZOOM = 4;

/** @param {ProfileReport} report */
function chosenProgram(report) {
    return (report.programs.find(({ program }) => program === chosen('program')) || report.programs[0]).program;
}

/**
 * Different programs have no frames in common.
 * @param {ProfileReport} report
 */
function framesOf(report) {
    const program = chosenProgram(report);
    return report.frames.filter((row) => row.program === program);
}

/**
 * The row that holds the chosen frame, or -1.
 * @param {FrameRow[]} rows
 */
function chosenRow(rows) {
    return chosen('frame') === '' ? -1 : rows.findIndex((row) => row.last >= Number(chosen('frame')));
}

/**
 * The rows in view, as the first and one past the last.
 * @param {FrameRow[]} rows
 */
function zoomRange(rows) {
    const [first, last] = chosen('zoom').split('-').map(Number);
    const start = rows.findIndex((row) => row.last >= first), end = rows.filter((row) => row.first <= last).length;
    return start >= 0 && end > start ? [start, end] : [0, rows.length];
}

/** @param {FrameRow[]} rows @param {number} centre @param {number} count */
function zoomAround(rows, centre, count) {
    count = Math.min(rows.length, Math.max(NARROWEST_ZOOM, Math.round(count)));
    const start = Math.max(0, Math.min(rows.length - count, Math.ceil(centre - count / 2)));
    return count === rows.length ? '' : `${rows[start].first}-${rows[start + count - 1].last}`;
}

/** @param {FrameRow[]} rows @param {number} factor */
function zoomBy(rows, factor) {
    const [start, end] = zoomRange(rows), index = chosenRow(rows);
    choose({ zoom: zoomAround(rows, index >= 0 ? index : (start + end) / 2, (end - start) * factor) });
}

/**
 * Chooses a row, and brings it into view.
 * @param {FrameRow[]} rows @param {number} index
 */
function goToRow(rows, index) {
    const [start, end] = zoomRange(rows);
    const zoom = index < start || index >= end ? zoomAround(rows, index, end - start) : chosen('zoom');
    choose({ frame: rows[index].first, zoom });
}

/** @param {ProfileReport} report @param {HTMLCanvasElement} canvas */
function drawChart(report, canvas) {
    const all = framesOf(report), [start, end] = zoomRange(all), rows = all.slice(start, end);
    const unit = chosenUnit(), marked = chosenRow(all) - start, ticks = { color: colourOf('muted') };
    const datasets = fatesIn(report).map((fate) => ({
        label: fateTitle(fate, unit),
        data: rows.map((row) => amountOf(row.work.all, fate, unit)),
        backgroundColor: rows.map((_, index) => colourOf(fate) + (marked < 0 || index === marked ? '' : '8c')),
        categoryPercentage: 1,
        barPercentage: rows.length > 200 ? 1 : 0.86,
    }));
    /** @param {{ dataset: { label: string }, raw: number | null }} item */
    const label = (item) => `${item.dataset.label}: ${formatAmount(item.raw, unit)}`;
    /** @param {unknown} _ @param {{ index: number }[]} hits */
    const onClick = (_, hits) => hits.length && setTimeout(() => choose({ frame: rows[hits[0].index].first }));
    return new Chart(canvas, {
        type: 'bar',
        data: { labels: rows.map((row) => row.label), datasets },
        options: {
            animation: false, maintainAspectRatio: false, interaction: { mode: 'index', intersect: false }, onClick,
            plugins: { legend: { display: false }, tooltip: { callbacks: { label } } },
            scales: {
                x: { stacked: true, grid: { display: false }, ticks: { ...ticks, maxRotation: 0, maxTicksLimit: 12 } },
                y: {
                    stacked: true, grid: { color: colourOf('line'), drawBorder: false },
                    ticks: {
                        ...ticks, maxTicksLimit: 5, precision: 0,
                        callback: (/** @type {number} */ value) => formatAmount(value, unit),
                    },
                },
            },
        },
    });
}

/** @param {ProfileReport} report */
function programPicker(report) {
    const holder = make('div', {});
    watch(['program'], () => fill(holder, report.programs.length > 1 && segments('program',
        report.programs.map(({ program }) => [program, program, true]), chosenProgram(report),
        (program) => choose({ program, frame: '', zoom: '' }))));
    return holder;
}

/** @param {ProfileReport} report */
function timelineControls(report) {
    const slider = make('input', { id: 'frame-slider', type: 'range', 'aria-label': 'Frame' });
    let rows = framesOf(report);
    slider.addEventListener('input', () => goToRow(rows, slider.valueAsNumber));
    watch(['frame', 'program'], () => {
        rows = framesOf(report);
        const index = Math.max(0, chosenRow(rows));
        slider.max = String(rows.length - 1);
        slider.valueAsNumber = index;
        slider.setAttribute('aria-valuetext', rows[index].label);
    });
    return make('div', { class: 'row' }, make('label', { for: 'frame-slider', class: 'muted' }, 'Frame'), slider,
        button({ id: 'zoom-in' }, 'Zoom in', () => zoomBy(rows, 0.5)),
        button({ id: 'zoom-out' }, 'Zoom out', () => zoomBy(rows, 2)),
        button({ id: 'zoom-reset' }, 'All frames', () => choose({ zoom: '' })));
}

/** @param {ProfileReport} report */
function framePanel(report) {
    const panel = make('div', { id: 'frame' });
    watch(['frame', 'unit', 'program'], () => {
        const rows = framesOf(report), row = rows[chosenRow(rows)], unit = chosenUnit();
        fill(panel, !row ? make('span', { class: 'muted' },
            'Choose a frame to see its regions and commands in order.') : [
            make('div', { class: 'row' }, make('h3', {}, `${row.first === row.last ? 'Frame' : 'Frames'} ${row.label}`),
                fatesIn(report).map((fate) => make('span', { id: `frame-${fate}`, class: `swatch ${fate}` },
                    `${fateTitle(fate, unit)} `, figure(amountOf(row.work.all, fate, unit), unit))),
                button({ id: 'frame-close', class: 'push' }, 'Close', () => choose({ frame: '' }))),
            ...frameDetails(report, row),
        ]);
    });
    return panel;
}

/**
 * The canvas must be in the page before `start` is called.
 * @param {ProfileReport} report
 */
export function timelineSection(report) {
    const canvas = make('canvas', { id: 'chart', role: 'img', 'aria-label': 'Work in each frame, by outcome' });
    const key = make('div', { class: 'push' });
    /** @type {Chart | undefined} */
    let chart;
    const start = () => watch(['unit', 'zoom', 'frame', 'theme', 'program'], () => {
        if (chart) chart.destroy();
        chart = drawChart(report, canvas);
        fill(key, legend(report, chosenUnit()));
    });
    const section = card('timeline', 'Timeline', [programPicker(report), key],
        make('div', { class: 'chart' }, canvas), timelineControls(report),
        report.frames_per_row > 1 && note(`Each bar sums ${report.frames_per_row} frames. `,
            logCommands(report, '--frames A-B'), ' lists every command of a range.'),
        framePanel(report));
    return { section, start };
}
