/** What surrounds the sections. */
import { SCRIPT, SCRIPT_HASH, STYLE } from '#report-assets';
import { Html, html } from './html.js';
import type { RenderedSection } from './section.js';

/** Later failures start folded, so that the page stays quick to open. */
const MOST_OPEN = 5;

/** The browser itself keeps the page from making a request, or running any script but this one. */
const POLICY = [
  "default-src 'none'",
  'img-src data:',
  "style-src 'unsafe-inline'",
  `script-src 'sha256-${SCRIPT_HASH}'`,
].join('; ');

const badge = (passed: boolean, text = passed ? 'passed' : 'failed'): Html =>
  html`<span class="badge ${passed ? 'good' : 'bad'}">${text}</span>`;

export function pageStart(heading: string, sections: readonly Omit<RenderedSection, 'html'>[]): Html {
  const only = sections.length === 1 ? sections[0] : undefined;
  const failed = sections.filter(({ passed }) => !passed).length;
  const passed = sections.length - failed;
  const tally = [
    failed > 0 && badge(false, `${failed} failed`),
    passed > 0 && badge(true, `${passed} passed`),
  ];
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${heading}${only && `: ${only.title}`}</title><link rel="icon" href="data:,">
    <style>${new Html(STYLE)}</style></head>
    <body><header class="top"><div><p>${only ? heading : 'ceu-emulator'}</p><h1>${only?.title ?? heading}</h1></div>
    ${only ? badge(only.passed) : tally}</header><main>`;
}

export const sectionAlone = (section: RenderedSection): Html =>
  html`<div class="body">${new Html(section.html)}</div>`;

export function sectionInList(section: RenderedSection, index: number): Html {
  const name = html`${badge(section.passed)}<h2>${section.title}</h2>`;
  if (section.html === '') return html`<div class="entry"><div class="name">${name}</div></div>`;
  return html`<details class="entry"${!section.passed && index < MOST_OPEN && ' open'}>
    <summary class="name">${name}</summary>${sectionAlone(section)}</details>`;
}

export const pageEnd = (): Html =>
  html`</main><footer>Made by ceu-emulator. These are a model's results, not measurements of silicon.</footer>
    <script>${new Html(SCRIPT)}</script></body></html>
  `;
