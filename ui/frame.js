// One frame's predicate regions and commands, in order.
import { badge, button, make, note } from './dom.js';
import { UNIT_TITLES, figure } from './figures.js';
import { choose } from './state.js';

/** @param {ProfileReport} report @param {string} options */
export function logCommands(report, options) {
    return report.frame_details.log_commands.flatMap((command, index) =>
        [index > 0 && ' and ', make('code', {}, `${command} ${options}`.trim())]);
}

/** @param {DetailCall[]} calls @param {DetailRegion} region */
function regionRows(calls, region) {
    const first = calls[region.commands[0][0]];
    const meaning = region.value === null ? 'was never read' : `= ${region.value}, so ${region.expected}`;
    return make('tbody', {},
        make('tr', { class: 'region' }, make('th', { colspan: 6, scope: 'rowgroup' },
            make('strong', {}, first.predicate), ` ${meaning} `, first.hint && badge('hint'), ' ',
            first.marker !== null && make('span', { class: 'muted' }, `in ${first.marker}`))),
        region.commands.map(([index, outcome, reason, amount, ns]) => {
            const call = calls[index], fate = reason && outcome === 'executed' ? 'missed' : outcome;
            return make('tr', { class: 'command' },
                make('td', { class: 'text' }, call.command),
                make('td', { class: 'text' }, make('span', { class: `swatch ${fate}` }, outcome)),
                make('td', { class: 'text muted' }, reason),
                make('td', {}, figure(amount, call.unit),
                    call.unit !== 'bytes' && ` ${UNIT_TITLES[call.unit].toLowerCase()}`),
                make('td', {}, figure(ns, 'gpu_ns')),
                make('td', { class: 'text mono' }, call.site));
        }));
}

/** @param {ProfileReport} report @param {FrameRow} row */
function leftOut(report, row) {
    const kept = report.frame_details.frames.filter((detail) => detail.program === row.program)
        .map((detail) => detail.frame);
    const nearest = kept.sort((a, b) => Math.abs(a - row.first) - Math.abs(b - row.first))[0];
    return note('To stay small, this page lists the commands of only some frames. ',
        logCommands(report, `--frames ${row.label}`), ' lists these. ',
        kept.length > 0 && button({ id: 'nearest' }, `Show frame ${nearest}`, () => choose({ frame: nearest })));
}

/** @param {ProfileReport} report @param {FrameRow} row */
export function frameDetails(report, row) {
    const { calls, frames } = report.frame_details;
    const detail = frames.find((each) => each.frame === row.first && each.program === row.program);
    if (!detail) return [leftOut(report, row)];
    const headings = ['Command', 'Outcome', 'Reason', 'Work', 'GPU time', 'Call site'].map((title, index) =>
        make('th', { scope: 'col', class: (index < 3 || index === 5) && 'text' }, title));
    return [
        make('div', { class: 'scroll', tabindex: 0 }, make('table', {}, make('thead', {}, make('tr', {}, headings)),
            detail.regions.map((region) => regionRows(calls, region)))),
        detail.shown < row.total.commands &&
            note(`These are the first ${detail.shown} commands, of frame ${row.first}. `,
            logCommands(report, `--frames ${row.label}`), ' lists them all.'),
    ];
}
