// Puts the page together.
import { curveSection } from './curve.js';
import { diffSections } from './diff.js';
import { button, fill, goToSection, make, segments } from './dom.js';
import { UNIT_TITLES } from './figures.js';
import { adviceSection, validationSection } from './findings.js';
import { heatSection } from './heat.js';
import { choose, chosen, chosenUnit, watch } from './state.js';
import { captureNames, emptyHelp, shortfallBanner, verdictSection, workSection } from './summary.js';
import { tablesSection } from './tables.js';
import { timelineSection } from './timeline.js';
import { treeSection } from './tree.js';
import { unpack } from './unpack.js';

const NAVIGATION = {
    comparison: 'Comparison', overview: 'Overview', timeline: 'Timeline', heat: 'Heat map', tables: 'Tables',
    validation: 'Validation', advice: 'Advice',
};

/** It must be the first to watch the theme, since the charts read their colours from the page. */
function themeButton() {
    const isDark = () => chosen('theme')
        ? chosen('theme') === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    const toggle = button({ id: 'theme' }, '', () => choose({ theme: isDark() ? 'light' : 'dark' }));
    watch(['theme'], () => {
        document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
        toggle.textContent = isDark() ? 'Light theme' : 'Dark theme';
    });
    return toggle;
}

/** @param {ProfileReport} report */
function unitPicker(report) {
    const holder = make('div', { class: 'push' }), units = /** @type {Unit[]} */ (Object.keys(UNIT_TITLES));
    watch(['unit'], () => fill(holder, report.total.commands > 0 && segments('unit',
        units.map((unit) => [unit, UNIT_TITLES[unit], Boolean(report.total[unit])]), chosenUnit(),
            (unit) => choose({ unit }))));
    return holder;
}

/** @param {ProfileReport | DiffReport} data */
function showPage(data) {
    const report = data.format === 'predscope-diff' ? data.after : data, theme = themeButton();
    const timeline = report.total.commands > 0 && timelineSection(report);
    const findings = make('div', { class: 'columns' }, validationSection(report), timeline && adviceSection(report));
    const main = make('main', {},
        data.format === 'predscope-diff' ? diffSections(data) : null,
        verdictSection(report, data === report ? 'h1' : 'h2'),
        shortfallBanner(report.captures),
        timeline ? [workSection(report), report.errors > 0 && findings,
            report.hint_curve && curveSection(report.hint_curve), timeline.section, heatSection(report),
            tablesSection(report), treeSection(report)]
            : [emptyHelp(report)],
        !(timeline && report.errors) && findings);
    const links = Object.entries(NAVIGATION).filter(([id]) => main.querySelector(`#${id}`))
        .map(([id, title]) => button({ id: `go-${id}`, class: 'link' }, title, () => goToSection(id)));
    document.title = `${captureNames(report.captures)} – predscope`;
    document.body.append(make('header', {}, make('div', { class: 'row' },
        make('span', { class: 'brand' }, 'predscope'), make('nav', { class: 'row' }, links), unitPicker(report),
            theme)), main);
    if (timeline) timeline.start();
}

showPage(unpack(JSON.parse(String(/** @type {HTMLElement} */ (document.getElementById('data')).textContent))));
