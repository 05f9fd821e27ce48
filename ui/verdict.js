// Whether predication pays: in a sentence, for one frame, and for the whole run.
import { make, note } from './dom.js';
import { figure, formatMilliseconds, formatRate, frameFigure, signedFigure } from './figures.js';
import { basisWord, gainTitle, isMeasured, rangeOf, timeOf } from './times.js';

/** @typedef {{ id: string, title: string, ns: number | null, range: TimeRange | null, remark: string }} Term */

/**
 * A sentence whose first clause is a heading.
 * @param {'h1' | 'h2'} level @param {string} id @param {string} sentence
 */
export function headline(level, id, sentence) {
    const found = /[.:,] | \(/.exec(sentence), rest = found ? found.index + found[0].indexOf(' ') : sentence.length;
    return make(level, { id, class: 'headline' }, sentence.slice(0, rest), make('small', {}, sentence.slice(rest)));
}

/** @param {string} id @param {string} title @param {Child} value @param {string} remark */
export function stat(id, title, value, remark) {
    return make('div', { id }, make('span', { class: 'muted' }, title), make('strong', {}, value),
        make('small', {}, remark));
}

/** @param {number | null} share */
function shareRemark(share) {
    return share === null ? '' : `${share.toLocaleString('en', { style: 'percent' })} of the frame`;
}

/** @param {FrameFigures} frame @param {'saved' | 'net'} which @param {string} id @returns {Term} */
function gainTerm(frame, which, id) {
    const range = rangeOf(frame, which);
    const span = !range || range.low === null ? '' : range.high === null ? `at least ${formatMilliseconds(range.low)}`
        : `${formatMilliseconds(range.low).replace(' ms', '')} to ${formatMilliseconds(range.high)}`;
    const part = which === 'saved' && !isMeasured(frame) && frame.measured_saved_ns;
    const remark = [shareRemark(which === 'net' ? frame.net_share : frame.saved_share),
        span && (isMeasured(frame) ? `95% interval ${span}` : span),
        part && `${formatMilliseconds(part)} of it measured`].filter(Boolean).join(' · ');
    return { id, title: gainTitle(frame, which), ns: timeOf(frame, which), range, remark };
}

/**
 * The saving, less the queries, is the net gain. All are on one scale, with the frame's own time.
 * @param {FrameFigures} frame @param {number} index
 */
function balance(frame, index) {
    /** @type {Term[]} */
    const terms = [
        gainTerm(frame, 'saved', 'saving'),
        { id: 'cost', title: 'Spent on queries', ns: frame.query_cost_ns, range: null,
            remark: shareRemark(frame.query_share) },
        gainTerm(frame, 'net', 'net'),
        { id: 'time', title: 'GPU time of the frame', ns: frame.frame_gpu_ns, range: null,
            remark: `over ${frame.frames.toLocaleString('en')} frames` },
    ];
    const ends = terms.flatMap(({ ns, range }) => [ns, range && range.low, range && range.high]).map(Number);
    const least = Math.min(0, ...ends), most = Math.max(1, ...ends);
    /** @param {number} from @param {number} to */
    const extent = (from, to) => `left: ${100 * (Math.min(from, to) - least) / (most - least)}%;` +
        `width: ${100 * Math.abs(to - from) / (most - least)}%`;
    return make('div', { class: `balance ${frame.result}` }, terms.map(({ id, title, ns, range, remark }) =>
        make('div', { id: `frame-${id}-${index}`, class: `term-${id} ${Number(ns) < 0 ? 'negative' : ''}` },
            make('span', {}, title), make('strong', {}, frameFigure(ns, id === 'net')),
            make('div', { class: 'track', 'aria-hidden': true },
                make('span', { class: 'zero', style: extent(0, 0) }),
                Boolean(ns) && make('span', { class: 'fill', style: extent(0, Number(ns)) }),
                range && range.low !== null && range.low !== range.high && make('span', {
                    class: range.high === null ? 'whisker endless' : 'whisker',
                    style: extent(range.low, range.high === null ? most : range.high),
                })),
            make('small', { class: 'muted' }, remark))));
}

/** @param {ProfileReport} report */
function runStats(report) {
    const { time } = report, timed = time.gpu_ns !== null, untimed = 'needs --timing';
    return make('div', { class: 'stats' },
        stat('stat-commands', 'Commands', figure(report.total.commands, 'commands'),
            `${formatRate(report.skip_rate)} skipped`),
        stat('stat-saved', 'GPU time saved', figure(timeOf(time, 'saved'), 'gpu_ns'),
            timed ? basisWord(time) : untimed),
        stat('stat-cost', 'Time in queries', figure(time.query_ns, 'gpu_ns'), timed ? 'warm-up included' : untimed),
        stat('stat-net', 'Net gain', signedFigure(timeOf(time, 'net'), 'gpu_ns'),
            timed ? basisWord(time) : untimed),
        stat('stat-waits', 'Emulation waits', figure(time.emulation_wait_ns, 'gpu_ns'), 'ours, not in the net gain'),
        stat('stat-errors', 'Errors', figure(report.errors, 'commands'),
            report.warnings === 1 ? '1 warning' : `${report.warnings} warnings`));
}

/** @param {ProfileReport} report @param {'h1' | 'h2'} level */
export function verdictSection(report, level) {
    const frames = report.programs.flatMap(({ program, per_frame: frame }, index) => !frame ? [] : [
        make('h3', { class: 'label' }, report.programs.length > 1 ? `Per frame of ${program}` : 'Per frame'),
        balance(frame, index)]);
    const basis = report.time.gpu_ns !== null &&
        make('details', { class: 'note' }, make('summary', {}, 'Where the times come from'),
            note(report.estimate_basis));
    return make('section', { id: 'overview', class: `card ${report.time.result}`, tabindex: -1 },
        headline(level, 'verdict', report.verdict),
        report.total.commands > 0 && [...frames, make('h3', { class: 'label' }, 'In all'), runStats(report)],
        report.platform !== null && make('p', { id: 'platform', class: 'note' }, `Ran on ${report.platform}`),
        basis);
}
