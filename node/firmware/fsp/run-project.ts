/** A run of an FSP project: the program, the chip, the sensor and the words for the findings all come from it. */

import { CeuError, naming } from '../../../base/errors.js';
import type { Finding } from '../../../base/finding.js';
import type { Board } from '../../../emulator/board.js';
import { chipNamed, nameOfChip } from '../../../emulator/ceu/chips.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { cameraOf } from '../../../workbench/check/evidence/camera.js';
import { inputsOf } from '../../../workbench/check/evidence/files.js';
import { type Project, readProject } from '../../../workbench/check/evidence/project.js';
import { inUsersTerms } from '../../../workbench/check/explain/running.js';
import { loadCParser } from '../../c-parser.js';
import type { OpenSettings } from '../../open-board.js';
import { loadFiles } from '../../project/folder.js';
import { withProgram } from './build.js';
import { openProject } from './project.js';

interface ProjectRunSettings extends OpenSettings {
  readonly command?: readonly string[] | undefined;
  readonly watch?: ((board: Board) => void) | undefined;
}

/** A project that `check` cannot read may still build and run. Its findings then name registers. */
async function readIfPossible(folder: string): Promise<Project | undefined> {
  try {
    return await readProject(inputsOf(await loadFiles([folder])), { loadParser: loadCParser });
  } catch (error) {
    if (error instanceof CeuError) return undefined;
    throw error;
  }
}

export async function runFspProject<
  Given extends ProjectRunSettings,
  Result extends { readonly findings: readonly Finding[] },
>(folder: string, settings: Given, run: (settings: Given) => Promise<Result>): Promise<Result> {
  const { command = [] } = settings;
  const project = openProject(folder, command.length > 0);
  const { part } = project;
  if (settings.chip === undefined && part === undefined)
    throw new CeuError(`${folder} does not name its chip; give --chip`);
  const chip = settings.chip ?? naming(folder, () => nameOfChip(chipNamed(part ?? '')));

  async function start(words: readonly string[]): Promise<Result> {
    const read = await readIfPossible(folder);
    let registers: RegisterSet | undefined;
    const watch = (board: Board): void => {
      settings.watch?.(board);
      registers = board.ceu.registers.inUse;
      board.observe({ captureEnded: (capture) => (registers = capture.registers) });
    };
    const camera = read && (await cameraOf(read, settings));
    const result = await run({ ...settings, ...camera, chip, command: words, watch });
    return read && registers
      ? { ...result, findings: inUsersTerms(result.findings, read, registers) }
      : result;
  }
  return command.length > 0 ? start(command) : withProgram(project, (program) => start([program]));
}
