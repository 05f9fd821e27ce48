// What the reader has chosen. It lives in the address, so that a link keeps it.
import { UNIT_TITLES } from './figures.js';

let choices = new URLSearchParams(location.hash.slice(1));

/** @type {{ keys: string[], draw: () => void }[]} */
const watchers = [];

/** @param {URLSearchParams} next */
function adopt(next) {
    const before = choices;
    choices = next;
    for (const { keys, draw } of watchers) {
        if (keys.some((key) => before.get(key) !== next.get(key))) draw();
    }
}

addEventListener('hashchange', () => adopt(new URLSearchParams(location.hash.slice(1))));

/** @param {string} key @returns {string} empty if nothing is chosen */
export function chosen(key) {
    return choices.get(key) || '';
}

/** @param {Record<string, string | number>} changes an empty string takes a choice back */
export function choose(changes) {
    const next = new URLSearchParams(choices);
    for (const [key, value] of Object.entries(changes)) {
        if (value === '') next.delete(key);
        else next.set(key, String(value));
    }
    history.replaceState(null, '', `#${next}`);
    adopt(next);
}

/**
 * Draws now, and again when one of these choices changes.
 * @param {string[]} keys @param {() => void} draw
 */
export function watch(keys, draw) {
    watchers.push({ keys, draw });
    draw();
}

/** @returns {Unit} */
export function chosenUnit() {
    return Object.keys(UNIT_TITLES).includes(chosen('unit')) ? /** @type {Unit} */ (chosen('unit')) : 'commands';
}
