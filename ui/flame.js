// A tree of callers or markers as a flame graph, with the outermost at the top.
import { button, make, meter } from './dom.js';
import { formatAmount, formatRate } from './figures.js';
import { choose, chosen } from './state.js';
import { basisWord, timeOf } from './times.js';

const NARROWEST_BOX = 0.003; // of the graph
const NARROWEST_TAB_STOP = 0.03; // the table below has the rest
const BOX_PITCH = 30; // pixels

/** @param {TreeNode} node */
export function nodeName(node) {
    return node.marker === undefined ? node.function || '?' : node.marker;
}

/**
 * Skipped work took no time, so in that unit a box is as wide as its work would be with no predicate.
 * @param {TreeNode} node @param {Unit} unit
 */
function boxSizes(node, unit) {
    const saved = Number(unit === 'gpu_ns' ? timeOf(node, 'saved') : node.saved[unit]);
    return { saved, missed: node.missed[unit] || 0, whole: (node.total[unit] || 0) + (unit === 'gpu_ns' ? saved : 0) };
}

/** @param {TreeNode} node @param {Unit} unit */
function describeNode(node, unit) {
    const net = timeOf(node, 'net'), isTime = unit === 'gpu_ns';
    return `${nodeName(node)}: ${[
        `${formatRate(node.saved.commands / node.total.commands)} of ` +
            `${formatAmount(node.total.commands, 'commands')} commands skipped`,
        isTime && `ran for ${formatAmount(node.total.gpu_ns || 0, unit)}`,
        unit !== 'commands' && `saved ${formatAmount(isTime ? timeOf(node, 'saved') : node.saved[unit], unit)}`,
        node.query_cost_ns !== null && `queries ${formatAmount(node.query_cost_ns, 'gpu_ns')}`,
        net !== null && `net gain ${formatAmount(net, 'gpu_ns')}, ${basisWord(node)}`,
    ].filter(Boolean).join(' · ')}`;
}

/** @param {TreeNode} node @param {number[]} path @param {number[]} focus @param {Unit} unit @param {Node} readout */
function flameBox(node, path, focus, unit, readout) {
    const { saved, missed, whole } = boxSizes(node, unit), text = describeNode(node, unit);
    const box = button({ id: `flame-${path.join('.')}`, title: text, 'aria-label': text },
        [meter([['saved', saved / whole], ['missed', missed / whole]]), make('span', {}, nodeName(node))],
        () => choose({ flame: (path.length === focus.length ? path.slice(0, -1) : path).join('.') }));
    box.classList.toggle('outer', path.length < focus.length);
    box.classList.toggle('loses', Number(timeOf(node, 'net')) < 0);
    for (const type of ['mouseenter', 'focus']) box.addEventListener(type, () => { readout.textContent = text; });
    return box;
}

/**
 * The address has the path of the box that fills the graph. Those above it are drawn as wide.
 * @param {TreeNode[]} roots @param {Unit} unit @param {HTMLElement} readout
 */
export function flameGraph(roots, unit, readout) {
    const graph = make('div', { id: 'flame', class: 'flame', role: 'group', 'aria-label': 'Flame graph' });
    const focus = chosen('flame').split('.').filter(Boolean).map(Number);
    let levels = 0;
    /** @param {HTMLElement} box @param {number} level @param {number} left @param {number} width */
    const place = (box, level, left, width) => {
        box.style.cssText = `left: ${100 * left}%; width: ${100 * width}%; top: ${level * BOX_PITCH}px`;
        if (width < NARROWEST_TAB_STOP) box.tabIndex = -1;
        graph.append(box);
        levels = Math.max(levels, level + 1);
    };
    /** @type {(nodes: TreeNode[], outer: number[], left: number, room: number, all: number) => void} */
    const addBoxes = (nodes, outer, left, room, all) => {
        const level = outer.length, only = nodes[focus[level]] ? focus[level] : -1;
        const sizes = nodes.map((node) => boxSizes(node, unit));
        const scale = room / Math.max(1, all, sizes.reduce((sum, size) => sum + size.whole, 0));
        const narrow = { count: 0, width: 0 };
        nodes.forEach((node, index) => {
            const path = [...outer, index], { whole } = sizes[index];
            const width = only < 0 ? whole * scale : index === only ? room : 0;
            if (width < NARROWEST_BOX) {
                narrow.count++;
                narrow.width += width;
                return;
            }
            place(flameBox(node, path, focus, unit, readout), level, left, width);
            addBoxes(node.children, path, left, width, whole);
            left += width;
        });
        const rest = `${formatAmount(narrow.count, 'commands')} small`;
        if (narrow.width >= NARROWEST_BOX) place(make('small', { title: rest }, rest), level, left, narrow.width);
    };
    addBoxes(roots, [], 0, 1, 0);
    graph.style.height = `${levels * BOX_PITCH}px`;
    return graph;
}
