import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Board } from '../emulator/board.js';
import type { CaptureEnd } from '../emulator/ceu/observer.js';
import type { EventFlag } from '../emulator/ceu/registers/table.js';
import type { FilledBuffer } from '../emulator/driver/buffers.js';
import { layoutOf } from '../emulator/driver/configuration.js';
import type { Driver } from '../emulator/driver/driver.js';
import { VideoWriter } from '../node/files/formats/y4m-writer.js';
import { decodeDamaged } from '../node/files/images.js';
import { type OpenOptions, openBoard } from '../node/open-board.js';
import { type RecordingOptions, withRecorders } from '../node/recorders.js';
import { decodeFrame } from '../pipeline/decode.js';
import { CeuError } from '../pipeline/errors.js';
import type { FrameLayout } from '../pipeline/formats.js';
import { blankPicture, fillPicture, type Picture } from '../pipeline/picture.js';
import { fieldsPerFrame } from '../sensors/bus/signal.js';
import { negotiate, type Request } from './negotiate.js';
import { describePlan, type PlanResult } from './plan.js';

export interface CaptureOptions extends OpenOptions, Request, RecordingOptions {
  /** Default: 1. */
  readonly frames?: number | undefined;
  /** A Y4M file for every frame that the driver hands over, or `-` for standard output. */
  readonly video?: string | undefined;
  /** A file for the visual report. */
  readonly report?: string | undefined;
  /** Called with each buffer before it is queued again. The driver can read it, or change the crop. */
  readonly onFrame?: ((buffer: FilledBuffer, driver: Driver) => void) | undefined;
}

/** In virtual time. */
export interface CaptureTiming {
  /** Frames a second that the sensor sends. */
  readonly frameRate: number;
  /** Nanoseconds from one frame to the next. */
  readonly frameTime: number;
  /** Nanoseconds from the VD that started the frame shown to its end. */
  readonly latency: number;
  /** Bytes a second written to memory, averaged over that frame. */
  readonly busLoad: number;
}

export interface CaptureResult extends PlanResult {
  /** The last finished frame or, if every one was spoilt, what there is of the last. Converted on first use. */
  readonly picture: Picture;
  /** That frame as memory holds it. */
  readonly raw: Uint8Array;
  readonly buffers: readonly Pick<FilledBuffer, 'sequence' | 'timestamp' | 'bytesused' | 'error'>[];
  /** Every flag that was raised. */
  readonly events: readonly EventFlag[];
  readonly timing: CaptureTiming;
}

/** One being filled, one waiting, and one holding the last good frame. */
const BUFFERS = 3;
/** How often a long stream lets the event loop turn, for signals and for the worker pool's housekeeping. */
const TURN_EVERY_MS = 20;

/** Streams `frames` frames and gives the buffer to show. */
async function streamFrames(
  driver: Driver,
  frames: number,
  onFrame: (buffer: FilledBuffer) => Promise<void> | void,
): Promise<FilledBuffer> {
  let queued = driver.requestBuffers(Math.min(frames, BUFFERS));
  if (queued < Math.min(frames, 2)) throw new CeuError('there is no room for two buffers of this size');
  for (let index = 0; index < queued; index++) driver.queueBuffer(index);
  driver.streamOn();

  let shown: FilledBuffer | undefined;
  let lastTurn = performance.now();
  for (let done = 1; ; done++) {
    const buffer = driver.dequeueBuffer();
    await onFrame(buffer);
    const keepsEarlier = shown && buffer.error && !shown.error;
    const spare = keepsEarlier ? buffer : shown;
    if (!shown || !keepsEarlier) shown = buffer;
    if (done === frames) break;
    if (spare && queued++ < frames) driver.queueBuffer(spare.index);
    if (performance.now() - lastTurn < TURN_EVERY_MS) continue;
    await nextTurn();
    lastTurn = performance.now();
  }
  driver.streamOff();
  return shown;
}

/** A damaged JPEG shows as far as it can be decoded, and as black if its header is gone. */
export async function pictureOf(raw: Uint8Array, layout: FrameLayout): Promise<Picture> {
  if (layout.format.planar || layout.format.encoding.kind !== 'jpeg') return decodeFrame(raw, layout);
  return decodeDamaged(raw).catch(() => fillPicture(blankPicture(layout), () => [0, 0, 0]));
}

/** `fields` are the one or two captures that made a frame. */
function timingOf(fields: readonly CaptureEnd[]): CaptureTiming {
  const [first, last] = [fields[0], fields.at(-1)];
  if (!first || !last) throw new Error('a buffer was filled without a capture');
  const frameTime = (last.frame.end - last.frame.start) * fieldsPerFrame(last.frame.signal);
  const bytes = fields.reduce((sum, field) => sum + field.bytesStored, 0);
  return {
    frameRate: 1e9 / frameTime,
    frameTime,
    latency: last.endedAt - first.startedAt,
    busLoad: (bytes * 1e9) / frameTime,
  };
}

/** A capture on a board that the caller owns. */
export async function captureOn(
  board: Board,
  options: CaptureOptions,
  video?: VideoWriter,
): Promise<CaptureResult> {
  const { frames = 1 } = options;
  if (!Number.isInteger(frames) || frames < 1) throw new CeuError(`frames must be 1 or more, not ${frames}`);
  const negotiated = negotiate(board, options);
  const { driver } = negotiated;

  const events = new Set<EventFlag>();
  let fields: CaptureEnd[] = [];
  let lastWhole: CaptureEnd[] | undefined;
  board.observe({
    event: (flag) => events.add(flag),
    captureEnded: (capture) => {
      if (capture.outcome === 'CPKIL') return;
      fields = fields.at(-1)?.outcome === 'field' ? [...fields, capture] : [capture];
      if (capture.outcome === 'frame') lastWhole = fields;
    },
  });
  const buffers: CaptureResult['buffers'][number][] = [];
  const shown = await streamFrames(driver, frames, async (buffer) => {
    const { sequence, timestamp, bytesused, error } = buffer;
    buffers.push({ sequence, timestamp, bytesused, error });
    if (video) {
      const [raw, layout] = [driver.readBuffer(buffer), layoutOf(driver.configuration)];
      await video.add(raw, layout, driver.configuration.signal, () => pictureOf(raw, layout));
    }
    options.onFrame?.(buffer, driver);
  });

  board.reportUnusedFaults();
  const raw = driver.readBuffer(shown);
  const layout = layoutOf(driver.configuration);
  // A getter cannot wait for the JPEG decoder.
  let picture = layout.format.fourcc === 'JPEG' ? await pictureOf(raw, layout) : undefined;
  return {
    ...describePlan(board, negotiated),
    get picture() {
      picture ??= decodeFrame(raw, layout);
      return picture;
    },
    raw,
    buffers,
    events: [...events],
    timing: timingOf(lastWhole ?? fields),
  };
}

async function captureToFiles(board: Board, options: CaptureOptions): Promise<CaptureResult> {
  const video = options.video === undefined ? undefined : new VideoWriter(options.video);
  try {
    const result = await withRecorders(board, options, () => captureOn(board, options, video));
    video?.file.commit();
    return result;
  } finally {
    video?.file.discard();
  }
}

/** Negotiates, streams, and gives the last frame. */
export async function capture(options: CaptureOptions = {}): Promise<CaptureResult> {
  const board = await openBoard(options);
  try {
    if (options.report === undefined) return await captureToFiles(board, options);
    const { reportCapture } = await import('./report/capture.js');
    return await reportCapture(options.report, board, options.image, () => captureToFiles(board, options));
  } finally {
    board.close();
  }
}
