// What the reader has chosen. It lives in the address, so that a link keeps it.

let choices = new URLSearchParams(location.hash.slice(1));

/** @type {Unit[]} */
let offeredUnits = [];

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

/** @param {string} key a choice that is a list of words */
export function chosenList(key) {
    return chosen(key).split(' ').filter(Boolean);
}

/**
 * Adds a word to such a list, or takes it out.
 * @param {string} key @param {string} word
 */
export function turnOver(key, word) {
    const words = chosenList(key), others = words.filter((each) => each !== word);
    choose({ [key]: (words.includes(word) ? others : [...others, word]).join(' ') });
}

/**
 * Gives a test of whether any of some texts fits the search box of this name. Quotes ask for a whole text.
 * @param {string} name @returns {(texts: (string | null | undefined)[]) => boolean}
 */
export function matcher(name) {
    const wanted = chosen(`${name}-find`).toLowerCase(), whole = /^"(.*)"$/s.exec(wanted);
    return (texts) => texts.some((text) =>
        whole ? (text || '').toLowerCase() === whole[1] : (text || '').toLowerCase().includes(wanted));
}

/** @param {Unit[]} units those that the report has any of */
export function offerUnits(units) {
    offeredUnits = units;
}

/** Time comes first where it was measured. @returns {Unit} */
export function chosenUnit() {
    return offeredUnits.find((unit) => unit === chosen('unit')) ||
        (offeredUnits.includes('gpu_ns') ? 'gpu_ns' : 'commands');
}
