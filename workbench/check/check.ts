import type { Board } from '../../emulator/board.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import { chipNamed, DEFAULT_CHIP } from '../../emulator/ceu/chips.js';
import { REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../emulator/ceu/registers/register-file.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Finding, HexValues } from '../../emulator/validator/finding.js';
import { readIntent } from '../../emulator/validator/intent.js';
import { INPUT_RULES } from '../../emulator/validator/rules/observed.js';
import { hex } from '../../pipeline/notation.js';
import type { Picture } from '../../pipeline/picture.js';
import type { Recording } from '../../readers/registers/recording.js';
import { formatSignal } from '../../sensors/bus/signal.js';
import { FixedCamera } from '../../sensors/models/fixed.js';
import type { Codecs } from '../codecs.js';
import { FrameGrabber } from '../frame-grabber.js';
import { type SetUp, withBoard } from '../set-up.js';
import { turnTaker } from '../turns.js';
import { RecordedCamera, registersAtStart, signalImpliedBy } from './replay/camera.js';
import { replayDump } from './replay/dump.js';
import { reportReading } from './replay/input.js';
import { replayTrace, type SignalSource } from './replay/trace.js';

export interface CheckResult {
  readonly chip: string;
  readonly input: 'dump' | 'trace';
  /** What the sensor sent, as `--signal` takes it. */
  readonly signal: string;
  /** The final values. Those of plane B are there if they are not 0. */
  readonly registers: HexValues;
  /** How many finished. */
  readonly frames: number;
  /** Every flag that was raised. */
  readonly events: readonly EventFlag[];
  readonly findings: readonly Finding[];
  /** The last finished frame or, if there is none, what memory holds in its place. */
  readonly picture: Picture;
  readonly raw: Uint8Array;
}

/** The options come first, then what the recording says, then what its registers imply. */
function boardFor(
  recording: Recording,
  options: BoardSettings,
): { options: BoardSettings; source: SignalSource } {
  const settled = {
    ...options,
    chip: options.chip ?? recording.chip ?? DEFAULT_CHIP,
    expect: options.expect ?? recording.expect,
  };
  if (options.signal !== undefined || options.sensor !== undefined)
    return { options: settled, source: 'given' };
  const stated = recording.signals[0]?.signal;
  if (stated) return { options: { ...settled, sensor: new RecordedCamera(stated) }, source: 'recorded' };

  const registers = registersAtStart(recording, chipNamed(settled.chip));
  const sensor = new RecordedCamera(signalImpliedBy(registers, readIntent(settled)));
  // FLDPOL = 1 implies an inverted FLD, which no emulated signal has.
  const ignore = [...(options.ignore ?? []), ...(registers.field('FLDPOL') ? ['fields-exchanged'] : [])];
  return { options: { ...settled, sensor, ignore }, source: 'assumed' };
}

function finalRegisters({ chip, ceu }: Board, standIns: readonly RegisterName[]): HexValues {
  const { A, B } = ceu.registers.planes;
  const names = registersOf(chip).map(({ name }) => name);
  const onB = names.filter(
    (name) => REGISTER[name].twoPlanes && B.get(name) !== 0 && !standIns.includes(name),
  );
  return Object.fromEntries([
    ...names.map((name) => [name, hex(standIns.includes(name) ? 0 : A.get(name))]),
    ...onB.map((name) => [`${name}_B`, hex(B.get(name))]),
  ]);
}

/** The user never wrote the stand-in addresses, so there is nothing in them to fix. */
function withoutStandIns(finding: Finding, standIns: readonly RegisterName[]): Finding {
  if (finding.rule === 'address-unset') return finding;
  const fix = Object.entries(finding.fix).filter(([name]) => !standIns.includes(name as RegisterName));
  return { ...finding, fix: Object.fromEntries(fix) };
}

async function checkOn(
  board: Board,
  recording: Recording,
  source: SignalSource,
  codecs: Codecs,
): Promise<CheckResult> {
  const { validator } = board;
  const grabber = new FrameGrabber(board);
  reportReading(validator, recording);
  const standIns = recording.kind === 'dump' ? replayDump(board, recording) : [];
  const takeTurn = turnTaker();
  if (recording.kind === 'trace') for (const _ of replayTrace(board, recording, source)) await takeTurn();

  const signal = formatSignal(board.sensor.signal());
  if (source === 'assumed') {
    const problem = `No signal was given, so the registers are taken at their word: ${signal}. Give --signal to have them compared with what the sensor sends.`;
    validator.report({ rule: INPUT_RULES.assumedSignal, at: null, problem });
  } else if (!(board.sensor instanceof FixedCamera)) {
    const problem = `Nothing programs the sensor, so it sends its initial format: ${signal}. Give --signal for the one that your driver sets.`;
    validator.report({ rule: INPUT_RULES.assumedSignal, at: null, problem });
  }
  if (
    grabber.frames === 0 &&
    !grabber.events.includes('VBP') &&
    !board.findings.some(({ severity }) => severity === 'error')
  ) {
    const problem =
      'No frame finished: the capture was stopped before an IRQ line or a read showed that one had gone by.';
    validator.report({ rule: INPUT_RULES.noFrame, at: null, problem });
  }
  board.reportUnusedFaults();
  const { picture, raw } = await grabber.grab(codecs);
  return {
    chip: board.chip.id,
    input: recording.kind,
    signal,
    registers: finalRegisters(board, standIns),
    frames: grabber.frames,
    events: grabber.events,
    findings: board.findings.map((finding) => withoutStandIns(finding, standIns)),
    picture,
    raw,
  };
}

/** Runs a register dump or a trace on the emulator, and gives what is wrong with it and the picture it makes. */
export function checkRecording(recording: Recording, setUp: SetUp): Promise<CheckResult> {
  const { options, source } = boardFor(recording, setUp.board);
  return withBoard({ ...setUp, board: options }, (board) => checkOn(board, recording, source, setUp.codecs));
}

/** The set-up with the fix of every error and warning applied. Notes may be deliberate, and are left alone. */
export function correctedRegisters({
  registers,
  findings,
}: Pick<CheckResult, 'registers' | 'findings'>): HexValues {
  const corrected: Record<string, number> = {};
  for (const [name, value] of Object.entries(registers)) corrected[name] = Number(value);
  // Two fixes of one register each change their own bits of it.
  for (const { fix } of findings.filter(({ severity }) => severity !== 'note')) {
    for (const [name, value] of Object.entries(fix)) {
      const bits = Number(value) ^ Number(registers[name as RegisterName] ?? 0);
      corrected[name] = (((corrected[name] ?? 0) & ~bits) | (Number(value) & bits)) >>> 0;
    }
  }
  return Object.fromEntries(Object.entries(corrected).map(([name, value]) => [name, hex(value)]));
}
