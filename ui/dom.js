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
 * Fills `holder` with the first few of a list. If there are more, gives a button that adds them.
 * @template Item
 * @param {Item[]} items @param {number} few @param {string} noun in the plural
 * @param {(item: Item, index: number) => HTMLElement} show @param {HTMLElement} holder
 */
export function fewAtFirst(items, few, noun, show, holder) {
    fill(holder, items.slice(0, few).map(show));
    const more = button({ class: 'link more' }, `Show ${items.length - few} more ${noun}`, () => {
        const others = items.slice(few).map((item, index) => show(item, few + index));
        holder.append(...others);
        others[0].tabIndex = -1;
        others[0].focus({ preventScroll: true });
        more.remove();
    });
    return items.length > few && more;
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

/**
 * A bar that repeats a figure beside it, so a screen reader passes over it.
 * @param {[string, number][]} parts each one's class, and its share of the bar from 0 to 1
 */
export function meter(parts) {
    return make('span', { class: 'meter', 'aria-hidden': true }, parts.map(([name, share]) =>
        share > 0 && make('span', { class: name, style: `width: ${100 * share}%` })));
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
