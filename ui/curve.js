// The hidden work that hints save on any GPU, beside what guaranteed predicates save.
import { badge, card, fill, make, meter, note } from './dom.js';
import { figure, plural } from './figures.js';
import { chosenUnit, watch } from './state.js';

/** @param {ProfileReport} report @param {HintCurve} curve */
export function curveSection(report, curve) {
    const grid = make('div', { class: 'curve' });
    const assumed = report.captures.flatMap((capture) => capture.processes)
        .filter((process) => process.hints === 'distance').map((process) => process.hint_distance);
    const rows = [
        ...curve.points.map(({ distance, saved }) => ({
            title: [distance === null ? 'a frame' : plural(distance, 'draw'), ' ',
                distance !== null && assumed.includes(distance) && badge('this run')],
            saved,
        })),
        { title: ['Guaranteed predicates'], saved: curve.guaranteed }];
    watch(['unit'], () => {
        const unit = chosenUnit();
        const amounts = rows.map(({ saved }) => unit === 'gpu_ns' ? saved.estimated_ns : saved[unit]);
        const most = Math.max(1, ...amounts.map(Number));
        fill(grid, curve.points.length > 0 && [
            make('small', { class: 'muted' }, 'If the GPU needs'),
            make('small', { class: 'muted wide' }, unit === 'gpu_ns' ? 'hints save an estimated' : 'hints save'),
            ...rows.flatMap(({ title }, index) => [make('span', {}, title),
                meter([[index < curve.points.length ? 'saved' : 'needed', Number(amounts[index]) / most]]),
                figure(amounts[index], unit)])]);
    });
    return card('curve', 'What hints would save on any GPU', [], grid, note(curve.model));
}
