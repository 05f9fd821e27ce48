// The hidden work that hints save on any GPU, beside what guaranteed predicates save.
import { card, fill, make, note } from './dom.js';
import { figure } from './figures.js';
import { chosenUnit, watch } from './state.js';

/** @param {number | null} distance */
function needTitle(distance) {
    return `Hints, if the GPU needs ${distance === null ? 'a frame' : distance === 1 ? '1 draw' : `${distance} draws`}`;
}

/** @param {HintCurve} curve */
export function curveSection(curve) {
    const grid = make('div', { class: 'curve' });
    const rows = [...curve.points.map((point) => ({ title: needTitle(point.distance), saved: point.saved })),
        { title: 'Guaranteed predicates', saved: curve.guaranteed }];
    watch(['unit'], () => {
        const unit = chosenUnit();
        const amounts = rows.map(({ saved }) => unit === 'gpu_ns' ? saved.estimated_ns : saved[unit]);
        const most = Math.max(1, ...amounts.map(Number));
        fill(grid, curve.points.length > 0 && rows.flatMap(({ title }, index) => [
            make('span', {}, title),
            make('div', { class: 'bar', 'aria-hidden': true },
                make('span', { class: 'saved', style: `flex: 0 0 ${100 * Number(amounts[index]) / most}%` })),
            figure(amounts[index], unit)]));
    });
    return card('curve', 'What hints would save on any GPU', [], grid, note(curve.model));
}
