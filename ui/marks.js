// The lanes above the timeline: where messages first came, and which frames were audited.
import { isFault } from './advice.js';
import { button, make } from './dom.js';
import { plural } from './figures.js';
import { levelOf } from './findings.js';
import { advisedFrames, programMessages, rowOfFrame } from './frames.js';
import { choose } from './state.js';

const MOST_TAB_STOPS = 20;

/** @typedef {{ all: FrameRow[], start: number, end: number }} Stretch the rows, and those of them in view */

/**
 * The messages that first came in each row.
 * @param {ProfileReport} report @param {FrameRow[]} rows
 */
export function messagesByRow(report, rows) {
    /** @type {Map<number, Message[]>} */
    const byRow = new Map();
    for (const message of programMessages(report)) {
        if (message.first_frame === null || message.suppressed) continue;
        const index = rowOfFrame(rows, message.first_frame);
        byRow.set(index, [...byRow.get(index) || [], message]);
    }
    return byRow;
}

/** @param {Stretch} stretch @param {number} index */
export function columnStyle({ start, end }, index) {
    return `--at: ${100 * (index + 0.5 - start) / (end - start)}%; --width: ${100 / (end - start)}%`;
}

/** @param {string} id @param {string} title @param {Child[]} marks */
function lane(id, title, marks) {
    return make('div', { id, class: 'lane', role: 'group', 'aria-label': title },
        make('small', { class: 'muted' }, title), make('div', {}, marks));
}

/** @param {ProfileReport} report @param {Stretch} stretch */
function messageLane(report, stretch) {
    const marked = [...messagesByRow(report, stretch.all)].sort(([a], [b]) => a - b);
    return marked.length > 0 && lane('message-marks', 'Messages', marked.map(([index, messages]) => {
        const rules = [...new Set(messages.map((message) => message.rule))].join(', ');
        const title = `${plural(messages.length, 'message')} from frame ${messages[0].first_frame}: ${rules}`;
        const level = messages.some((message) => levelOf(message) === 'error') ? 'error' : 'warning';
        return index >= stretch.start && index < stretch.end && button({
            id: `message-mark-${index}`, class: `pin ${level}`, style: columnStyle(stretch, index), title,
            'aria-label': title, tabindex: marked.length > MOST_TAB_STOPS && -1,
        }, '!', () => choose({ frame: Number(messages[0].first_frame) }));
    }));
}

/**
 * There may be hundreds, so the keyboard has a button that steps through them instead.
 * @param {ProfileReport} report @param {Stretch} stretch
 */
function auditLane(report, stretch) {
    const { all, start, end } = stretch;
    const faults = new Map(advisedFrames(report, report.advice.filter(isFault))
        .map((frame) => [rowOfFrame(all, frame), frame]));
    return all.some((row) => row.audited) && lane('audit-marks', 'Audited', all.slice(start, end).map((row, offset) => {
        const fault = faults.get(start + offset);
        return row.audited && button({
            class: fault === undefined ? 'tick' : 'tick error', style: columnStyle(stretch, start + offset),
            tabindex: -1, 'data-frame': row.first,
            title: fault === undefined ? `Audited: frame ${row.label}` : `Frame ${fault} culls something visible`,
        }, null, () => choose({ frame: fault === undefined ? row.first : fault }));
    }));
}

/** @param {ProfileReport} report @param {Stretch} stretch */
export function markLanes(report, stretch) {
    return [messageLane(report, stretch), auditLane(report, stretch)];
}
