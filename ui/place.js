// A place in the program: its name, its stack and its source lines.
import { fill, make, note } from './dom.js';

const LINES_AROUND = 4;

/** @param {Partial<Place>} place */
export function placeName(place) {
    return place.file ? `${place.file}:${place.line}` : place.function || '';
}

/** @param {ProfileReport} report @param {Partial<Place>} place */
function sourceLines(report, { file, line }) {
    const lines = file && Object.keys(report.sources).includes(file) && report.sources[file];
    if (!lines || !line || lines[line] === undefined) {
        return note(file ? 'The source was not found under the source root. --source-root names another.'
            : report.missing_lines.join(' ') || 'There is no source line: build the program with -g.');
    }
    const shown = [];
    for (let number = line - LINES_AROUND; number <= line + LINES_AROUND; number++) {
        const text = lines[number];
        if (text !== undefined) {
            shown.push(make('div', { class: number === line && 'here' }, make('span', {}, String(number)), text));
        }
    }
    return make('div', { class: 'source', tabindex: 0 }, shown);
}

/**
 * The source is that of the caller, and the stack is whole.
 * @param {ProfileReport} report @param {Partial<Site>} site
 */
export function siteDetails(report, site) {
    const frames = [...site.wrappers || [], ...site.stack || []].map((place, depth) => make('li', { class: 'mono' },
        depth ? '← ' : '', place.function,
            place.file !== null && make('span', { class: 'muted' }, `  ${placeName(place)}`)));
    return [sourceLines(report, site.caller || site), make('ol', { class: 'stack' }, frames)];
}

/**
 * A label that opens on a site's details, which are built when it first does.
 * @param {ProfileReport} report @param {Site} site @param {Child[]} label @param {boolean} isOpen
 * @param {Child} last
 */
export function siteDisclosure(report, site, label, isOpen, last) {
    if (!site.stack.length) return make('p', {}, label);
    const body = make('div', {}), details = make('details', { open: isOpen }, make('summary', {}, label), body);
    const build = () => fill(body, siteDetails(report, site), last);
    if (isOpen) build();
    else details.addEventListener('toggle', build, { once: true });
    return details;
}
