// GPU time that was saved or gained: the audit's measure where there is one, and else the estimate.
import { figure, signedFigure } from './figures.js';

/** @typedef {'saved' | 'net'} Gain */

/**
 * Where only a part was measured, the estimate has that part and the rest.
 * @param {Gains} time
 */
export function isMeasured(time) {
    return time.basis === 'measured';
}

/** @param {Gains} time @param {Gain} which */
export function timeOf(time, which) {
    if (which === 'saved') return isMeasured(time) ? time.measured_saved_ns : time.estimated_saved_ns;
    return isMeasured(time) ? time.measured_net_ns : time.estimated_net_ns;
}

/** @param {FrameFigures} time @param {Gain} which */
export function rangeOf(time, which) {
    if (which === 'saved') return isMeasured(time) ? time.measured_saved_interval_ns : time.saved_range_ns;
    return isMeasured(time) ? time.measured_net_interval_ns : time.net_range_ns;
}

/** @param {Gains} time */
export function basisWord(time) {
    return isMeasured(time) ? 'measured' : 'estimated';
}

/** @param {Gains} time @param {Gain} which */
export function gainTitle(time, which) {
    return `${which === 'saved' ? 'Saved' : 'Net gain'}, ${basisWord(time)}`;
}

/**
 * For a column under the run's gainTitle. An estimate among measures is marked.
 * @param {Gains} run @param {Gains} time @param {Gain} which
 */
export function gainFigure(run, time, which) {
    const ns = timeOf(time, which), shown = (which === 'net' ? signedFigure : figure)(ns, 'gpu_ns');
    shown.classList.toggle('loss', ns !== null && ns < 0);
    if (ns !== null && isMeasured(run) && !isMeasured(time)) {
        shown.prepend('~');
        shown.title += ', estimated';
    }
    return shown;
}
