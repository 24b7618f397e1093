import { type RenderedSection, type ReportSection, renderReport } from '../workbench/report/report.js';
import { renderSection as render } from '../workbench/report/section.js';
import { codecs } from './codecs.js';
import { OutputFile } from './files/output.js';

export { ReportRecorder } from '../workbench/report/recorder.js';

export const renderSection = (section: ReportSection): Promise<RenderedSection> => render(section, codecs);

/** `heading` names the job, such as "ceu capture". */
export async function writeReport(
  path: string,
  heading: string,
  sections: readonly (ReportSection | RenderedSection)[],
): Promise<void> {
  const file = new OutputFile(path);
  try {
    for await (const part of renderReport(heading, sections, codecs)) file.write(part);
    file.commit();
  } finally {
    file.discard();
  }
}
