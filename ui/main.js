// Puts the page together: errors, then the verdict, then advice, then the detail.
import { adviceSection, faultBanner, isFault } from './advice.js';
import { auditSection } from './audit.js';
import { curveSection } from './curve.js';
import { diffSections } from './diff.js';
import { badge, button, fill, goToSection, make, segments } from './dom.js';
import { UNIT_TITLES } from './figures.js';
import { validationSection } from './findings.js';
import { frameSection } from './frame.js';
import { heatSection } from './heat.js';
import { choose, chosen, chosenUnit, offerUnits, watch } from './state.js';
import { captureLine, captureNames, emptyHelp, shortfallBanner, workCards } from './summary.js';
import { tablesSection } from './tables.js';
import { timelineSection } from './timeline.js';
import { treeSection } from './tree.js';
import { unpack } from './unpack.js';
import { verdictSection } from './verdict.js';

/** It must be the first to watch the theme, since the charts read their colours from the page. */
function themeButton() {
    const isDark = () => chosen('theme')
        ? chosen('theme') === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    const toggle = button({ id: 'theme' }, '', () => choose({ theme: isDark() ? 'light' : 'dark' }));
    watch(['theme'], () => {
        document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
        toggle.title = isDark() ? 'Light theme' : 'Dark theme';
        toggle.setAttribute('aria-label', toggle.title);
    });
    return toggle;
}

/** @param {Unit[]} units */
function unitPicker(units) {
    const holder = make('div', { class: 'push' });
    watch(['unit'], () => fill(holder, units.length > 1 && segments('unit',
        units.map((unit) => [unit, UNIT_TITLES[unit], true]), chosenUnit(), (unit) => choose({ unit }))));
    return holder;
}

/** @param {ProfileReport} report @param {HTMLElement} main */
function navigation(report, main) {
    /** @param {number} count @param {string} level */
    const counted = (count, level) => count > 0 && [' ', badge(count.toLocaleString('en'), level)];
    /** @type {Record<string, (Child | Child[])[] | undefined>} */
    const titles = {
        validation: report.errors ? ['Errors', counted(report.errors, 'solid error')]
            : ['Warnings', counted(report.warnings, 'warning')],
        comparison: ['Comparison'], overview: ['Verdict'],
        advice: ['Advice', counted(report.advice.length, report.advice.some(isFault) ? 'solid error' : '')],
        audit: ['Audit'], timeline: ['Timeline'], heat: ['Heat map'], tree: ['Flame graph'], tables: ['Tables'],
    };
    return make('nav', { 'aria-label': 'Sections' }, [...main.children].flatMap(({ id }) => {
        const title = titles[id];
        return title ? button({ id: `go-${id}`, class: 'link' }, title.flat(), () => goToSection(id)) : [];
    }));
}

/**
 * `start` draws what must first be in the page.
 * @param {ProfileReport} report
 */
function detailSections(report) {
    if (!report.total.commands) {
        const hasDraws = report.audit && report.audit.unpredicated.length > 0;
        return { sections: [!hasDraws && emptyHelp(report)], start: () => {} };
    }
    const timeline = timelineSection(report), heat = report.heat_map.rows.length > 0 && heatSection(report);
    const work = make('div', { class: 'columns' }, report.hint_curve
        ? [make('div', { class: 'pile' }, workCards(report)), curveSection(report, report.hint_curve)]
        : workCards(report));
    return {
        sections: [timeline.section, frameSection(report), heat && heat.section, work, treeSection(report),
            tablesSection(report)],
        start: () => [timeline, heat].forEach((view) => view && view.start()),
    };
}

/** @param {ProfileReport | DiffReport} data */
function showPage(data) {
    const diff = data.format === 'predscope-diff' && data;
    const report = data.format === 'predscope-diff' ? data.after : data;
    const units = /** @type {Unit[]} */ (Object.keys(UNIT_TITLES)).filter((unit) => report.total[unit]);
    offerUnits(units);
    const theme = themeButton(), validation = validationSection(report), detail = detailSections(report);
    const hasErrors = report.errors > 0;
    const main = make('main', {},
        !diff && captureLine(report.captures),
        hasErrors && validation,
        shortfallBanner(report.captures, 'incomplete', `${diff ? 'The second' : 'This'} capture is incomplete`),
        diff && diffSections(diff, hasErrors ? 'h2' : 'h1'),
        faultBanner(report),
        verdictSection(report, hasErrors || diff ? 'h2' : 'h1'),
        (report.advice.length > 0 || report.total.commands > 0) && adviceSection(report),
        !hasErrors && validation,
        report.audit && auditSection(report, report.audit),
        detail.sections);
    document.title = `${diff ? `${captureNames(diff.before.captures)} → ` : ''}${captureNames(report.captures)}` +
        ' – predscope';
    document.body.append(make('header', {}, make('div', {},
        make('span', { class: 'brand' }, 'predscope'), navigation(report, main), unitPicker(units), theme)), main);
    detail.start();
}

showPage(unpack(JSON.parse(String(/** @type {HTMLElement} */ (document.getElementById('data')).textContent))));
