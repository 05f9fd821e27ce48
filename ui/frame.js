// The chosen frame: its figures, its messages, and its commands.
import { badge, button, fill, make, note, segments } from './dom.js';
import { EVENT_FILTERS, chosenEventFilter, eventTable, eventsOf, wantedEvents } from './events.js';
import { figure, plural } from './figures.js';
import { levelOf } from './findings.js';
import { chosenFrame, framesOf, listedFrames, logCommands, rowOfFrame } from './frames.js';
import { messagesByRow } from './marks.js';
import { placeName } from './place.js';
import { seriesIn, seriesTitle } from './plot.js';
import { choose, chosen, chosenUnit, watch } from './state.js';
import { searchBox } from './table.js';

const EVENTS_AT_FIRST = 300;
const MESSAGES_IN_FRAME = 5;

/**
 * In a row that sums frames, the listed one that is nearest stands for the others.
 * @param {ProfileReport} report
 */
function frameInView(report) {
    const rows = framesOf(report), frame = chosenFrame(report), index = rowOfFrame(rows, frame), row = rows[index];
    const [nearest] = listedFrames(report).sort((a, b) => Math.abs(a.frame - frame) - Math.abs(b.frame - frame));
    const detail = nearest && row.first <= nearest.frame && nearest.frame <= row.last ? nearest
        : listedFrames(report).find((each) => each.frame === row.first);
    return { row, detail, nearest, messages: messagesByRow(report, rows).get(index) || [] };
}

/** @param {ProfileReport} report */
function frameHeading(report) {
    const { row, detail, messages } = frameInView(report), unit = chosenUnit(), isSum = row.first !== row.last;
    return [
        make('div', { class: 'row' },
            make('h2', {}, detail ? `Frame ${detail.frame}` : `${isSum ? 'Frames' : 'Frame'} ${row.label}`),
            (detail || row).audited && badge('audited', 'accent'),
            make('div', { class: 'row push key' },
                isSum && detail ? make('span', { class: 'muted' }, `Frames ${row.label}:`) : null,
                seriesIn(report, unit).map((series) => make('span',
                    { id: `frame-${series.name}`, class: `swatch ${series.name}` },
                    make('span', { class: 'muted' }, `${seriesTitle(series, row, unit)} `),
                    figure(series.value(row), unit))))),
        ...messages.slice(0, MESSAGES_IN_FRAME).map((message) => make('p', { class: 'message' },
            badge(message.severity, `solid ${levelOf(message)}`), ' ',
            make('span', { class: 'mono where' }, placeName(message.caller)), ` ${message.text} `,
            message.first_frame !== (detail ? detail.frame : row.first) && badge(`frame ${message.first_frame}`))),
        messages.length > MESSAGES_IN_FRAME && note(`${messages.length - MESSAGES_IN_FRAME} more begin here.`),
    ];
}

/** @param {ProfileReport} report @param {FrameRow} row @param {FrameDetail | undefined} nearest */
function leftOut(report, row, nearest) {
    return note('To stay small, this page lists the commands of only some frames. ',
        logCommands(report, `--frames ${row.label}`), ' lists these. ', nearest !== undefined &&
            button({ id: 'nearest' }, `Show frame ${nearest.frame}`, () => choose({ frame: nearest.frame })));
}

/** @param {ProfileReport} report @param {FrameDetail} detail */
function frameNotes(report, detail) {
    return note(Boolean(detail.query_ns) && make('span', { class: 'swatch query' }, 'A bar starts with its query. '),
        detail.markers.length > 0 && 'A marker\'s bar is its share of the frame\'s predicated work. ',
        detail.audited && make('span', { class: 'swatch forced' },
            'A forced draw was skipped by the program, and run by the audit to measure it. '),
        detail.cut && [`Only ${plural(detail.shown, 'command')} of this frame fit in the page. `,
            ...logCommands(report, `--frames ${detail.frame}`), ' lists them all.']);
}

/** @param {ProfileReport} report */
export function frameSection(report) {
    const heading = make('div', {}), filters = make('div', {}), footer = make('div', {});
    const count = make('span', { id: 'frame-count', class: 'muted', role: 'status' });
    const toolbar = make('div', { class: 'row toolbar' }, filters, count,
        searchBox('frame', 'Filter by marker, predicate or caller'));
    const list = make('div', { class: 'scroll', tabindex: 0, role: 'group', 'aria-label': 'Markers and commands' });
    watch(['frame', 'program', 'unit'], () => fill(heading, frameHeading(report)));
    watch(['frame', 'program', 'frame-find', 'frame-only', 'frame-shut', 'frame-all'], () => {
        const { row, detail, nearest } = frameInView(report);
        toolbar.hidden = list.hidden = !detail;
        if (!detail) {
            fill(list);
            fill(footer, leftOut(report, row, nearest));
            return;
        }
        const events = eventsOf(report, detail), wanted = wantedEvents(detail, events);
        const { table, left } = eventTable(detail, events, wanted, chosen('frame-all') ? Infinity : EVENTS_AT_FIRST);
        fill(filters, segments('frame-only', Object.entries(EVENT_FILTERS).map(([name, { title }]) =>
            [name, title, true]), chosenEventFilter(), (name) => choose({ 'frame-only': name })));
        fill(count, wanted.length < events.length && `${wanted.length} of `, plural(events.length, 'command'));
        fill(list, table, !wanted.length && note('No command matches.'), left > 0 &&
            note(button({ id: 'frame-all' }, `Show ${left} more`, () => choose({ 'frame-all': 1 }))));
        fill(footer, frameNotes(report, detail));
    });
    // The first time, the list is not in the page yet.
    watch(['frame', 'program'], () => requestAnimationFrame(() => {
        const fault = /** @type {HTMLElement | null} */ (list.querySelector('.fault'));
        if (fault) list.scrollTop = fault.offsetTop - list.clientHeight / 2;
    }));
    return make('section', { id: 'frame', class: 'card', 'aria-label': 'Frame', tabindex: -1 },
        heading, toolbar, list, footer);
}
