// Showing the report's figures. They are picked and formatted here, never worked out.
import { make } from './dom.js';

/** @type {Record<Unit, string>} */
export const UNIT_TITLES = {
    commands: 'Commands', vertices: 'Vertices', thread_groups: 'Thread groups', bytes: 'Bytes', gpu_ns: 'GPU time',
};

/** @type {Record<Fate, string>} In the order of a heat map's cell. */
export const FATE_TITLES = {
    saved: 'Saved', missed: 'Missed', needed: 'Needed', wrongly_skipped: 'Wrongly skipped', unknown: 'Unknown',
};

export const FATES = /** @type {Fate[]} */ (Object.keys(FATE_TITLES));

// toLocaleString would make one of these for each figure, which takes longer than the rest of the page.
const NUMBER_FORMAT = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const PERCENT_FORMAT = new Intl.NumberFormat('en', { style: 'percent' });

/** @param {number} value @param {number} step @param {string[]} suffixes */
function scaled(value, step, suffixes) {
    let index = 0;
    for (; Math.abs(value) >= 999.5 && index + 1 < suffixes.length; index++) value /= step;
    return (index ? value.toPrecision(3) : value.toFixed(0)) + suffixes[index];
}

/** @param {number | null} value @param {Unit} unit */
export function formatAmount(value, unit) {
    if (value === null) return '–';
    if (unit === 'gpu_ns') return scaled(value, 1000, [' ns', ' µs', ' ms', ' s']);
    if (unit === 'bytes') return scaled(value, 1024, [' B', ' KiB', ' MiB', ' GiB', ' TiB', ' PiB', ' EiB']);
    if (unit === 'commands' || Math.abs(value) < 1e6) return NUMBER_FORMAT.format(value);
    return scaled(value, 1000, ['', 'k', 'M', 'G', 'T', 'P', 'E']);
}

/**
 * Time per frame is always in milliseconds.
 * @param {number} ns
 */
export function formatMilliseconds(ns) {
    const size = Math.abs(ns), digits = size < 1e6 ? 2 : 3;
    return `${size < 50 ? 0 : size >= 999.5e6 ? (ns / 1e6).toFixed(0) : (ns / 1e6).toPrecision(digits)} ms`;
}

/** @param {number | null} ns @param {boolean} [isSigned] */
export function frameFigure(ns, isSigned = false) {
    return make('data', { value: ns }, ns === null ? '–' : (isSigned && ns > 0 ? '+' : '') + formatMilliseconds(ns));
}

/**
 * The step of an axis: 1, 2 or 5 times a power of ten, and at least 1.
 * @param {number} least
 */
export function roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
    return power * ([1, 2, 5].find((factor) => factor * power >= least) || 10);
}

/** @param {number} count @param {string} noun */
export function plural(count, noun) {
    return `${NUMBER_FORMAT.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** @param {number} rate from 0 to 1 */
export function formatRate(rate) {
    if (rate > 0 && rate < 0.005) return '<1%';
    return rate < 1 && rate >= 0.995 ? '>99%' : PERCENT_FORMAT.format(rate);
}

/**
 * A figure that keeps its exact value, for the tooltip.
 * @param {number | null} value @param {Unit} unit @param {string} [prefix]
 */
export function figure(value, unit, prefix = '') {
    const exact = value === null ? null : `${NUMBER_FORMAT.format(value)}${unit === 'gpu_ns' ? ' ns' : ''}`;
    return make('data', { value, title: exact }, (value === null ? '' : prefix) + formatAmount(value, unit));
}

/** @param {number | null} value @param {Unit} unit */
export function signedFigure(value, unit) {
    return figure(value, unit, value !== null && value > 0 ? '+' : '');
}

/**
 * Saved work took no time, so in that unit it is what it would have taken.
 * @param {Record<Fate, Amounts>} fates @param {Fate} fate @param {Unit} unit
 * @returns {number | null}
 */
export function amountOf(fates, fate, unit) {
    const value = unit === 'gpu_ns' && fate === 'saved' ? fates.saved.estimated_ns : fates[fate][unit];
    return value === undefined ? null : value;
}

/**
 * The three usual fates, and the other two where they occur.
 * @param {Tally} tally
 */
export function fatesIn(tally) {
    return FATES.filter((fate, index) => index < 3 || tally.work.all[fate].commands);
}

/** @param {Record<Fate, Amounts>} fates @param {Unit} unit */
export function fateBar(fates, unit) {
    return make('div', { class: 'bar', 'aria-hidden': true }, FATES.map((fate) => {
        const amount = amountOf(fates, fate, unit) || 0;
        return amount > 0 && make('span', { class: fate, style: `flex: ${amount}` });
    }));
}

/** @param {Tally} tally */
export function legend(tally) {
    return make('div', { class: 'row muted push key' },
        fatesIn(tally).map((fate) => make('span', { class: `swatch ${fate}` }, FATE_TITLES[fate])));
}
