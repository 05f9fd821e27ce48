// Validation messages, by rule.
import { badge, fewAtFirst, make, note } from './dom.js';
import { plural } from './figures.js';
import { frameLink } from './frames.js';
import { placeName, siteDisclosure } from './place.js';

const MESSAGES_AT_FIRST = 5;

/** @param {Message} message */
export function levelOf({ severity, suppressed }) {
    return suppressed ? 'suppressed' : severity === 'warning' ? 'warning' : 'error';
}

/** @param {ProfileReport} report @param {Message} message @param {boolean} isOpen */
function messageItem(report, message, isOpen) {
    const { count, first_frame: frame, distinct_texts: texts, suppressed_by: by } = message;
    const badges = [
        count > 1 && `${count.toLocaleString('en')} times`,
        frame !== null && `${count > 1 ? 'from ' : ''}frame ${frame.toLocaleString('en')}`,
        texts > 1 && `${(texts - 1).toLocaleString('en')} more like it`,
        by && (by === 'program' ? 'suppressed by the program' : 'suppressed'),
    ].flatMap((text) => text ? [' ', badge(text)] : []);
    const label = [make('span', { class: 'mono where' }, placeName(message.caller)), ` ${message.text}`, ...badges];
    const link = frame !== null && report.frames.some((row) => row.first <= frame && frame <= row.last) &&
        make('p', {}, frameLink(report, frame, `Show frame ${frame}`));
    return siteDisclosure(report, message, label, isOpen, link);
}

/** @param {ProfileReport} report @param {Message[]} messages all of one rule @param {boolean} isOpen */
function ruleArticle(report, messages, isOpen) {
    const { rule, severity } = messages[0];
    const about = Object.keys(report.rules).includes(rule) ? report.rules[rule] : undefined;
    const list = make('div', {});
    const more = fewAtFirst(messages, MESSAGES_AT_FIRST, 'messages',
        (message, index) => messageItem(report, message, isOpen && !index), list);
    return make('article', { 'data-rule': rule, class: levelOf(messages[0]) },
        make('div', { class: 'row' }, badge(severity, `solid ${levelOf(messages[0])}`),
            make('h3', { class: 'mono' }, rule)),
        list, more,
        about ? [make('p', {}, make('strong', {}, 'Cure: '), about.cure),
            make('p', { class: 'muted' }, about.explanation)] : null);
}

/**
 * With errors it opens the page, and has its heading.
 * @param {ProfileReport} report
 */
export function validationSection(report) {
    const { errors, warnings } = report;
    const messages = ['error', 'warning', 'suppressed']
        .flatMap((level) => report.messages.filter((message) => levelOf(message) === level));
    const rules = [...new Set(messages.map((message) => message.rule))];
    const counts = [errors && plural(errors, 'error'), warnings && plural(warnings, 'warning')].filter(Boolean);
    return messages.length > 0 && make('section',
        { id: 'validation', class: errors ? 'card alarm' : 'card', 'aria-label': 'Validation', tabindex: -1 },
        make('div', { class: 'row' }, make(errors ? 'h1' : 'h2', {}, counts.join(' and ') || 'Suppressed messages'),
            errors > 0 && make('span', {}, 'Mend the errors first: the figures below may change when you do.')),
        rules.map((rule, index) =>
            ruleArticle(report, messages.filter((message) => message.rule === rule), errors > 0 && !index)),
        report.omitted.messages > 0 &&
            note(`${report.omitted.messages} more are left out. `, make('code', {}, 'predscope check'),
                ' lists them all.'));
}
