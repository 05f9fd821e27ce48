// Which program and frame are chosen. The timeline, the frame view and the heat map all follow them.
import { button, goToSection, make } from './dom.js';
import { choose, chosen } from './state.js';

/** @param {ProfileReport} report */
export function chosenProgram(report) {
    return (report.programs.find(({ program }) => program === chosen('program')) || report.programs[0]).program;
}

/**
 * Different programs have no frames in common.
 * @param {ProfileReport} report
 */
export function framesOf(report) {
    const program = chosenProgram(report);
    return report.frames.filter((row) => row.program === program);
}

/**
 * The frames whose commands the page has, the most wanted first.
 * @param {ProfileReport} report
 */
export function listedFrames(report) {
    const program = chosenProgram(report);
    return report.frame_details.frames.filter((detail) => detail.program === program);
}

/**
 * The frames in which some advice saw an object of the chosen program.
 * @param {ProfileReport} report @param {Advice[]} advice
 */
export function advisedFrames(report, advice) {
    const program = chosenProgram(report);
    const own = new Set(report.predicates.filter((row) => row.program === program).map((row) => row.label));
    return advice.flatMap(({ objects = [], frames = [] }) =>
        report.programs.length === 1 || objects.some((seen) => own.has(seen.predicate)) ? frames : []);
}

/**
 * A message does not name its program, so among several it goes with those that use its API.
 * @param {ProfileReport} report
 */
export function programMessages(report) {
    const program = chosenProgram(report), apis = report.captures.flatMap((capture) => capture.processes)
        .filter((process) => process.program.endsWith(program)).flatMap((process) => process.apis);
    return report.messages.filter((message) => report.programs.length === 1 || apis.includes(String(message.api)));
}

/**
 * Until the reader chooses, it is a frame that advice names, or else one that is past the warm-up.
 * @param {ProfileReport} report
 */
export function chosenFrame(report) {
    if (/^\d+$/.test(chosen('frame'))) return Number(chosen('frame'));
    const listed = listedFrames(report), audited = listed.filter((detail) => detail.audited);
    const named = advisedFrames(report, report.advice)
        .find((frame) => listed.some((detail) => detail.frame === frame));
    const others = (audited.length ? audited : listed).sort((a, b) => a.frame - b.frame);
    return named !== undefined ? named : others.length ? others[others.length >> 1].frame : 0;
}

/**
 * The index of the row that holds a frame. One with no predicated command goes with the next that has.
 * @param {FrameRow[]} rows @param {number} frame
 */
export function rowOfFrame(rows, frame) {
    let low = 0, high = rows.length - 1;
    while (low < high) {
        const middle = low + high >> 1;
        if (rows[middle].last >= frame) high = middle;
        else low = middle + 1;
    }
    return low;
}

/**
 * Goes to the frame view. With a predicate, that shows only its commands.
 * @param {ProfileReport} report @param {number} frame @param {string} [predicate] @param {string} [program]
 */
export function showFrame(report, frame, predicate, program) {
    const owner = report.predicates.find((row) => row.label === predicate);
    choose({
        program: report.programs.length > 1 ? program || (owner && owner.program) || chosen('program') : '',
        frame, zoom: '', 'frame-find': predicate ? `"${predicate}"` : '', 'frame-only': '', 'frame-shut': '',
    });
    goToSection('frame');
}

/** @param {ProfileReport} report @param {number} frame @param {string} text @param {string} [predicate] */
export function frameLink(report, frame, text, predicate) {
    return !report.frames.length ? make('span', { class: 'badge' }, text) : button(
        { class: 'chip', 'data-frame': frame, title: `Show frame ${frame}` }, text,
        () => showFrame(report, frame, predicate));
}

/** @param {ProfileReport} report @param {string} options */
export function logCommands(report, options) {
    return report.frame_details.log_commands.flatMap((command, index) =>
        [index > 0 && ' and ', make('code', {}, `${command} ${options}`.trim())]);
}
