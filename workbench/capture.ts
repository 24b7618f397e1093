import { CeuError } from '../base/errors.js';
import { option } from '../base/options.js';
import { whole } from '../base/values.js';
import type { Board } from '../emulator/board.js';
import type { CaptureEnd } from '../emulator/ceu/observer.js';
import type { EventFlag } from '../emulator/ceu/registers/table.js';
import type { FilledBuffer } from '../emulator/driver/buffers.js';
import { layoutOf } from '../emulator/driver/configuration.js';
import type { Driver } from '../emulator/driver/driver.js';
import { decodeFrame } from '../pipeline/decode.js';
import type { Picture } from '../pipeline/picture.js';
import { fieldsPerFrame } from '../sensors/bus/signal.js';
import { type Codecs, pictureOf } from './codecs.js';
import { type Negotiated, negotiate } from './negotiate.js';
import { describePlan, type PlanResult } from './plan.js';
import type { Request } from './request.js';
import { turnTaker } from './turns.js';

export const FRAMES_OPTIONS = {
  frames: option('--frames <n>', whole(1, 1e9), 'frames to capture (default: 1)'),
};

export interface Streaming {
  readonly codecs: Codecs;
  readonly frames?: number | undefined;
  /** Called once the unit is armed, before any frame arrives. */
  readonly onStart?: ((negotiated: Negotiated) => void) | undefined;
  /** Called with each buffer before it is queued again. */
  readonly onFrame?: ((buffer: FilledBuffer, driver: Driver) => Promise<void> | void) | undefined;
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

/** Streams `frames` frames and gives the buffer to show. */
async function streamFrames(
  driver: Driver,
  frames: number,
  onStart: () => void,
  onFrame: (buffer: FilledBuffer) => Promise<void> | void,
): Promise<FilledBuffer> {
  let queued = driver.requestBuffers(Math.min(frames, BUFFERS));
  if (queued < Math.min(frames, 2)) throw new CeuError('there is no room for two buffers of this size');
  for (let index = 0; index < queued; index++) driver.queueBuffer(index);
  driver.streamOn();
  onStart();

  let shown: FilledBuffer | undefined;
  const takeTurn = turnTaker();
  for (let done = 1; ; done++) {
    const buffer = driver.dequeueBuffer();
    await onFrame(buffer);
    const keepsEarlier = shown && buffer.error && !shown.error;
    const spare = keepsEarlier ? buffer : shown;
    if (!shown || !keepsEarlier) shown = buffer;
    if (done === frames) break;
    if (spare && queued++ < frames) driver.queueBuffer(spare.index);
    await takeTurn();
  }
  driver.streamOff();
  return shown;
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
  request: Request,
  { codecs, frames = 1, onStart, onFrame }: Streaming,
): Promise<CaptureResult> {
  const negotiated = negotiate(board, request);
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
  const started = (): void => onStart?.(negotiated);
  const shown = await streamFrames(driver, frames, started, async (buffer) => {
    const { sequence, timestamp, bytesused, error } = buffer;
    buffers.push({ sequence, timestamp, bytesused, error });
    await onFrame?.(buffer, driver);
  });

  board.reportUnusedFaults();
  const raw = driver.readBuffer(shown);
  const layout = layoutOf(driver.configuration);
  // A getter cannot wait for the JPEG decoder.
  let picture = layout.format.fourcc === 'JPEG' ? await pictureOf(raw, layout, codecs) : undefined;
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
