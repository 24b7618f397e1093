/** One verdict on a halted board: on its registers, and on the buffer that they point to. */

import { causeFirst, createFinding, type Finding } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Board } from '../../../emulator/board.js';
import { chipNamed, DEFAULT_CHIP } from '../../../emulator/ceu/chips.js';
import type { AddressRange } from '../../../emulator/ceu/memory-maps.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { readSettings } from '../../../emulator/ceu/settings.js';
import { type FrameLayout, lineBytes } from '../../../pipeline/formats.js';
import { sizeOf } from '../../../pipeline/geometry.js';
import { rawDump } from '../../../readers/buffers/buffer.js';
import { RecordingReader } from '../../../readers/registers/reader.js';
import { judgeRecording } from '../../check/judge/recording.js';
import type { Judgement } from '../../check/result.js';
import { FrameGrabber } from '../../frame-grabber.js';
import type { SetUp } from '../../set-up.js';
import type { StatedLayout } from '../layouts.js';
import { ALL_SWAPS } from '../remedies.js';
import { type ViewResult, viewDump } from '../view.js';
import { type BarsMatch, compareBars } from './bars.js';
import { readFrame, whyNotToRead, withZerosInDoubt } from './frame.js';
import { frameSpans } from './spans.js';
import { type DebugTarget, readRegisters } from './target.js';

export interface BoardBuffer {
  readonly spans: readonly AddressRange[];
  /** Its `bytes` are laid out as the emulator's `raw`, and `asRead` is what the application sees. */
  readonly view: ViewResult;
  readonly bars?: BarsMatch | undefined;
}

export interface BoardResult extends Judgement {
  /** Undefined if it could not be read. A finding says why. */
  readonly buffer: BoardBuffer | undefined;
}

interface Emulated {
  readonly result: Judgement;
  readonly layout: FrameLayout;
  readonly sendsBars: boolean;
}

async function emulate(lines: readonly string[], name: string, setUp: SetUp): Promise<Emulated> {
  const reader = new RecordingReader(name);
  for (const line of lines) reader.read(line);
  let seen: Omit<Emulated, 'result'> | undefined;
  const observed = async <Result>(board: Board, job: () => Promise<Result>): Promise<Result> => {
    const grabber = new FrameGrabber(board);
    const result = await (setUp.supervise ? setUp.supervise(board, job) : job());
    const bars = board.sensor.exposure()?.look?.bars;
    seen = {
      layout: (await grabber.grab(setUp.codecs)).layout,
      sendsBars: bars !== undefined && !bars.translucent,
    };
    return result;
  };
  const result = await judgeRecording(reader.finish(), { ...setUp, supervise: observed });
  if (!seen) throw new Error('the board was never made');
  return { result, ...seen };
}

/** Only what is known: the format and the size of a signal that was merely assumed are left to the guess. */
function statedBy({ result: { premises }, layout }: Emulated, registers: RegisterSet): StatedLayout {
  const { mode, stride } = readSettings(registers);
  const knowsFormat =
    mode === 'image capture' || premises.expect !== undefined || premises.signal !== undefined;
  if (mode === 'data enable fetch')
    return {
      format: knowsFormat ? layout.format : undefined,
      size: premises.signal === undefined ? undefined : sizeOf(layout),
    };
  if (!knowsFormat) return { stride: layout.stride };
  const isPadded = Math.min(stride, layout.stride) > lineBytes(layout.format, layout.width);
  return { format: layout.format, size: sizeOf(layout), stride: isPadded ? layout.stride : undefined };
}

/** With the registers at hand, the buffer's finding can name the value, and a spoilt frame is an error as anywhere. */
function onBoard(finding: Finding, { guesses }: ViewResult, registers: RegisterSet): Finding {
  const swap = ALL_SWAPS ^ (guesses[0]?.swaps ?? ALL_SWAPS);
  const isRunning = finding.rule === 'frame-incomplete' && registers.field('CPTON') === 1;
  const message = finding.message.replace(/ \(if CDOCR\[2:0\] is [^)]*\)/, '');
  return {
    ...finding,
    message: `In the board's buffer: ${message}${isRunning ? ' CSTSR.CPTON is set: a capture was under way, or is waiting for its signal.' : ''}`,
    severity: finding.severity === 'warning' && !isRunning ? 'error' : finding.severity,
    fix:
      finding.register === 'CDOCR' && swap !== 0
        ? { CDOCR: hex((registers.get('CDOCR') ^ swap) >>> 0) }
        : finding.fix,
  };
}

/** What the buffer shows of a fault in the registers is folded under that fault. */
function merged(ofRegisters: readonly Finding[], ofBuffer: readonly Finding[]): Finding[] {
  const explains = (cause: Finding, effect: Finding): boolean =>
    cause.severity !== 'note' &&
    (cause.rule === effect.rule ||
      (effect.register !== null && effect.register in cause.fix) ||
      (cause.rule === 'buffer-unreachable' && effect.rule === 'buffer-unread'));
  const withoutLines = (finding: Finding): Finding => ({
    ...finding,
    file: undefined,
    line: null,
    echoes: finding.echoes.map(withoutLines),
  });
  const causeOf = (effect: Finding): Finding | undefined =>
    ofRegisters.find((cause) => explains(cause, effect));
  return [
    ...ofRegisters.map((cause) => {
      const consequences = ofBuffer
        .filter((effect) => causeOf(effect) === cause)
        .map((effect) => ({ ...effect, fix: {} }));
      return withoutLines({ ...cause, echoes: [...cause.echoes, ...consequences] });
    }),
    ...ofBuffer.filter((effect) => !causeOf(effect)),
  ].sort(causeFirst);
}

export async function checkBoard(
  target: DebugTarget,
  setUp: SetUp,
  showProgress?: (text: string) => void,
): Promise<BoardResult> {
  const { ignore = [], sensorInit, buffer: owned = [] } = setUp.board;
  const chip = chipNamed(setUp.board.chip ?? DEFAULT_CHIP);
  const { registers, lines } = await readRegisters(target, chip);
  const emulated = await emulate(lines, target.name, setUp);
  const { result, layout, sendsBars } = emulated;
  const spans = frameSpans(registers, owned[0]?.length ?? result.raw.length);
  const frame =
    typeof spans === 'string'
      ? spans
      : (whyNotToRead(spans, chip, result.findings) ?? (await readFrame(target, spans, showProgress)));
  const verdict = (ofBuffer: readonly Finding[], buffer?: BoardBuffer): BoardResult => ({
    ...result,
    findings: merged(
      result.findings,
      ofBuffer.filter(({ rule }) => !ignore.includes(rule)),
    ),
    buffer,
  });
  if (typeof frame === 'string') {
    const severity = registers.field('CBE') || registers.get('CDAYR') === 0 ? 'warning' : 'error';
    return verdict([
      createFinding('buffer-unread', `The board's buffer was not read: ${frame}.`, { severity }),
    ]);
  }

  const subject = {
    ...statedBy(emulated, registers),
    dump: rawDump(frame.bytes),
    name: "the board's buffer",
    guess: true,
    range: layout.range,
  };
  const view = await viewDump(subject, (jpeg) => setUp.codecs.decodeJpeg(jpeg));
  const bars = sensorInit?.length
    ? compareBars({ raw: frame.bytes, picture: view.asRead }, result, sendsBars)
    : undefined;
  const findings = [
    ...view.findings.map((finding) => onBoard(finding, view, registers)),
    ...(bars?.findings ?? []),
  ];
  return verdict(target.reportsFaults ? findings : withZerosInDoubt(findings, frame), {
    spans: frame.spans,
    view,
    bars: bars?.match,
  });
}
