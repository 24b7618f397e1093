import type { Finding, HexValues } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Board } from '../../../emulator/board.js';
import { nameOfChip } from '../../../emulator/ceu/chips.js';
import { REGISTER, type RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { Constraints } from '../../../emulator/validator/constraints.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { formatSignal } from '../../../sensors/bus/signal.js';
import type { Codecs } from '../../codecs.js';
import { FrameGrabber } from '../../frame-grabber.js';
import { type SetUp, withBoard } from '../../set-up.js';
import { turnTaker } from '../../turns.js';
import { gapsIn, reportUnresolved } from '../board/gaps.js';
import { reportReading } from '../board/input-findings.js';
import { type Replayed, replayDump } from '../board/replay-dump.js';
import { I2cReplay } from '../board/replay-i2c.js';
import { replayTrace } from '../board/replay-trace.js';
import { type BoardSource, reportSource, sourceFor } from '../board/signal.js';
import { inAgreement } from '../explain/corrected-registers.js';
import type { Judgement } from '../result.js';

export interface RecordingSetUp extends SetUp {
  /** Of the driver whose settings the registers were worked out from. */
  readonly constraints?: Constraints | undefined;
}

export const noFrame = (): Pick<Judgement, 'picture' | 'raw'> => ({
  picture: { width: 1, height: 1, data: Uint8Array.of(0, 0, 0, 255) },
  raw: new Uint8Array(0),
});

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

async function replay(board: Board, recording: Recording, source: BoardSource): Promise<Replayed> {
  if (recording.kind === 'dump') {
    const i2c = new I2cReplay(board, recording.i2c ?? []);
    i2c.sendBefore(Number.POSITIVE_INFINITY);
    i2c.letSensorSettle();
    return replayDump(board, recording);
  }
  const gaps = gapsIn(recording);
  board.validator.assume({ unknown: gaps.fields });
  const takeTurn = turnTaker();
  for (const _ of replayTrace(board, recording, source.kind)) await takeTurn();
  return { gaps, standIns: [], sizeless: false };
}

function reportIfFrameless(board: Board, { frames, events }: FrameGrabber): void {
  if (frames > 0 || events.includes('VBP') || board.findings.some(({ severity }) => severity === 'error'))
    return;
  const problem =
    'No frame finished: the capture was stopped before an IRQ line or a read showed that one had gone by.';
  board.validator.report({ rule: 'no-frame', at: null, problem });
}

/** Half as many clocks would be right on a 16-bit bus, and nothing says that the bus has 8 bits. */
function withBusInDoubt(finding: Finding): Finding {
  if (finding.rule !== 'window-short-of-clip' || finding.field !== 'HWDTH') return finding;
  const message = `${finding.message} That is on an 8-bit bus; print CAMCR if yours has 16 bits.`;
  return { ...finding, severity: 'warning', message, safe: false };
}

async function checkOn(
  board: Board,
  recording: Recording,
  source: BoardSource,
  codecs: Codecs,
): Promise<Judgement> {
  const { validator } = board;
  const grabber = new FrameGrabber(board);
  reportReading(validator, recording);
  const { gaps, standIns, sizeless } = await replay(board, recording, source);
  const isAssumed = source.kind === 'assumed';
  const signal = sizeless && isAssumed ? 'unknown' : formatSignal(board.sensor.signal());
  reportUnresolved(validator, recording, gaps);
  reportSource(board, source, signal);
  if (!sizeless) reportIfFrameless(board, grabber);
  board.reportUnusedFaults();

  const { picture, raw } = sizeless ? noFrame() : await grabber.grab(codecs);
  const judged = {
    registers: finalRegisters(board, standIns),
    unknown: gaps.unknown,
    findings: isAssumed && gaps.fields.has('DTIF') ? board.findings.map(withBusInDoubt) : board.findings,
  };
  return {
    chip: board.chip.id,
    input: recording.kind,
    signal,
    premises: {
      chip: nameOfChip(board.chip),
      signal: isAssumed ? undefined : signal,
      expect: source.settings.expect,
    },
    ...judged,
    frames: grabber.frames,
    events: grabber.events,
    findings: recording.kind === 'dump' ? inAgreement(judged) : judged.findings,
    picture,
    raw,
  };
}

/** Runs a register dump or a trace on the emulator, and gives what is wrong with it and the picture it makes. */
export function judgeRecording(recording: Recording, setUp: RecordingSetUp): Promise<Judgement> {
  const source = sourceFor(recording, setUp.board);
  return withBoard({ ...setUp, board: source.settings }, (board) => {
    // An address tells only a chip's family, whose parts differ in their RAM.
    const onRealMemory = setUp.board.chip !== undefined || recording.chipStated === true;
    board.validator.assume({
      onRealMemory,
      assumesSignal: source.kind === 'assumed',
      constraints: setUp.constraints ?? {},
    });
    return checkOn(board, recording, source, setUp.codecs);
  });
}
