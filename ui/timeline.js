// The frames of the run, and the controls that choose one.
import { isFault } from './advice.js';
import { button, card, fill, make, note, segments } from './dom.js';
import { chosenFrame, chosenProgram, framesOf, logCommands, rowOfFrame } from './frames.js';
import { columnStyle, markLanes } from './marks.js';
import { AXIS_WIDTH, plotFrames, seriesIn } from './plot.js';
import { choose, chosen, chosenList, chosenUnit, turnOver, watch } from './state.js';

const NARROWEST_ZOOM = 4;
const FRAMES_IN_ADVICE = 32;

/** @param {ProfileReport} report */
function stretchInView(report) {
    const all = framesOf(report), [first, last] = chosen('zoom').split('-').map(Number);
    const start = all.findIndex((row) => row.last >= first), end = all.filter((row) => row.first <= last).length;
    const index = rowOfFrame(all, chosenFrame(report));
    return start >= 0 && end > start ? { all, start, end, index } : { all, start: 0, end: all.length, index };
}

/** @param {FrameRow[]} rows @param {number} centre @param {number} count */
function zoomAround(rows, centre, count) {
    count = Math.min(rows.length, Math.max(NARROWEST_ZOOM, Math.round(count)));
    const start = Math.max(0, Math.min(rows.length - count, Math.ceil(centre - count / 2)));
    return count === rows.length ? '' : `${rows[start].first}-${rows[start + count - 1].last}`;
}

/** @param {ProfileReport} report @param {number} factor */
function zoomBy(report, factor) {
    const { all, start, end, index } = stretchInView(report);
    choose({ zoom: zoomAround(all, index, (end - start) * factor) });
}

/**
 * Chooses a row, and brings it into view.
 * @param {ProfileReport} report @param {number} index
 */
function goToRow(report, index) {
    const { all, start, end } = stretchInView(report);
    const zoom = index < start || index >= end ? zoomAround(all, index, end - start) : chosen('zoom');
    choose({ frame: all[index].first, zoom });
}

/** @param {ProfileReport} report */
function goToNextAudited(report) {
    const { all, index } = stretchInView(report), next = all.findIndex((row, at) => row.audited && at > index);
    goToRow(report, next >= 0 ? next : Math.max(0, all.findIndex((row) => row.audited)));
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
    const zooms = make('div', { class: 'row' },
        button({ id: 'zoom-in' }, 'Zoom in', () => zoomBy(report, 0.5)),
        button({ id: 'zoom-out' }, 'Zoom out', () => zoomBy(report, 2)),
        button({ id: 'zoom-reset' }, 'All frames', () => choose({ zoom: '' })));
    const controls = make('div', { class: 'row' },
        make('label', { for: 'frame-slider', class: 'muted' }, 'Frame'), slider,
        report.frames.some((row) => row.audited) &&
            button({ id: 'next-audited' }, 'Next audited', () => goToNextAudited(report)), zooms);
    slider.addEventListener('input', () => goToRow(report, slider.valueAsNumber));
    watch(['frame', 'program'], () => {
        const { all, index } = stretchInView(report);
        slider.max = String(all.length - 1);
        slider.valueAsNumber = index;
        slider.setAttribute('aria-valuetext', all[index].label);
        controls.hidden = all.length === 1;
        zooms.hidden = all.length <= NARROWEST_ZOOM;
    });
    return controls;
}

/**
 * In time, needed work would dwarf a small loss, so it starts turned off.
 * @param {string} name
 */
function isPlotted(name) {
    return (name === 'needed' && chosenUnit() === 'gpu_ns') === chosenList('series').includes(name);
}

/** @param {import('./plot.js').Series} series */
function seriesSwitch({ name, title }) {
    return button({ id: `series-${name}`, class: `link swatch ${name}`, 'aria-pressed': String(isPlotted(name)) },
        title, () => turnOver('series', name));
}

/** @param {ProfileReport} report @param {boolean} isClipped */
function timelineRemarks(report, isClipped) {
    const faults = report.advice.filter(isFault).map((advice) => (advice.frames || []).length);
    return [
        chosenUnit() === 'gpu_ns' && `Queries are below the axis. Savings are above it, and are ${
            report.audit ? 'measured where the audit has a figure' : 'estimated'}. `,
        faults.some(Boolean) && 'A red mark is an audited frame that culls something visible. ',
        faults.includes(FRAMES_IN_ADVICE) && `Only the first ${FRAMES_IN_ADVICE} of a fault's frames are red. `,
        isClipped && 'The tallest bars are cut off. ',
        ...report.frames_per_row > 1 ? [`Each bar sums ${report.frames_per_row} frames. `,
            ...logCommands(report, '--frames A-B'), ' lists every command of a range.'] : []];
}

/**
 * The canvas must be in the page before `start` is called.
 * @param {ProfileReport} report
 */
export function timelineSection(report) {
    const canvas = make('canvas', { id: 'chart', role: 'img', 'aria-label': 'Work in each frame, by outcome' });
    const key = make('div', { class: 'row push muted key' }), lanes = make('div', {}), remarks = note();
    const cursor = make('div', { id: 'timeline-cursor', class: 'cursor' });
    /** @type {Chart | undefined} */
    let chart;
    const draw = () => {
        const stretch = stretchInView(report), unit = chosenUnit(), series = seriesIn(report, unit);
        if (chart) chart.destroy();
        section.classList.toggle('few', stretch.all.length <= NARROWEST_ZOOM);
        const plot = plotFrames(canvas, stretch.all.slice(stretch.start, stretch.end),
            series.filter(({ name }) => isPlotted(name)), unit, (row) => choose({ frame: row.first }));
        chart = plot.chart;
        const hasLoss = series.some(({ name, value }) =>
            name === 'net' && stretch.all.some((row) => Number(value(row)) < 0));
        fill(key, series.map(seriesSwitch), hasLoss && make('span', { class: 'swatch loss' }, 'Loss'));
        fill(lanes, markLanes(report, stretch));
        fill(remarks, timelineRemarks(report, plot.isClipped));
    };
    watch(['frame', 'zoom', 'program'], () => {
        const stretch = stretchInView(report);
        cursor.hidden = stretch.index < stretch.start || stretch.index >= stretch.end;
        cursor.style.cssText = columnStyle(stretch, stretch.index);
    });
    const section = card('timeline', 'Timeline', [programPicker(report), key],
        make('div', { class: 'plot', style: `--axis: ${AXIS_WIDTH}px` }, make('div', { class: 'over' }, cursor),
            lanes, make('div', { class: 'chart' }, canvas)),
        timelineControls(report), remarks);
    return { section, start: () => watch(['unit', 'zoom', 'theme', 'program', 'series'], draw) };
}
