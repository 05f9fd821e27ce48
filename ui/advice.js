// Advice in the report's order: faults in the picture, and then the most time at stake.
import { badge, button, card, fewAtFirst, fill, goToSection, make, meter, note } from './dom.js';
import { figure, formatRate, frameFigure, plural } from './figures.js';
import { frameLink } from './frames.js';
import { placeName, siteDisclosure } from './place.js';
import { choose, chosen, watch } from './state.js';
import { stat } from './verdict.js';

const ADVICE_AT_FIRST = 6;
const OBJECTS_AT_FIRST = 4;

/**
 * One frame of pop-in is what using last frame's result costs, so it is no fault.
 * @param {Advice} advice
 */
export function isFault(advice) {
    return advice.changes_picture && advice.pattern !== 'pop-in';
}

/** @param {Advice} advice */
function adviceTitle({ title }) {
    return title[0].toUpperCase() + title.slice(1);
}

/** @param {Advice} advice @param {number} most */
function stake(advice, most) {
    const ns = advice.at_stake_ns;
    return make('div', { class: 'stake' },
        isFault(advice) && badge('wrong pixels', 'solid error'),
        advice.pattern === 'pop-in' && badge('by design'),
        ns !== null && [make('strong', {}, frameFigure(ns)), make('small', { class: 'muted' }, 'a frame at stake'),
            meter([['missed', ns / most]])]);
}

/** @param {ProfileReport} report @param {Advice} advice @param {SeenObject[]} objects */
function objectTable(report, advice, objects) {
    const isCulled = advice.kind === 'culled-visible';
    const body = make('tbody', {});
    const more = fewAtFirst(objects, OBJECTS_AT_FIRST, 'objects', ({ predicate, frames, samples, lost_ns: lost }) =>
        make('tr', {}, make('th', { scope: 'row', class: 'text mono' }, predicate),
            make('td', {}, isCulled ? figure(samples, 'commands') : figure(lost, 'gpu_ns')),
            make('td', { class: 'text chips' },
                frames.map((frame) => frameLink(report, frame, `${frame}`, predicate)))), body);
    return [make('table', { class: 'objects' },
        make('thead', {}, make('tr', {}, make('th', { scope: 'col', class: 'text' }, 'Object'),
            make('th', { scope: 'col' }, isCulled ? 'Most samples' : 'Lost a frame'),
            make('th', { scope: 'col', class: 'text' }, 'In audited frames'))),
        body), more];
}

/** @param {Advice & Prospect} advice @param {number} index */
function prospectStats(advice, index) {
    return make('div', { class: 'stats small' },
        stat(`prospect-share-${index}`, 'Hidden', make('data', { value: advice.hidden_share },
            formatRate(advice.hidden_share)), 'of its draws'),
        stat(`prospect-hidden-${index}`, 'Drawing nothing', frameFigure(advice.hidden_ns), 'a frame'),
        stat(`prospect-cost-${index}`, 'Queries would cost', frameFigure(advice.query_cost_ns), 'a frame'),
        stat(`prospect-gain-${index}`, 'It could gain', frameFigure(advice.gain_ns, true), 'a frame'));
}

/** @param {ProfileReport} report @param {Advice} advice @param {number} index @param {number} most */
function adviceArticle(report, advice, index, most) {
    return make('article', { id: `advice-${index}`, 'data-advice': advice.kind, class: isFault(advice) && 'fault' },
        stake(advice, most),
        make('div', {},
            make('div', { class: 'row' }, make('h3', {}, adviceTitle(advice)), badge(advice.kind)),
            make('p', { class: 'muted' }, advice.evidence),
            make('p', {}, advice.suggestion),
            advice.objects && advice.objects.length > 0 ? objectTable(report, advice, advice.objects) : null,
            advice.kind === 'could-predicate' && prospectStats(/** @type {Advice & Prospect} */ (advice), index),
            siteDisclosure(report, advice, [make('span', { class: 'mono where' }, placeName(advice)),
                advice.file !== null && make('span', { class: 'mono muted' }, ` ${advice.function}`)], false, null)));
}

/** @param {ProfileReport} report */
export function adviceSection(report) {
    const list = make('div', {}), all = report.advice;
    const most = all.reduce((ns, advice) => Math.max(ns, Number(advice.at_stake_ns)), 1);
    const hasStakes = all.some((advice) => isFault(advice) || advice.at_stake_ns !== null || advice.pattern);
    list.classList.toggle('ranked', hasStakes);
    watch(['advice-all'], () => {
        const shown = chosen('advice-all') ? all : all.slice(0, ADVICE_AT_FIRST);
        fill(list, shown.map((advice, index) => adviceArticle(report, advice, index, most)),
            all.length > ADVICE_AT_FIRST && note(button({ id: 'advice-all' },
                shown === all ? 'Show fewer' : `Show all ${all.length}`,
                () => choose({ 'advice-all': shown === all ? '' : 1 }))));
    });
    const remark = !all.length ? 'Nothing stands out.'
        : hasStakes && `${all.some(isFault) ? 'faults first, and then ' : ''}by the time at stake`;
    return card('advice', 'Advice', [make('span', { class: 'muted' }, remark)], list,
        report.omitted.advice > 0 && note(`${report.omitted.advice} more are left out.`));
}

/**
 * A gain is worth little if the picture is wrong, so this goes above the verdict.
 * @param {ProfileReport} report
 */
export function faultBanner(report) {
    const faults = report.advice.filter(isFault);
    return faults.length > 0 && make('p', { id: 'faults', class: 'row' }, badge('wrong pixels', 'solid error'),
        make('strong', {}, adviceTitle(faults[0])), make('span', { class: 'mono' }, placeName(faults[0])),
        faults.length > 1 && `and ${plural(faults.length - 1, 'more fault')}`,
        button({ id: 'go-faults', class: 'link more push' }, 'See the advice', () => goToSection('advice')));
}
