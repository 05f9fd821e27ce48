// Building elements. Strings only ever become text nodes, so a program's names cannot become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null>} attributes false and null are left out
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (value !== false && value !== null) element.setAttribute(name, String(value));
    }
    fill(element, ...children);
    return element;
}

/**
 * Replaces an element's children. A control that had the focus gets it back, by its id.
 * @param {HTMLElement} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
    const focused = document.activeElement && element.contains(document.activeElement) && document.activeElement.id;
    element.replaceChildren(.../** @type {(Node | string)[]} */ (children.flat().filter(Boolean)));
    const again = focused && document.getElementById(focused);
    if (again) again.focus({ preventScroll: true });
}

/**
 * @param {Record<string, string | number | boolean | null>} attributes
 * @param {Child | Child[]} label
 * @param {() => void} act
 */
export function button(attributes, label, act) {
    const element = make('button', { type: 'button', ...attributes }, label);
    element.addEventListener('click', act);
    return element;
}

/**
 * A row of buttons of which one is chosen.
 * @param {string} name
 * @param {[string, string, boolean][]} choices each one's value, title, and whether it is available
 * @param {string} chosen
 * @param {(value: string) => void} choose
 */
export function segments(name, choices, chosen, choose) {
    return make('div', { class: 'segments', role: 'group', 'aria-label': name }, choices.map(([value, title, open]) =>
        button({ id: `${name}-${value}`, 'aria-pressed': String(value === chosen), disabled: !open },
            title, () => choose(value))));
}

/**
 * @param {string} id
 * @param {string} title
 * @param {Child[]} controls shown beside the title
 * @param {...(Child | Child[])} body
 */
export function card(id, title, controls, ...body) {
    return make('section', { id, class: 'card', 'aria-label': title, tabindex: -1 },
        make('div', { class: 'row' }, make('h2', {}, title), controls), ...body);
}

/** @param {string} text @param {string} [level] */
export function badge(text, level = '') {
    return make('span', { class: `badge ${level}` }, text);
}

/** @param {...(Child | Child[])} children */
export function note(...children) {
    return make('p', { class: 'note' }, ...children);
}

/** @param {string} name a variable of style.css */
export function colourOf(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** @param {string} id */
export function goToSection(id) {
    const section = /** @type {HTMLElement} */ (document.getElementById(id));
    section.scrollIntoView();
    section.focus({ preventScroll: true });
}
