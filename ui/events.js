// One frame's markers and commands as a tree, in order, with a bar for each one's time.
import { badge, button, make, meter } from './dom.js';
import { UNIT_TITLES, figure } from './figures.js';
import { chosen, chosenList, matcher, turnOver } from './state.js';

/**
 * @typedef {object} FrameEvent
 * @property {DetailCall} call
 * @property {DetailRegion} region
 * @property {string} outcome
 * @property {string | null} reason
 * @property {number | null} amount
 * @property {number | null} ns
 * @property {number} queryNs
 * @property {DetailAudit | undefined} audit
 * @property {boolean} popsIn the advice on its predicate says that it is only ever a frame late
 * @property {number[]} markers the indices of those around it, the outermost first
 */

/** @param {ProfileReport} report @param {FrameDetail} detail @returns {FrameEvent[]} */
export function eventsOf(report, detail) {
    const { calls } = report.frame_details;
    const late = new Set(report.advice.filter((advice) => advice.pattern === 'pop-in')
        .flatMap((advice) => advice.objects || []).map((seen) => seen.predicate));
    const events = detail.regions.flatMap((region) => region.commands.map(
        ([call, outcome, reason, amount, ns, queryNs, audit]) => ({
            call: calls[call], region, outcome, reason, amount, ns: audit ? audit.gpu_ns : ns, queryNs, audit,
            popsIn: late.has(calls[call].predicate), markers: /** @type {number[]} */ ([]),
        })));
    detail.markers.forEach(({ first, shown }, index) =>
        events.slice(first, first + shown).forEach((event) => event.markers.push(index)));
    return events;
}

/**
 * What is amiss with it, as a text and a level.
 * @param {FrameEvent} event @returns {[string, string] | null}
 */
function remarkOn({ outcome, reason, audit, region, popsIn }) {
    if (audit && audit.forced && !audit.proxy && audit.samples) {
        return popsIn ? ['pop-in', ''] : ['visible', 'solid error'];
    }
    if (reason) return [reason, outcome === 'skipped' ? 'error' : 'warning'];
    const isLoose = audit && !audit.forced && !audit.proxy && !audit.samples && region.expected === 'run';
    return isLoose ? ['invisible', 'warning'] : null;
}

/** @type {Record<string, { title: string, passes: (event: FrameEvent) => boolean }>} */
export const EVENT_FILTERS = {
    all: { title: 'All', passes: () => true },
    skipped: { title: 'Skipped', passes: (event) => event.outcome === 'skipped' },
    executed: { title: 'Executed', passes: (event) => event.outcome === 'executed' },
    flagged: { title: 'Flagged', passes: (event) => remarkOn(event) !== null },
};

export function chosenEventFilter() {
    return Object.keys(EVENT_FILTERS).find((name) => name === chosen('frame-only')) || 'all';
}

/** @param {FrameDetail} detail @param {FrameEvent[]} events */
export function wantedEvents(detail, events) {
    const matches = matcher('frame'), { passes } = EVENT_FILTERS[chosenEventFilter()];
    return events.filter((event) => passes(event) && matches([event.call.command, event.call.predicate,
        event.call.site, event.reason, ...event.markers.map((index) => detail.markers[index].name)]));
}

/** @param {FrameEvent} event */
function eventFate({ outcome, reason }) {
    return !reason ? outcome : outcome === 'executed' ? 'missed' : outcome === 'skipped' ? 'wrongly_skipped' : outcome;
}

/**
 * Bars are of time, or of work in a run that was not timed. The longest command of a kind fills one.
 * @param {FrameEvent[]} events @param {boolean} isTimed @returns {(event: FrameEvent) => HTMLElement}
 */
function eventMeters(events, isTimed) {
    /** @type {Map<string, number>} */
    const longest = new Map();
    const kind = (/** @type {FrameEvent} */ event) => isTimed ? 'gpu_ns' : event.call.unit;
    const size = (/** @type {FrameEvent} */ event) => Number(isTimed ? event.ns : event.amount);
    for (const event of events) {
        longest.set(kind(event), Math.max(longest.get(kind(event)) || 1, size(event) + event.queryNs));
    }
    return (event) => {
        const whole = Number(longest.get(kind(event)));
        return meter([['query', event.queryNs / whole],
            [event.audit && event.audit.forced ? 'forced' : eventFate(event), size(event) / whole]]);
    };
}

/** @param {FrameDetail} detail @param {FrameEvent} event @param {HTMLElement} bar */
function commandRow(detail, event, bar) {
    const { call, region, audit } = event, remark = remarkOn(event);
    const badges = [audit && audit.forced && badge('forced'), remark && badge(...remark)];
    return make('tr', { class: remark && remark[1].includes('error') ? 'command fault' : 'command' },
        make('td', { class: 'text branch', style: `--level: ${event.markers.length}`, 'data-event': 'command' },
            make('span', { class: 'leaf' }, call.command)),
        make('td', { class: 'text', 'data-event': 'outcome' },
            make('span', { class: `swatch ${eventFate(event)}` }, event.outcome),
            badges.flatMap((each) => each ? [' ', each] : [])),
        detail.gpu_ns !== null && make('td', { 'data-event': 'time' }, figure(event.ns, 'gpu_ns')),
        make('td', { class: 'text gauge' }, bar),
        detail.audited && make('td', { 'data-event': 'samples' }, figure(audit ? audit.samples : null, 'commands')),
        make('td', { class: 'text', 'data-event': 'predicate' }, make('span', { class: 'mono' }, call.predicate),
            make('span', { class: 'muted', title: region.expected && `It says to ${region.expected}` },
                region.value === null ? ' never read ' : ` = ${region.value} `), call.hint && badge('hint')),
        make('td', {}, figure(event.amount, call.unit), call.unit !== 'bytes' &&
            make('span', { class: 'muted' }, ` ${UNIT_TITLES[call.unit].toLowerCase()}`)),
        make('td', { class: 'text mono muted' }, call.site));
}

/**
 * Its bar is its share of the frame.
 * @param {FrameDetail} detail @param {number} index @param {boolean} isOpen
 */
function markerRow(detail, index, isOpen) {
    const marker = detail.markers[index], isTimed = detail.gpu_ns !== null;
    const whole = Math.max(1, Number(detail.query_ns) + Number(detail.gpu_ns) + Number(detail.forced_ns));
    const executed = marker.shown - marker.skipped;
    return make('tr', { class: 'marker' },
        make('th', { scope: 'row', class: 'text branch', style: `--level: ${marker.depth}` },
            button({ id: `marker-${index}`, class: 'link', 'aria-expanded': String(isOpen) }, marker.name,
                () => turnOver('frame-shut', String(index)))),
        make('td', { class: 'text muted', 'data-event': 'outcome' }, figure(marker.skipped, 'commands'), ' of ',
            figure(marker.shown, 'commands'), ' skipped'),
        isTimed && make('td', { 'data-event': 'time' }, figure(marker.gpu_ns, 'gpu_ns')),
        make('td', { class: 'text gauge' }, meter(isTimed
            ? [['query', Number(marker.query_ns) / whole], ['executed', Number(marker.gpu_ns) / whole],
                ['forced', Number(marker.forced_ns) / whole]]
            : [['saved', marker.skipped / detail.shown], ['executed', executed / detail.shown]])),
        make('td', { class: 'text muted', colspan: detail.audited ? 4 : 3, 'data-event': 'others' },
            Boolean(marker.query_ns) && ['queries ', figure(marker.query_ns, 'gpu_ns')],
            Boolean(marker.forced_ns) &&
                [marker.query_ns ? ' · forced ' : 'forced ', figure(marker.forced_ns, 'gpu_ns')]));
}

/**
 * Gives the table, and how many of the wanted commands it had no room for.
 * @param {FrameDetail} detail @param {FrameEvent[]} events @param {FrameEvent[]} wanted @param {number} room
 */
export function eventTable(detail, events, wanted, room) {
    const isTimed = detail.gpu_ns !== null, meterOf = eventMeters(events, isTimed);
    const shut = new Set(chosenList('frame-shut').map(Number)), listed = new Set(), rows = [];
    let done = 0;
    for (; done < wanted.length && rows.length < room; done++) {
        const event = wanted[done], firstShut = event.markers.findIndex((index) => shut.has(index));
        for (const index of firstShut < 0 ? event.markers : event.markers.slice(0, firstShut + 1)) {
            if (!listed.has(index)) rows.push(markerRow(detail, index, !shut.has(index)));
            listed.add(index);
        }
        if (firstShut < 0) rows.push(commandRow(detail, event, meterOf(event)));
    }
    /** @param {string} title @param {boolean} isText */
    const titled = (title, isText) => make('th', { scope: 'col', class: isText && 'text' }, title);
    const table = make('table', { class: 'events' },
        make('thead', {}, make('tr', {}, titled('Event', true), titled('Outcome', true),
            isTimed ? [titled('GPU time', false), make('th', { scope: 'col', 'aria-label': 'Bar' })]
                : titled('Size', true),
            detail.audited && titled('Samples', false), titled('Predicate', true), titled('Work', false),
            titled('Caller', true))),
        make('tbody', {}, rows));
    return { table, left: wanted.length - done };
}
