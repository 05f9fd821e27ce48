// The top of the page: the verdict, and the work by kind of predicate.
import { badge, card, fill, make, note } from './dom.js';
import { amountOf, fateBar, fateTitle, fatesIn, figure, formatRate, signedFigure } from './figures.js';
import { formatMilliseconds, frameFigure } from './figures.js';
import { chosenUnit, watch } from './state.js';

/** @param {Capture[]} captures */
export function captureNames(captures) {
    return captures.map((capture) => capture.path).join(', ');
}

/** @param {string} id @param {string} title @param {Child} value @param {string} remark */
export function stat(id, title, value, remark) {
    return make('div', { id, class: 'card' },
        make('span', { class: 'muted' }, title), make('strong', {}, value), make('small', {}, remark));
}

/** @param {number | null} share @param {TimeRange} [range] */
function frameRemark(share, range) {
    const span = !range || range.low === null ? '' : range.high === null ? `at least ${formatMilliseconds(range.low)}`
        : `${formatMilliseconds(range.low)} to ${formatMilliseconds(range.high)}`;
    return [share !== null && `${share.toLocaleString('en', { style: 'percent' })} of the frame`, span]
        .filter(Boolean).join('; ');
}

/** @param {ProfileReport} report */
function frameStats(report) {
    return report.programs.flatMap(({ program, per_frame: frame }, index) => !frame ? [] : [
        make('h3', {}, report.programs.length > 1 ? `Per frame of ${program}` : 'Per frame'),
        make('div', { class: 'stats' },
            stat(`frame-net-${index}`, 'Net gain', frameFigure(frame.estimated_net_ns, true),
                frameRemark(frame.net_share, frame.net_range_ns)),
            stat(`frame-saving-${index}`, 'Saved, estimated', frameFigure(frame.estimated_saved_ns),
                frameRemark(frame.saved_share, frame.saved_range_ns)),
            stat(`frame-cost-${index}`, 'Spent on queries', frameFigure(frame.query_cost_ns),
                frameRemark(frame.query_share)),
            stat(`frame-time-${index}`, 'GPU time of the frame', frameFigure(frame.frame_gpu_ns),
                `over ${frame.frames.toLocaleString('en')} frames`))]);
}

/** @param {ProfileReport} report */
function headlineStats(report) {
    const { time } = report, timed = time.gpu_ns !== null, untimed = 'needs --timing';
    return [
        stat('stat-commands', 'Commands', figure(report.total.commands, 'commands'),
            `${formatRate(report.skip_rate)} skipped`),
        stat('stat-saved', 'GPU time saved', figure(time.estimated_saved_ns, 'gpu_ns'),
            timed ? 'an estimate' : untimed),
        stat('stat-cost', 'Time in queries', figure(time.query_ns, 'gpu_ns'), timed ? 'warm-up included' : untimed),
        stat('stat-net', 'Net gain', signedFigure(time.estimated_net_ns, 'gpu_ns'), timed ? 'an estimate' : untimed),
        stat('stat-waits', 'Emulation waits', figure(time.emulation_wait_ns, 'gpu_ns'), 'ours, not in the net gain'),
        stat('stat-errors', 'Errors', figure(report.errors, 'commands'),
            report.warnings === 1 ? '1 warning' : `${report.warnings} warnings`),
    ];
}

/** @param {Capture[]} captures */
function programBadges(captures) {
    const names = captures.flatMap((capture) => capture.processes.map((process) =>
        [process.program.split('/').pop(), ...process.apis, process.predication].join(' · ')));
    return [...new Set(names)].slice(0, 8).map((name) => badge(name));
}

/** @param {ProfileReport} report @param {'h1' | 'h2'} level */
export function verdictSection(report, level) {
    const rest = report.verdict.indexOf('. ') + 1 || report.verdict.length;
    return make('section', { id: 'overview', tabindex: -1 },
        make('div', { class: 'row muted' }, make('span', { class: 'mono' }, captureNames(report.captures)),
            programBadges(report.captures)),
        make(level, { id: 'verdict' }, report.verdict.slice(0, rest), make('small', {}, report.verdict.slice(rest))),
        report.platform !== null && make('p', { id: 'platform', class: 'muted' }, `Ran on ${report.platform}`),
        report.total.commands > 0 && [...frameStats(report), make('h3', {}, 'In all'),
            make('div', { class: 'stats' }, headlineStats(report)), note(report.estimate_basis)]);
}

/** @param {Capture[]} captures */
export function shortfallBanner(captures) {
    const missing = captures.flatMap((capture) => capture.processes.map((process) => process.missing)).filter(Boolean);
    return missing.length > 0 && make('section', { id: 'incomplete', class: 'card banner' },
        make('h2', {}, 'This capture is incomplete'), missing.map((text) => make('p', {}, `${text}.`)));
}

/** @param {ProfileReport} report */
export function emptyHelp(report) {
    return card('empty', 'Nothing was predicated', [],
        make('p', {}, report.errors ? 'The errors below say what kept predication from working.'
            : 'A command is logged when it runs between SetPredication with a predicate and SetPredication with none.'),
        make('p', {}, 'Check that the run reached the code that predicates. ', make('code', {}, 'predscope demo'),
            ' shows a scene that does, and ', make('code', {}, 'predscope doctor'), ' tests the runtimes here.'));
}

/**
 * A bar of the work, with its figures.
 * @param {string} id @param {string} title @param {string} remark @param {Tally} tally @param {Kind} kind
 */
export function workCard(id, title, remark, tally, kind) {
    const body = make('div', {}), fates = tally.work[kind];
    watch(['unit'], () => {
        const unit = chosenUnit();
        const used = fatesIn(tally).some((fate) => fates[fate].commands);
        fill(body, fateBar(fates, unit), !used ? note('None were used.') : make('dl', { class: 'fates' },
            fatesIn(tally).map((fate) => make('div', { id: `${id}-${fate}` },
                make('dt', { class: `swatch ${fate}` }, fateTitle(fate, unit)),
                make('dd', {}, figure(amountOf(fates, fate, unit), unit))))));
    });
    return card(id, title, [make('span', { class: 'muted' }, remark)], body);
}

/** @param {ProfileReport} report */
export function workSection(report) {
    return make('div', { class: 'columns' },
        workCard('guaranteed', 'Guaranteed predicates', 'must skip hidden work', report, 'guaranteed'),
        workCard('hint', 'Hint-only predicates', 'skip it only if the query is done in time', report, 'hint'));
}
