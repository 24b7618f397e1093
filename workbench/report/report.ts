/** One HTML file that needs nothing else. docs/reports.md describes what it shows. */
import type { Codecs } from '../codecs.js';
import { pageEnd, pageStart, sectionAlone, sectionInList } from './document.js';
import { type RenderedSection, type ReportSection, renderSection } from './section.js';

export type { RenderedSection, ReportSection };

/** The file's text, a section at a time. `heading` names the job. Sections that failed come first. */
export async function* renderReport(
  heading: string,
  sections: readonly (ReportSection | RenderedSection)[],
  codecs: Codecs,
): AsyncGenerator<string> {
  const ordered = sections.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  yield pageStart(heading, ordered).source;
  for (const [index, section] of ordered.entries()) {
    const rendered = 'html' in section ? section : await renderSection(section, codecs);
    yield (ordered.length === 1 ? sectionAlone(rendered) : sectionInList(rendered, index)).source;
  }
  yield pageEnd().source;
}
