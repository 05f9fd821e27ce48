// The stacks of predicated commands, from the outermost function in.
import { button, card, fill, make, note } from './dom.js';
import { figure, formatRate, signedFigure } from './figures.js';
import { placeName } from './place.js';
import { choose, chosen, chosenUnit, watch } from './state.js';

const OPEN_ROWS_AT_FIRST = 30;

/** @typedef {{ node: TreeNode, path: string, level: number, open: boolean }} TreeRow */

/**
 * Branches start open until there are enough rows. The address lists those that the reader has turned over.
 * @param {TreeNode[]} roots @param {string[]} turned
 */
function treeRows(roots, turned) {
    /** @type {Set<TreeNode>} */
    const openAtFirst = new Set(), queue = [...roots];
    for (let index = 0; index < queue.length; index++) {
        const node = queue[index];
        if (queue.length + node.children.length > OPEN_ROWS_AT_FIRST && node.children.length > 1) continue;
        openAtFirst.add(node);
        queue.push(...node.children);
    }
    /** @type {(nodes: TreeNode[], outer: string, level: number) => TreeRow[]} */
    const list = (nodes, outer, level) => nodes.flatMap((node, index) => {
        const path = `${outer}${index}`, open = openAtFirst.has(node) !== turned.includes(path);
        return [{ node, path, level, open }, ...open ? list(node.children, `${path}.`, level + 1) : []];
    });
    return list(roots, '', 0);
}

/** @param {TreeRow} row @param {string[]} turned */
function branchName({ node, path, level, open }, turned) {
    const name = [make('span', { class: 'mono' }, node.function || '?'), ' ',
        node.file !== null && make('span', { class: 'muted' }, placeName(node).replace(/.*\//, ''))];
    const others = turned.filter((each) => each !== path);
    const turn = () => choose({ tree: (turned.includes(path) ? others : [...others, path]).join(' ') });
    return make('td', { class: 'text branch', style: `--level: ${level}` }, node.children.length
        ? button({ id: `tree-${path}`, class: 'link', 'aria-expanded': String(open) }, name, turn)
        : make('span', { class: 'leaf' }, name));
}

/** @param {ProfileReport} report @param {TreeNode} node */
function branchFigures(report, node) {
    const unit = chosenUnit(), rate = node.saved.commands / node.total.commands;
    const saved = unit === 'gpu_ns' ? node.estimated_saved_ns : node.saved[unit];
    return [
        make('td', { 'data-figure': 'commands' }, figure(node.total.commands, 'commands')),
        make('td', { 'data-figure': 'rate' }, make('data', { value: rate }, formatRate(rate))),
        make('td', { 'data-figure': 'saved' }, figure(saved, unit)),
        make('td', { 'data-figure': 'missed' }, figure(node.missed[unit] || 0, unit)),
        report.time.gpu_ns !== null &&
            make('td', { 'data-figure': 'net' }, signedFigure(node.estimated_net_ns, 'gpu_ns')),
    ];
}

/** @param {ProfileReport} report */
export function treeSection(report) {
    const holder = make('div', { class: 'scroll' });
    const titles = ['Commands', 'Skip rate', 'Saved', 'Missed', report.time.gpu_ns !== null && 'Net gain (estimate)'];
    watch(['tree', 'unit'], () => {
        const turned = chosen('tree').split(' ').filter(Boolean);
        fill(holder, make('table', {},
            make('thead', {}, make('tr', {}, make('th', { scope: 'col', class: 'text' }, 'Function'),
                titles.map((title) => title && make('th', { scope: 'col' }, title)))),
            make('tbody', {}, treeRows(report.tree, turned).map((row) =>
                make('tr', {}, branchName(row, turned), branchFigures(report, row.node))))));
    });
    return card('tree', 'Call tree', [], holder, report.omitted.tree > 0 &&
        note(`${report.omitted.tree} more stacks are left out: `, make('code', {}, '--top=0'), ' keeps them.'));
}
