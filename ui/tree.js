// Predicated work by caller or by marker: a flame graph, and the same tree with its figures.
import { button, card, fill, make, note, segments } from './dom.js';
import { figure, formatRate, legend } from './figures.js';
import { flameGraph, nodeName } from './flame.js';
import { placeName } from './place.js';
import { choose, chosen, chosenList, chosenUnit, turnOver, watch } from './state.js';
import { gainFigure, gainTitle } from './times.js';

const OPEN_ROWS_AT_FIRST = 30;
const BRANCHES_AT_FIRST = 100;

/** @typedef {{ node: TreeNode, path: string, level: number, open: boolean }} TreeRow */

/**
 * Branches start open until there are enough rows. The address lists those that the reader has turned over.
 * @param {TreeNode[]} roots @param {string[]} turned
 */
function treeRows(roots, turned) {
    /** @type {Set<string>} */
    const openAtFirst = new Set(), queue = roots.map((node, index) => ({ node, path: `${index}` }));
    for (const { node, path } of queue) {
        const isChain = node.children.length <= 1 && roots.length === 1;
        if (queue.length + node.children.length > OPEN_ROWS_AT_FIRST && !isChain) continue;
        openAtFirst.add(path);
        queue.push(...node.children.map((child, index) => ({ node: child, path: `${path}.${index}` })));
    }
    /** @type {(nodes: TreeNode[], outer: string, level: number) => TreeRow[]} */
    const list = (nodes, outer, level) => nodes.flatMap((node, index) => {
        const path = `${outer}${index}`, open = openAtFirst.has(path) !== turned.includes(path);
        return [{ node, path, level, open }, ...open ? list(node.children, `${path}.`, level + 1) : []];
    });
    return list(roots, '', 0);
}

/** @param {TreeRow} row */
function branchName({ node, path, level, open }) {
    const name = [make('span', { class: 'mono' }, nodeName(node)), ' ',
        Boolean(node.file) && make('span', { class: 'muted' }, placeName(node).replace(/.*\//, ''))];
    return make('td', { class: 'text branch', style: `--level: ${level}` }, node.children.length
        ? button({ id: `tree-${path}`, class: 'link', 'aria-expanded': String(open) }, name,
            () => turnOver('tree', path))
        : make('span', { class: 'leaf' }, name));
}

/** @param {ProfileReport} report @param {TreeNode} node */
function branchFigures(report, node) {
    const unit = chosenUnit(), rate = node.saved.commands / node.total.commands, isTimed = report.time.gpu_ns !== null;
    return [
        make('td', { 'data-figure': 'commands' }, figure(node.total.commands, 'commands')),
        make('td', { 'data-figure': 'rate' }, make('data', { value: rate }, formatRate(rate))),
        make('td', { 'data-figure': 'saved' },
            unit === 'gpu_ns' ? gainFigure(report.time, node, 'saved') : figure(node.saved[unit], unit)),
        make('td', { 'data-figure': 'missed' }, figure(node.missed[unit] || 0, unit)),
        isTimed && make('td', { 'data-figure': 'cost' }, figure(node.query_cost_ns, 'gpu_ns')),
        isTimed && make('td', { 'data-figure': 'net' }, gainFigure(report.time, node, 'net')),
    ];
}

/** @param {ProfileReport} report @param {TreeNode[]} roots @param {string} title */
function treeTable(report, roots, title) {
    const titles = ['Commands', 'Skip rate', chosenUnit() === 'gpu_ns' ? gainTitle(report.time, 'saved') : 'Saved',
        'Missed', ...report.time.gpu_ns === null ? [] : ['Query cost', gainTitle(report.time, 'net')]];
    const rows = treeRows(roots, chosenList('tree'));
    const shown = chosen('tree-all') ? rows : rows.slice(0, BRANCHES_AT_FIRST);
    return [make('table', {},
        make('thead', {}, make('tr', {}, make('th', { scope: 'col', class: 'text' }, title),
            titles.map((each) => make('th', { scope: 'col' }, each)))),
        make('tbody', {}, shown.map((row) => make('tr', {}, branchName(row), branchFigures(report, row.node))))),
    shown.length < rows.length &&
        note(button({ id: 'tree-all' }, `Show all ${rows.length} rows`, () => choose({ 'tree-all': 1 })))];
}

/** @param {ProfileReport} report */
export function treeSection(report) {
    const tabs = make('div', {}), graph = make('div', {}), table = make('div', { class: 'scroll short' });
    const footnote = make('div', {}), readout = make('p', { id: 'flame-readout', class: 'note' });
    const isByMarker = () => chosen('by') === 'marker', treeName = () => isByMarker() ? 'marker_tree' : 'tree';
    watch(['by'], () => {
        fill(tabs, segments('by', [['caller', 'By caller', true], ['marker', 'By marker', true]],
            isByMarker() ? 'marker' : 'caller', (by) => choose({ by, tree: '', flame: '' })));
        const omitted = report.omitted[treeName()];
        fill(footnote, omitted > 0 && note(`${omitted} more ${isByMarker() ? 'markers' : 'stacks'} are left out: `,
            make('code', {}, '--top=0'), ' keeps them.'));
    });
    watch(['by', 'flame', 'unit'], () => {
        const unit = chosenUnit();
        fill(readout, `A box is as wide as its ${unit === 'gpu_ns' ? 'time would be with no predicate' : 'work'}. `,
            unit === 'gpu_ns' && report.time.estimated_commands < report.work.all.saved.commands &&
                'Skipped work whose time is not known has no width. ',
            report.time.gpu_ns !== null && 'A red name loses time. ', 'Click one to zoom in, and again to go back.');
        fill(graph, flameGraph(report[treeName()], unit, readout));
    });
    watch(['by', 'tree', 'tree-all', 'unit'], () =>
        fill(table, treeTable(report, report[treeName()], isByMarker() ? 'Marker' : 'Function')));
    return card('tree', 'Flame graph', [tabs, legend(report)], graph, readout, table, footnote);
}
