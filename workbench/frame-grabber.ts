/** The last frame of any board, found from the registers alone. */

import { concatBytes } from '../base/bytes.js';
import type { Board } from '../emulator/board.js';
import { storedSize } from '../emulator/ceu/capture/window-transfer.js';
import type { CaptureEnd, CeuObserver } from '../emulator/ceu/observer.js';
import type { RegisterSet } from '../emulator/ceu/registers/register-set.js';
import type { EventFlag } from '../emulator/ceu/registers/table.js';
import { type CeuSettings, readSettings, takesBothFields, unclippedSize } from '../emulator/ceu/settings.js';
import { PAIRS_EXCHANGED, withPairsExchanged } from '../emulator/validator/byte-order.js';
import { isWoven } from '../emulator/validator/footprint.js';
import { decodeFrame } from '../pipeline/decode.js';
import { type FrameLayout, lineBytes, type PixelFormat, pixelFormat } from '../pipeline/formats.js';
import { type Size, sizeByAxis, sizeOf } from '../pipeline/geometry.js';
import type { Picture } from '../pipeline/picture.js';
import { bytesPerClock, dataClocks, linesPerField, type Signal } from '../sensors/bus/signal.js';
import { type Codecs, pictureOf } from './codecs.js';

export interface GrabbedFrame {
  /** Stride x lines from the Y address, then stride x chroma lines from the C address. */
  readonly raw: Uint8Array;
  /** The frame as the application sees it: in the expected format, or else in the one that the registers give. */
  readonly picture: Picture;
  readonly layout: FrameLayout;
}

interface GrabbedShot {
  readonly registers: RegisterSet;
  readonly signal: Signal;
  readonly bytesStored: number;
}

function storedFormat({ mode, halveChroma, swap }: CeuSettings, { code }: Signal): PixelFormat {
  if (mode === 'image capture') return pixelFormat(halveChroma ? 'NV12' : 'NV16');
  const { fourcc, shortName, encoding } = (swap === PAIRS_EXCHANGED && withPairsExchanged(code)) || code;
  return { fourcc: fourcc ?? shortName, planar: false, encoding };
}

/** Bytes of a line, and lines. Where CFSZR gives none, the buffer that was meant is still worth showing. */
function extentOf(settings: CeuSettings, signal: Signal): Size {
  const [stored, available] = [storedSize(settings), unclippedSize(settings)];
  const sent = {
    width: signal.width * (settings.mode === 'image capture' ? 1 : signal.code.encoding.bytes),
    height: linesPerField(signal),
  };
  return sizeByAxis((axis) => settings.clip[axis] || stored[axis] || available[axis] || sent[axis]);
}

function decodedOnDemand(raw: Uint8Array, layout: FrameLayout): Picture {
  let decoded: Picture | undefined;
  return {
    ...sizeOf(layout),
    get data() {
      decoded ??= decodeFrame(raw, layout);
      return decoded.data;
    },
  };
}

export class FrameGrabber implements CeuObserver {
  /** How many have finished. */
  frames = 0;
  private readonly raised = new Set<EventFlag>();
  private finished: CaptureEnd | undefined;
  private spoilt: CaptureEnd | undefined;
  private copy: Uint8Array | undefined;

  /** It starts to observe at once. With `keepsCopy`, a frame stays as it ended, whatever is written over it later. */
  constructor(
    private readonly board: Board,
    private readonly keepsCopy = false,
  ) {
    board.observe(this);
  }

  /** Every flag that has been raised. */
  get events(): EventFlag[] {
    return [...this.raised];
  }

  event(flag: EventFlag): void {
    this.raised.add(flag);
  }

  captureEnded(capture: CaptureEnd): void {
    if (capture.outcome === 'frame') {
      this.frames++;
      this.finished = capture;
      if (this.keepsCopy) this.copy = this.inMemory().raw;
    } else {
      this.spoilt = capture;
    }
  }

  async grab(codecs: Codecs): Promise<GrabbedFrame> {
    const { raw: stored, layout } = this.inMemory();
    const raw = this.copy ?? stored;
    const { format } = layout;
    // Without a frame, hardly anyone looks at the picture. A JPEG cannot wait, as its decoder is asynchronous.
    const canWait = !this.finished && (format.planar || format.encoding.kind !== 'jpeg');
    const picture = canWait ? decodedOnDemand(raw, layout) : await pictureOf(raw, layout, codecs);
    return { raw, layout, picture };
  }

  /** What memory holds now where the last finished frame went; if none finished, where the last attempt did. */
  private inMemory(): Omit<GrabbedFrame, 'picture'> {
    const { board } = this;
    const last = this.finished ?? this.spoilt;
    const shot = last
      ? { ...last, signal: last.frame.signal }
      : { registers: board.ceu.registers.inUse, signal: board.sensor.signal(), bytesStored: 0 };
    const settings = readSettings(shot.registers);
    const format = board.validator.intent.expect ?? storedFormat(settings, shot.signal);
    return settings.mode === 'data enable fetch'
      ? this.stream(shot, settings, format)
      : this.window(shot, settings, format);
  }

  private stream(
    { signal, bytesStored }: GrabbedShot,
    { addresses }: CeuSettings,
    format: PixelFormat,
  ): Omit<GrabbedFrame, 'picture'> {
    const stride = format.planar ? signal.width : dataClocks(signal) * bytesPerClock(signal);
    const layout = { ...sizeOf(signal), height: linesPerField(signal), format, stride, range: signal.range };
    return { raw: this.board.readMemory(addresses[0].luma, bytesStored), layout };
  }

  private window(
    { registers, signal }: GrabbedShot,
    settings: CeuSettings,
    format: PixelFormat,
  ): Omit<GrabbedFrame, 'picture'> {
    const extent = extentOf(settings, signal);
    const stride = settings.stride || extent.width;
    const woven = isWoven({ registers, stride });
    const { luma, chroma } = settings.addresses[0];
    const [bottom] = readSettings(registers, 'bottom').addresses;
    const plane = (top: number, other: number, lines: number): Uint8Array[] => {
      const fields = takesBothFields(registers) ? [top, other] : [top];
      const starts = woven ? [Math.min(top, other)] : fields;
      return starts.map((address) => this.board.readMemory(address, stride * lines));
    };
    const chromaLines =
      settings.mode !== 'image capture' ? 0 : Math.ceil(extent.height / (settings.halveChroma ? 2 : 1));
    const raw = concatBytes([
      ...plane(luma, bottom.luma, extent.height),
      ...plane(chroma, bottom.chroma, chromaLines),
    ]);

    // A fetch is meant to leave no gaps, so that is how an application reads it.
    const gapless = settings.mode !== 'image capture' && this.board.validator.intent.expect;
    const layout = {
      width: Math.max(1, Math.floor(extent.width / lineBytes(format, 1))),
      height: extent.height * (takesBothFields(registers) ? 2 : 1),
      format,
      range: signal.range,
      stride: gapless ? extent.width : Math.floor(stride / (woven ? 2 : 1)),
    };
    return { raw, layout };
  }
}
