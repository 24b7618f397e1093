import { resolve } from 'node:path';
import { CeuError } from '../base/errors.js';
import {
  type Checked,
  checkOptions,
  type Given,
  isPlainObject,
  option,
  pick,
  redescribed,
} from '../base/options.js';
import { callback, listOf, oneOf, text } from '../base/values.js';
import type { Board } from '../emulator/board.js';
import { checkProject } from '../workbench/check/check.js';
import type { ProjectFile } from '../workbench/check/evidence/files.js';
import { PROJECT_OPTIONS } from '../workbench/check/evidence/options.js';
import type { CheckResult } from '../workbench/check/result.js';
import type { Supervisor } from '../workbench/set-up.js';
import { loadCParser } from './c-parser.js';
import { path, RECORDING_OPTIONS } from './file-options.js';
import { STANDARD_STREAM } from './files/input.js';
import { loadSetUp, OPEN_OPTIONS } from './open-board.js';
import { isFolder, loadFiles } from './project/folder.js';
import { checkByImage } from './project/image.js';
import { withRecorders } from './recorders.js';
import { headersAmong, sensorInitFiles, specAmong } from './sensor-init.js';

export const CHECK_OPTIONS = {
  file: option(
    undefined,
    path,
    "a project's folder, one of its files, a dump or a trace; - is standard input",
  ),
  files: option(undefined, listOf(path), 'several of those'),
  text: option(undefined, text, 'in place of a file'),
  ...PROJECT_OPTIONS,
  from: option(
    '--from <way>',
    oneOf('way', ['image', 'sources']),
    "run a project's built image, or read its sources (default: the image, if it is up to date and captures)",
  ),
  ...OPEN_OPTIONS,
  sensor: redescribed(
    OPEN_OPTIONS.sensor,
    'a built-in sensor or a description file (default: what the files show)',
  ),
  signal: redescribed(
    OPEN_OPTIONS.signal,
    'what is on the wires (default: what the input states or implies)',
  ),
  chip: redescribed(
    OPEN_OPTIONS.chip,
    'an id, a part number or a board (default: what the input implies, or else sh7724)',
  ),
  vcd: RECORDING_OPTIONS.vcd,
  watch: option(
    undefined,
    callback<(board: Board) => void>(),
    'called before the replay, so that the board can be observed',
  ),
};

export type CheckOptions = Given<typeof CHECK_OPTIONS>;
export type CheckSettings = Checked<typeof CHECK_OPTIONS>;

/** Tables in files are read with the project, so that they see its headers and a patch can change them. */
const tableSpecs = ({ sensorInit = [] }: CheckSettings): string[] =>
  sensorInit.every((spec) => typeof spec === 'string') ? [...sensorInit] : [];

export async function loadInputs(settings: CheckSettings): Promise<ProjectFile[]> {
  const { file, files = [], text } = settings;
  const paths = file === undefined ? files : [file, ...files];
  if ((paths.length === 0) === (text === undefined))
    throw new CeuError('give a file or a text to check, one of the two');
  const loaded =
    text === undefined
      ? await loadFiles(paths)
      : [{ name: 'the text', bytes: new TextEncoder().encode(text) }];
  for (const spec of tableSpecs(settings))
    for (const table of await sensorInitFiles(spec))
      if (!loaded.some(({ name }) => resolve(name) === resolve(table.name))) loaded.push(table);
  return loaded;
}

/** The one folder whose image may be run. Flags that speak of the sources ask for those. */
function folderToRun(settings: CheckSettings): string | undefined {
  const { file, files = [], from, instance, size, defines, signal, sensorInit } = settings;
  const [only, another] = file === undefined ? files : [file, ...files];
  const folder =
    only !== undefined && another === undefined && only !== STANDARD_STREAM && isFolder(only)
      ? only
      : undefined;
  if (from === 'image' && !folder)
    throw new CeuError("--from image takes one project's folder; ceu run takes an image by itself");
  const isOfSources = [instance, size, defines, signal, sensorInit].some((flag) => flag !== undefined);
  return from === 'image' || (from === undefined && !isOfSources) ? folder : undefined;
}

export async function checkFiles(
  settings: CheckSettings & { readonly patch?: boolean | undefined },
  loaded?: readonly ProjectFile[],
): Promise<CheckResult> {
  const files = loaded ?? (await loadInputs(settings));
  const wantsPatch = settings.patch === true;
  const folder = folderToRun(settings);
  const choice = {
    ...pick(OPEN_OPTIONS, settings),
    vcd: settings.vcd,
    watch: settings.watch,
    isForced: settings.from === 'image',
    wantsPatch,
  };
  const { result, passedOver } = folder === undefined ? {} : await checkByImage(folder, files, choice);
  if (result) return result;
  const specs = tableSpecs(settings);
  const headers = headersAmong(specs);
  const tables = specs.filter((spec) => !headers.includes(spec)).map((spec) => specAmong(spec, files));
  const supervise: Supervisor = (board, job) => {
    settings.watch?.(board);
    return withRecorders(board, { vcd: settings.vcd }, job);
  };
  return checkProject(files, {
    ...(await loadSetUp(tables.length > 0 ? { ...settings, sensorInit: undefined } : settings)),
    tables,
    ...pick(PROJECT_OPTIONS, settings),
    supervise,
    wantsPatch,
    told: passedOver && [passedOver],
    loadParser: loadCParser,
  });
}

/**
 * Runs a project's settings, a register dump or a trace on the emulator, and gives what is wrong with it and the
 * picture it makes.
 */
export function check(options: CheckOptions): Promise<CheckResult>;
export function check(file: CheckOptions['file'], options?: CheckOptions): Promise<CheckResult>;
export async function check(first: unknown, second?: unknown): Promise<CheckResult> {
  const input = typeof first === 'string' && first.includes('\n') ? { text: first } : { file: first };
  const parts = isPlainObject(first) ? [isPlainObject(second) ? second : {}, first] : [second, input];
  const settings: CheckSettings = Object.assign(
    {},
    ...parts.map((part) => checkOptions('check', CHECK_OPTIONS, part)),
  );
  return checkFiles({ ...settings, patch: true });
}
