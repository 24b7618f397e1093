/** One HTML file that needs nothing else. docs/reports.md describes what it shows. */
import { OutputFile } from '../../node/files/output.js';
import { pageEnd, pageStart, sectionAlone, sectionInList } from './page/page.js';
import { type RenderedSection, type ReportSection, renderSection } from './section.js';

export { ReportRecorder } from './recorder.js';
export { type RenderedSection, type ReportSection, renderSection };

/** `heading` names the job, such as "ceu capture". Sections that failed come first. */
export async function writeReport(
  path: string,
  heading: string,
  sections: readonly (ReportSection | RenderedSection)[],
): Promise<void> {
  const ordered = sections.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  const file = new OutputFile(path);
  try {
    file.write(pageStart(heading, ordered).source);
    for (const [index, section] of ordered.entries()) {
      const rendered = 'html' in section ? section : await renderSection(section);
      file.write((ordered.length === 1 ? sectionAlone(rendered) : sectionInList(rendered, index)).source);
    }
    file.write(pageEnd().source);
    file.commit();
  } finally {
    file.discard();
  }
}
