/** Checks files that set the CEU's registers themselves. */
import { element } from '../../pipeline/errors.js';
import { splitLines } from '../../readers/lines.js';
import { RecordingReader } from '../../readers/registers/reader.js';
import { checkRecording } from '../check/check.js';
import type { Account } from './account.js';
import type { Project } from './project.js';
import type { Outcome, ProjectSetUp } from './result.js';

export async function checkRegisters(
  { inputs }: Project,
  setUp: ProjectSetUp,
  _account: Account,
): Promise<Outcome> {
  const { name, text } = element(inputs, 0);
  const reader = new RecordingReader(name);
  splitLines(text, name, (line) => reader.read(line));
  return { ...(await checkRecording(reader.finish(), setUp)), instances: [], mends: () => [] };
}
