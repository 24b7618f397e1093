import type { Board } from '../emulator/board.js';
import { CeuError } from '../pipeline/errors.js';
import {
  type Checked,
  checkOptions,
  type Given,
  isPlainObject,
  option,
  redescribed,
} from '../pipeline/options.js';
import { callback, text } from '../pipeline/values.js';
import { splitLines } from '../readers/lines.js';
import { RecordingReader } from '../readers/registers/reader.js';
import type { Recording } from '../readers/registers/recording.js';
import { type CheckResult, checkRecording } from '../workbench/check/check.js';
import type { Supervisor } from '../workbench/set-up.js';
import { path, RECORDING_OPTIONS } from './file-options.js';
import { STANDARD_STREAM } from './files/input.js';
import { readLines } from './files/lines.js';
import { loadSetUp, OPEN_OPTIONS } from './open-board.js';
import { withRecorders } from './recorders.js';

export const CHECK_OPTIONS = {
  file: option(undefined, path, 'a dump or a trace; - is standard input'),
  text: option(undefined, text, 'in place of a file'),
  ...OPEN_OPTIONS,
  sensor: redescribed(OPEN_OPTIONS.sensor, 'a built-in sensor or a description file, in its initial format'),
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

async function readRecording({ file, text }: CheckSettings): Promise<Recording> {
  if ((file === undefined) === (text === undefined))
    throw new CeuError('give a file or a text to check, one of the two');
  const name = file === STANDARD_STREAM ? 'standard input' : (file ?? 'the text');
  const reader = new RecordingReader(name);
  if (file !== undefined) await readLines(file, name, (line) => reader.read(line));
  splitLines(text ?? '', name, (line) => reader.read(line));
  return reader.finish();
}

export async function checkFiles(settings: CheckSettings): Promise<CheckResult> {
  const recording = await readRecording(settings);
  const supervise: Supervisor = (board, job) => {
    settings.watch?.(board);
    return withRecorders(board, { vcd: settings.vcd }, job);
  };
  return checkRecording(recording, { ...(await loadSetUp(settings)), supervise });
}

/** Runs a register dump or a trace on the emulator, and gives what is wrong with it and the picture it makes. */
export function check(options: CheckOptions): Promise<CheckResult>;
export function check(file: CheckOptions['file'], options?: CheckOptions): Promise<CheckResult>;
export async function check(first: unknown, second?: unknown): Promise<CheckResult> {
  if (isPlainObject(first)) return checkFiles(checkOptions('check', CHECK_OPTIONS, first));
  const input = typeof first === 'string' && first.includes('\n') ? { text: first } : { file: first };
  return checkFiles({
    ...checkOptions('check', CHECK_OPTIONS, second),
    ...checkOptions('check', CHECK_OPTIONS, input),
  });
}
