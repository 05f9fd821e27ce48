// The timeline's chart. In time, the saving is above the axis and the queries are below it.
import { colourOf } from './dom.js';
import { FATE_TITLES, amountOf, fatesIn, formatAmount, roundStep } from './figures.js';
import { basisWord, timeOf } from './times.js';

/** @typedef {{ name: string, title: string, value: (row: FrameRow) => number | null }} Series */

export const AXIS_WIDTH = 72;

/** @param {ProfileReport} report @param {Unit} unit @returns {Series[]} */
export function seriesIn(report, unit) {
    /** @type {Series[]} */
    const fates = fatesIn(report).map((fate) =>
        ({ name: fate, title: FATE_TITLES[fate], value: (row) => amountOf(row.work.all, fate, unit) }));
    return unit !== 'gpu_ns' ? fates : [
        { name: 'saved', title: 'Saved', value: (row) => timeOf(row.time, 'saved') },
        ...fates.slice(1),
        { name: 'query', title: 'Queries', value: (row) => row.time.query_cost_ns },
        { name: 'net', title: 'Net gain', value: (row) => timeOf(row.time, 'net') },
    ];
}

/** @param {Series} series @param {FrameRow} row @param {Unit} unit */
export function seriesTitle({ name, title }, row, unit) {
    if (unit !== 'gpu_ns' || (name !== 'saved' && name !== 'net')) return title;
    return `${title}, ${basisWord(row.time)}`;
}

/**
 * How far a stack of these series reaches. One frame that compiles a shader would flatten all the others, so in
 * time the axis may end below it.
 * @param {Series[]} series @param {FrameRow[]} rows @param {Unit} unit
 */
function reachOf(series, rows, unit) {
    const rising = rows.map((row) => series.reduce((sum, { value }) => sum + Math.abs(Number(value(row))), 0))
        .sort((a, b) => a - b);
    const usual = rising[Math.floor(0.9 * (rising.length - 1))], most = rising[rising.length - 1];
    const isClipped = unit === 'gpu_ns' && usual > 0 && most > 3 * usual;
    return { end: 1.04 * (isClipped ? 2 * usual : most), isClipped };
}

/** @param {FrameRow[]} rows @param {Series[]} series @param {Unit} unit */
function valueAxis(rows, series, unit) {
    const named = (/** @type {string} */ wanted) => series.filter(({ name }) => name === wanted);
    const bars = series.filter(({ name }) => name !== 'query' && name !== 'net');
    const up = reachOf(bars.length ? bars : named('net'), rows, unit);
    const down = reachOf(named('query').length ? named('query') : named('net').map((net) =>
        ({ ...net, value: (row) => Math.min(0, Number(net.value(row))) })), rows, unit);
    const max = Math.max(1, up.end), min = -down.end, step = roundStep((max - min) / 6);
    const zero = colourOf('muted'), line = colourOf('line'), ticks = [{ value: 0 }];
    for (let value = step; value <= max; value += step) ticks.push({ value });
    for (let value = -step; value >= min; value -= step) ticks.unshift({ value });
    const options = {
        stacked: true, min, max,
        afterBuildTicks: (/** @type {any} */ axis) => { axis.ticks = ticks; },
        afterFit: (/** @type {any} */ axis) => { axis.width = AXIS_WIDTH; },
        grid: { color: (/** @type {any} */ { tick }) => tick && !tick.value ? zero : line, drawBorder: false },
        ticks: { color: zero, callback: (/** @type {number} */ value) => value ? formatAmount(value, unit) : '0' },
    };
    return { options, isClipped: up.isClipped || down.isClipped };
}

/** @param {Series[]} series @param {FrameRow[]} rows */
function datasetsOf(series, rows) {
    const bars = { grouped: false, maxBarThickness: 56, categoryPercentage: 1,
        barPercentage: rows.length > 200 ? 1 : 0.86 };
    const line = { type: 'line', stack: 'net', borderWidth: 1.5, pointRadius: rows.length > 40 ? 0 : 2.5 };
    const datasets = series.map(({ name, title, value }) => ({
        label: title, data: rows.map((row) => name === 'query' ? -Number(value(row)) : value(row)),
        backgroundColor: colourOf(name),
        ...name === 'net' ? { ...line, borderColor: colourOf(name), order: 0 } : { ...bars, order: 2 },
    }));
    // A loss is painted over the queries that caused it.
    const losses = series.filter(({ name }) => name === 'net').map(({ value }) => ({
        label: 'Loss', data: rows.map((row) => Math.min(0, Number(value(row)))), backgroundColor: colourOf('loss'),
        ...bars, stack: 'loss', order: 1,
    }));
    return [...datasets, ...losses];
}

/**
 * @param {HTMLCanvasElement} canvas @param {FrameRow[]} rows @param {Series[]} series @param {Unit} unit
 * @param {(row: FrameRow) => void} pick
 */
export function plotFrames(canvas, rows, series, unit, pick) {
    const values = valueAxis(rows, series, unit);
    const filter = (/** @type {{ datasetIndex: number }} */ item) => item.datasetIndex < series.length;
    const callbacks = {
        title: (/** @type {{ label: string }[]} */ [item]) => item && `Frame ${item.label}`,
        label: (/** @type {{ datasetIndex: number, dataIndex: number }} */ item) => {
            const each = series[item.datasetIndex], row = rows[item.dataIndex];
            return `${seriesTitle(each, row, unit)}: ${formatAmount(each.value(row), unit)}`;
        },
    };
    /**
     * The chart must not be replaced inside its own handler.
     * @param {unknown} _ @param {{ index: number }[]} hits
     */
    const onClick = (_, hits) => hits.length && setTimeout(() => pick(rows[hits[0].index]));
    const chart = new Chart(canvas, {
        type: 'bar',
        data: { labels: rows.map((row) => row.label), datasets: datasetsOf(series, rows) },
        options: {
            animation: false, maintainAspectRatio: false, interaction: { mode: 'index', intersect: false }, onClick,
            layout: { autoPadding: false, padding: { top: 8 } },
            plugins: { legend: { display: false }, tooltip: { callbacks, filter } },
            scales: {
                x: {
                    stacked: true, grid: { display: false },
                    ticks: { color: colourOf('muted'), maxRotation: 0, maxTicksLimit: 12, autoSkipPadding: 16,
                        callback: (/** @type {number} */ index) => String(rows[index].first) },
                    afterFit: (/** @type {any} */ axis) => { axis.paddingLeft = axis.paddingRight = 0; },
                },
                y: values.options,
            },
        },
    });
    return { chart, isClipped: values.isClipped };
}
