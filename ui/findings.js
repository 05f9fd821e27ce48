// Validation messages and advice.
import { badge, card, fill, make, note } from './dom.js';
import { placeName, siteDetails } from './place.js';

/**
 * Its source is built when it is first opened.
 * @param {ProfileReport} report @param {Site} site @param {Child[]} label
 */
function disclosure(report, site, ...label) {
    if (!site.stack.length) return make('p', {}, label);
    const body = make('div', {}), details = make('details', {}, make('summary', {}, label), body);
    details.addEventListener('toggle', () => fill(body, siteDetails(report, site)), { once: true });
    return details;
}

/** @param {Message} message */
function messageBadges({ count, first_frame: frame, distinct_texts: texts, suppressed_by: by }) {
    return [
        count > 1 && `${count.toLocaleString('en')} times`,
        frame !== null && `${count > 1 ? 'from ' : ''}frame ${frame.toLocaleString('en')}`,
        texts > 1 && `${(texts - 1).toLocaleString('en')} more like it`,
        by && (by === 'program' ? 'suppressed by the program' : 'suppressed'),
    ].flatMap((text) => text ? [' ', badge(text)] : []);
}

/** @param {ProfileReport} report @param {string} rule */
function ruleArticle(report, rule) {
    const messages = report.messages.filter((message) => message.rule === rule);
    const about = Object.keys(report.rules).includes(rule) ? report.rules[rule] : undefined;
    return make('article', { 'data-rule': rule },
        make('div', { class: 'row' }, make('h3', {}, rule),
            badge(messages[0].severity, messages.every((message) => message.suppressed) ? '' : messages[0].severity)),
        about ? [make('p', { class: 'muted' }, about.explanation),
            make('p', {}, make('strong', {}, 'Cure: '), about.cure)] : null,
        messages.map((message) => disclosure(report, message,
            make('span', { class: 'mono' }, placeName(message.caller)),
            ` ${message.text}`, ...messageBadges(message))));
}

/** @param {ProfileReport} report */
export function validationSection(report) {
    const rules = [...new Set(report.messages.map((message) => message.rule))];
    return card('validation', 'Validation', [],
        rules.length ? rules.map((rule) => ruleArticle(report, rule))
            : make('p', { class: 'muted' }, 'No rule was broken.'),
        report.omitted.messages > 0 &&
            note(`${report.omitted.messages} more are left out. `, make('code', {}, 'predscope check'),
                ' lists them all.'));
}

/** @param {ProfileReport} report */
export function adviceSection(report) {
    const articles = report.advice.map((advice) => make('article', { 'data-advice': advice.kind },
        make('h3', {}, advice.title[0].toUpperCase() + advice.title.slice(1)),
        make('p', { class: 'muted' }, advice.evidence),
        make('p', {}, advice.suggestion),
        disclosure(report, advice, make('span', { class: 'mono' }, placeName(advice)))));
    return card('advice', 'Advice', [],
        articles.length ? articles : make('p', { class: 'muted' }, 'Nothing stands out.'),
        report.omitted.advice > 0 && note(`${report.omitted.advice} more are left out.`));
}
