// What was recorded, and the work by kind of predicate.
import { badge, card, fill, make, note } from './dom.js';
import { FATE_TITLES, amountOf, fateBar, fatesIn, figure } from './figures.js';
import { chosenUnit, watch } from './state.js';
import { gainTitle } from './times.js';

/** @param {Capture[]} captures */
export function captureNames(captures) {
    return captures.map((capture) => capture.path).join(', ');
}

/** @param {Capture[]} captures */
export function captureLine(captures) {
    const names = captures.flatMap((capture) => capture.processes.map((process) =>
        [process.program.split('/').pop(), ...process.apis, process.predication].join(' · ')));
    return make('div', { class: 'row muted captures' }, make('span', { class: 'mono' }, captureNames(captures)),
        [...new Set(names)].slice(0, 8).map((name) => badge(name)));
}

/** @param {Capture[]} captures @param {string} id @param {string} title */
export function shortfallBanner(captures, id, title) {
    const missing = captures.flatMap((capture) => capture.processes.map((process) => process.missing)).filter(Boolean);
    return missing.length > 0 && make('section', { id, class: 'card banner' },
        make('h2', {}, title), missing.map((text) => make('p', {}, `${text}.`)));
}

/** @param {ProfileReport} report */
export function emptyHelp(report) {
    return card('empty', 'Nothing was predicated', [],
        make('p', {}, report.errors ? 'The errors above say what kept predication from working.'
            : 'A command is logged when it runs between SetPredication with a predicate and SetPredication with none.'),
        make('p', {}, 'Check that the run reached the code that predicates. ', make('code', {}, 'predscope demo'),
            ' shows a scene that does, and ', make('code', {}, 'predscope doctor'), ' tests the runtimes here.'),
        !report.audit && make('p', {}, make('code', {}, 'predscope run --audit=all'),
            ' finds the draws that would gain from a predicate.'));
}

/**
 * A bar of the work, with its figures.
 * @param {string} id @param {Tally} tally @param {Kind} kind
 */
export function workFigures(id, tally, kind) {
    const body = make('div', {}), fates = tally.work[kind];
    watch(['unit'], () => {
        const unit = chosenUnit();
        const used = fatesIn(tally).some((fate) => fates[fate].commands);
        fill(body, fateBar(fates, unit), !used ? note('None were used.') : make('dl', { class: 'fates' },
            fatesIn(tally).map((fate) => make('div', { id: `${id}-${fate}` },
                make('dt', { class: `swatch ${fate}` },
                    unit === 'gpu_ns' && fate === 'saved' ? gainTitle(tally.time, fate) : FATE_TITLES[fate]),
                make('dd', {}, figure(amountOf(fates, fate, unit), unit))))));
    });
    return body;
}

/** @param {ProfileReport} report */
export function workCards(report) {
    /** @param {Kind} kind @param {string} title @param {string} remark */
    const kindCard = (kind, title, remark) =>
        card(kind, title, [make('span', { class: 'muted' }, remark)], workFigures(kind, report, kind));
    return [kindCard('guaranteed', 'Guaranteed predicates', 'must skip hidden work'),
        kindCard('hint', 'Hint-only predicates', 'skip it only if the query is done in time')];
}
