/** A run of an FSP project: the program, the chip and the words for the findings all come from it. */
import { chipNamed, nameOfChip } from '../../../emulator/ceu/chips.js';
import { CeuError, naming } from '../../../pipeline/errors.js';
import { withProgram } from './build.js';
import { openProject } from './project.js';

interface Settings {
  readonly command?: readonly string[] | undefined;
  readonly chip?: string | undefined;
}

export async function runFspProject<Given extends Settings, Result>(
  folder: string,
  settings: Given,
  run: (settings: Given) => Promise<Result>,
): Promise<Result> {
  const { command = [] } = settings;
  const project = openProject(folder, command.length > 0);
  const { part } = project;
  if (settings.chip === undefined && part === undefined)
    throw new CeuError(`${folder} does not name its chip; give --chip`);
  const chip = settings.chip ?? naming(folder, () => nameOfChip(chipNamed(part ?? '')));
  const start = (words: readonly string[]): Promise<Result> => run({ ...settings, chip, command: words });
  return command.length > 0 ? start(command) : withProgram(project, (program) => start([program]));
}
