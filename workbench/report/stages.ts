/** The frame after each stage. The unit makes all stages in one pass, so its job is run again, a stage at a time. */
import { WindowLines } from '../../emulator/ceu/capture/window-lines.js';
import { storedSize } from '../../emulator/ceu/capture/window-transfer.js';
import { type CeuSettings, windowPixels } from '../../emulator/ceu/settings.js';
import { FRESH_COUNTERS, type SyncView, viewSync } from '../../emulator/ceu/sync-view.js';
import { formatRatio } from '../../emulator/driver/negotiation/ratio.js';
import { arena } from '../../pipeline/arena.js';
import { decodeFrame } from '../../pipeline/decode.js';
import { type PixelEncoding, ycbcr } from '../../pipeline/encodings.js';
import { type FrameLayout, pixelFormat } from '../../pipeline/formats.js';
import { alignUp, limitedTo, type Size, sameSize } from '../../pipeline/geometry.js';
import { COMPONENT_ORDERS } from '../../pipeline/jobs.js';
import { drawPicture, type Picture, pixelAt } from '../../pipeline/picture.js';
import type { Raster } from '../../pipeline/resample.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { scaledLength } from '../../pipeline/scale.js';
import { BusFrame } from '../../sensors/bus/bus-frame.js';
import { bytesPerClock, dataClocks, formatSignal, type Signal } from '../../sensors/bus/signal.js';
import { type Codecs, pictureOf } from '../codecs.js';
import type { CaptureSnapshot } from './recorder.js';

export interface Stage {
  readonly name: string;
  readonly note: string;
  /** Nothing where the stage changes nothing, or lets nothing through. */
  readonly picture?: Picture | undefined;
}

const UNSCALED = { width: 0, height: 0 };
const isEmpty = ({ width, height }: Size): boolean => width < 1 || height < 1;

const packed = (
  encoding: PixelEncoding,
  { width, height }: Size,
  stride: number,
  { range }: Signal,
): FrameLayout => ({ width, height, stride, range, format: { fourcc: '', planar: false, encoding } });

export const syncOf = ({ capture: { frame, registers } }: CaptureSnapshot): SyncView =>
  viewSync(frame.signal, frame.waveform, registers, FRESH_COUNTERS);

export async function busStage(
  { capture: { frame }, bytes }: CaptureSnapshot,
  codecs: Codecs,
): Promise<Stage> {
  const { signal, waveform } = frame;
  const { encoding } = signal.code;
  const stage = { name: 'Camera bus', note: signal.fields ? `${frame.parity} field` : signal.code.shortName };
  if (encoding.kind === 'jpeg')
    return { ...stage, picture: await pictureOf(bytes, packed(encoding, signal, 0, signal), codecs) };
  if (waveform.rows.length === 0) return { ...stage, note: `no line of ${formatSignal(signal)} came` };

  const width = bytesPerClock(signal);
  const stride = dataClocks(signal) * width;
  const lines = new Uint8Array(stride * waveform.rows.length);
  for (const [line, { offset, clocks }] of waveform.rows.entries())
    lines.set(bytes.subarray(offset, offset + clocks * width), line * stride);
  const size = { width: signal.width, height: waveform.rows.length };
  return { ...stage, picture: decodeFrame(lines, packed(encoding, size, stride, signal)) };
}

/** For NV21 and NV61 the unit is told that Cr is Cb. The stages show the colours that will come out. */
function chromaIsSwapped({ order }: CeuSettings, { code: { encoding } }: Signal): boolean {
  if (encoding.kind !== 'ycbcr') return false;
  return (COMPONENT_ORDERS.indexOf(order) ^ COMPONENT_ORDERS.indexOf(encoding.order)) === 1;
}

function filtered(source: Raster, input: Size, settings: CeuSettings, signal: Signal): Picture | undefined {
  const { order, lowPass, scale } = settings;
  const width = scaledLength(input.width, scale.width);
  const height = scaledLength(input.height, scale.height);
  if (isEmpty({ width, height })) return undefined;
  const stride = alignUp(width, 16);
  return arena.borrow(2 * stride * height, (block) => {
    new PixelRunner({ workers: 0 }).run({
      kind: 'image',
      first: 0,
      end: height,
      source: source.address,
      sourceStride: source.stride,
      ...input,
      order,
      lowPass,
      horizontalScale: scale.width,
      verticalScale: scale.height,
      outputWidth: alignUp(width, 4),
      target: block.address,
      chromaTarget: block.address + stride * height,
      targetStride: stride,
      halveChroma: false,
      swap: 0,
    });
    const format = pixelFormat(chromaIsSwapped(settings, signal) ? 'NV61' : 'NV16');
    return decodeFrame(arena.view(block), { width, height, stride, format, range: signal.range });
  });
}

function clipStage(input: Picture | undefined, clip: Size): Stage {
  const size = input && limitedTo(clip, input);
  if (!input || !size || isEmpty(size)) return { name: 'Clip', note: 'nothing gets through' };
  if (sameSize(size, input)) return { name: 'Clip', note: 'nothing to cut' };
  const note = `cuts ${input.width - size.width} right, ${input.height - size.height} below`;
  return { name: 'Clip', note, picture: drawPicture(size, (x, y) => pixelAt(input, x, y)) };
}

function imageStages(source: Raster, lines: number, settings: CeuSettings, signal: Signal): Stage[] {
  const size = { width: windowPixels(settings), height: lines };
  const run = (changes: Partial<CeuSettings>): Picture | undefined =>
    filtered(source, size, { ...settings, ...changes }, signal);
  const scales = !sameSize(settings.scale, UNSCALED);
  const window = run({ lowPass: false, scale: UNSCALED });
  const smooth = settings.lowPass ? run({ scale: UNSCALED }) : undefined;
  const scaled = scales ? run({}) : undefined;
  return [
    { name: 'Window', note: `read as ${settings.order}`, picture: window },
    { name: 'Low-pass', note: settings.lowPass ? 'luma, across' : 'off', picture: smooth },
    { name: 'Scaler', note: scales ? `÷ ${formatRatio(settings.scale)}` : 'off', picture: scaled },
    clipStage(scales ? scaled : (smooth ?? window), storedSize(settings)),
  ];
}

function fetchStages(source: Raster, lines: number, settings: CeuSettings, signal: Signal): Stage[] {
  const encoding = signal.code.encoding.kind === 'jpeg' ? ycbcr('YUYV') : signal.code.encoding;
  const inPixels = ({ width, height }: Size): Size => ({ width: Math.floor(width / encoding.bytes), height });
  const size = inPixels({ width: settings.window.width * settings.bytesPerClock, height: lines });
  const window = decodeFrame(
    arena.bytes.subarray(source.address),
    packed(encoding, size, source.stride, signal),
  );
  return [
    { name: 'Window', note: 'bytes as they came', picture: window },
    clipStage(window, inPixels(storedSize(settings))),
  ];
}

function unitStages(snapshot: CaptureSnapshot): Stage[] {
  const { settings, frame: sent } = snapshot.capture;
  const { signal, waveform } = sent;
  if (settings.mode === 'data enable fetch') return [];
  let stages: Stage[] = [{ name: 'Window', note: 'no whole line falls in it' }];
  if (isEmpty(settings.window)) return stages;
  arena.borrow(snapshot.bytes.length, (copy) => {
    arena.view(copy).set(snapshot.bytes);
    const frame = new BusFrame(sent.index, sent.start, signal, waveform, sent.parity, () => copy.address);
    const view = syncOf(snapshot);
    const window = new WindowLines(settings, settings.window.width, settings.window.height);
    window.receive({ frame, view }, view.events.VD[0] ?? 0, waveform.clocks + 1);
    if (window.count === 0) return;
    window.withBytes(0, window.count, (source) => {
      const make = settings.mode === 'image capture' ? imageStages : fetchStages;
      stages = make(source, window.count, settings, signal);
    });
  });
  return stages;
}

/** From the bus up to, but not including, memory. */
export async function stagesOf(snapshot: CaptureSnapshot, codecs: Codecs): Promise<Stage[]> {
  return [await busStage(snapshot, codecs), ...unitStages(snapshot)];
}
