import { CeuError, unknownName } from '../../base/errors.js';
import { parseHertz, parseWhole } from '../../base/notation.js';
import type { Range } from '../../pipeline/colour.js';
import { type BusCode, busCode } from '../../pipeline/formats.js';
import { clamp, formatSize, type Size, sizeOf } from '../../pipeline/geometry.js';
import { parseSize } from '../../pipeline/geometry-notation.js';

export type Polarity = 'high' | 'low';

/** Everything about a camera's wires that does not depend on the picture. */
export interface Wiring {
  readonly pixelClock?: number | undefined;
  /** The pixel clock is slowed so as not to exceed this many frames a second. */
  readonly frameRate?: number | undefined;
  /** Clocks from the active HD edge to the first byte of a line. */
  readonly lead?: number | undefined;
  /** Clocks after each line. */
  readonly hblank?: number | undefined;
  /** Lines between frames or fields. */
  readonly vblank?: number | undefined;
  /** Clocks of `hblank` for which HD stays active. */
  readonly tail?: number | undefined;
  /** VD is a pulse of this many lines within `vblank`. With 0 it is a level, active while there is data. */
  readonly vpulse?: number | undefined;
  /** Lines from the end of that pulse to the first line with data. */
  readonly vback?: number | undefined;
  /** JPEG only: the clocks that a line has for data. With 0, as many as uncompressed 4:2:2 takes. */
  readonly room?: number | undefined;
  /** Of YCbCr. */
  readonly range?: Range | undefined;
  readonly hsync?: Polarity | undefined;
  readonly vsync?: Polarity | undefined;
  /** Whether HD pulses only on lines with data, or through vertical blanking too. */
  readonly hd?: 'valid' | 'continuous' | undefined;
  /** Interlaced, and which field comes first. */
  readonly fields?: 'TB' | 'BT' | undefined;
  readonly busWidth?: 8 | 16 | undefined;
}

type Settled = Exclude<keyof Wiring, 'frameRate' | 'fields'>;

/** What is on the wires. The height counts both fields. */
export type Signal = Size & { readonly [Key in Settled]: NonNullable<Wiring[Key]> } & {
  readonly code: BusCode;
  readonly fields: Wiring['fields'];
};

/** The longest line and the most lines that CAPWR can describe. */
export const LARGEST_FRAME: Size = { width: 4092, height: 4092 };
export const MOST_BLANKING = 65535;
/** A sensor that scales far down sends a line only once in many rows. */
export const MOST_LINE_CLOCKS = 2 ** 24 - 1;
export const PIXEL_CLOCKS = { least: 1e3, most: 1e9 };
const USUAL_HBLANK = 64;
/** The CEU raises NHD after this many clocks without HD, so default blanking stays below it. */
export const HD_TIMEOUT_CLOCKS = 16376;

export const fieldsPerFrame = (signal: Pick<Signal, 'fields'>): number => (signal.fields ? 2 : 1);
export const linesPerField = (signal: Signal): number => Math.ceil(signal.height / fieldsPerFrame(signal));
export const bytesPerClock = (signal: Signal): number => signal.busWidth / 8;
export const dataClocks = (signal: Signal): number =>
  signal.room || Math.ceil((signal.width * signal.code.encoding.bytes) / bytesPerClock(signal));
/** From one active HD edge to the next. */
export const lineClocks = (signal: Signal): number => signal.lead + dataClocks(signal) + signal.hblank;
export const frameClocks = (signal: Signal): number =>
  lineClocks(signal) * (linesPerField(signal) + signal.vblank) * fieldsPerFrame(signal);

/** Fills in the defaults: syncs active high and acting as data-valid, and blanking that raises no event. */
export function completeSignal(size: Size, code: BusCode, wiring: Wiring = {}): Signal {
  const draft: Signal = {
    ...sizeOf(size),
    code,
    busWidth: code.busWidth === 16 ? 16 : (wiring.busWidth ?? 8),
    pixelClock: wiring.pixelClock ?? (wiring.frameRate ? PIXEL_CLOCKS.most : 24e6),
    lead: wiring.lead ?? 0,
    hblank: wiring.hblank ?? USUAL_HBLANK,
    tail: wiring.tail ?? 0,
    vblank: 0,
    vpulse: wiring.vpulse ?? 0,
    vback: 0,
    room: wiring.room ?? 0,
    range: wiring.range ?? 'limited',
    hsync: wiring.hsync ?? 'high',
    vsync: wiring.vsync ?? 'high',
    hd: wiring.hd ?? 'valid',
    fields: wiring.fields,
  };
  const quiet = clamp(Math.floor((HD_TIMEOUT_CLOCKS - 1) / lineClocks(draft)) - 1, 0, 8);
  const vblank = wiring.vblank ?? Math.max(quiet, draft.vpulse + (wiring.vback ?? 0));
  const vback = wiring.vback ?? (draft.vpulse && vblank - draft.vpulse);
  const paced = Math.round(
    frameClocks({ ...draft, vblank }) * (wiring.frameRate ?? Number.POSITIVE_INFINITY),
  );
  return { ...draft, vblank, vback, pixelClock: clamp(paced, PIXEL_CLOCKS.least, draft.pixelClock) };
}

function oneOf<T extends string>(key: string, text: string, choices: readonly T[]): T {
  const found = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
  if (!found) throw new CeuError(`${key} must be ${choices.join(' or ')}, not "${text}"`);
  return found;
}

function parsePixelClock(text: string): number {
  const hertz = parseHertz(text);
  if (hertz >= PIXEL_CLOCKS.least && hertz <= PIXEL_CLOCKS.most) return hertz;
  throw new CeuError(`pclk must be from 1kHz to 1000MHz, not "${text}"`);
}

function parseFrameRate(text: string): number {
  if (Number(text) >= 0.1 && Number(text) <= 10_000) return Number(text);
  throw new CeuError(`fps must be a number from 0.1 to 10000, not "${text}"`);
}

/** The keys of `--signal` and of a sensor description, and how each is read. */
export const WIRING_KEYS = {
  pclk: (text: string): Wiring => ({ pixelClock: parsePixelClock(text) }),
  fps: (text: string): Wiring => ({ frameRate: parseFrameRate(text) }),
  hblank: (text: string): Wiring => ({ hblank: parseWhole(text, 'hblank', 0, MOST_LINE_CLOCKS) }),
  tail: (text: string): Wiring => ({ tail: parseWhole(text, 'tail', 0, MOST_LINE_CLOCKS) }),
  lead: (text: string): Wiring => ({ lead: parseWhole(text, 'lead', 0, MOST_BLANKING) }),
  vblank: (text: string): Wiring => ({ vblank: parseWhole(text, 'vblank', 0, MOST_BLANKING) }),
  vpulse: (text: string): Wiring => ({ vpulse: parseWhole(text, 'vpulse', 0, MOST_BLANKING) }),
  vback: (text: string): Wiring => ({ vback: parseWhole(text, 'vback', 0, MOST_BLANKING) }),
  room: (text: string): Wiring => ({ room: parseWhole(text, 'room', 0, MOST_LINE_CLOCKS) }),
  range: (text: string): Wiring => ({ range: oneOf('range', text, ['limited', 'full']) }),
  hsync: (text: string): Wiring => ({ hsync: oneOf('hsync', text, ['high', 'low']) }),
  vsync: (text: string): Wiring => ({ vsync: oneOf('vsync', text, ['high', 'low']) }),
  hd: (text: string): Wiring => ({ hd: oneOf('hd', text, ['valid', 'continuous']) }),
  fields: (text: string): Wiring => ({ fields: oneOf('fields', text, ['TB', 'BT']) }),
  bus: (text: string): Wiring => ({ busWidth: oneOf('bus', text, ['8', '16']) === '8' ? 8 : 16 }),
};

/** Refuses wiring that cannot carry a code. */
export function checkWiring(code: BusCode, wiring: Wiring): void {
  if (wiring.busWidth === 8 && code.busWidth === 16) throw new CeuError(`${code.shortName} needs bus=16`);
  if (wiring.fields && code.encoding.kind === 'jpeg')
    throw new CeuError('a JPEG signal cannot be interlaced');
  const { vpulse = 0, vback = 0, vblank = MOST_BLANKING, tail = 0, hblank = USUAL_HBLANK } = wiring;
  if (wiring.room && code.encoding.kind !== 'jpeg') throw new CeuError('room is for a JPEG signal');
  if (vback > 0 && vpulse === 0)
    throw new CeuError('vback counts from the end of a pulse, so it needs vpulse');
  if (vpulse + vback > vblank)
    throw new CeuError(`vblank includes vpulse and vback, so it must be at least ${vpulse + vback}`);
  if (tail > 0 && tail >= hblank) throw new CeuError(`hblank includes tail, so it must be more than ${tail}`);
}

/** Reads `WxH:CODE[,key=value...]`. */
export function parseSignal(text: string): Signal {
  const [head = '', ...settings] = text.split(',');
  const [sizeText = '', codeText, ...rest] = head.split(':');
  if (codeText === undefined || rest.length > 0) {
    throw new CeuError(
      `"${text}" is not a signal; write WxH:CODE[,key=value...], such as 640x480:YUYV,pclk=24MHz`,
    );
  }
  const size = parseSize(sizeText);
  if (
    size.width < 2 ||
    size.height < 2 ||
    size.width > LARGEST_FRAME.width ||
    size.height > LARGEST_FRAME.height
  ) {
    throw new CeuError(`a signal must be from 2x2 to ${formatSize(LARGEST_FRAME)}, not ${formatSize(size)}`);
  }
  const wiring: Wiring = {};
  for (const setting of settings) {
    const [key = '', ...value] = setting.split('=').map((part) => part.trim());
    const reader = Object.entries(WIRING_KEYS).find(([name]) => name === key.toLowerCase())?.[1];
    if (!reader) throw unknownName('signal key', key, Object.keys(WIRING_KEYS));
    Object.assign(wiring, reader(value.join('=')));
  }
  const code = busCode(codeText);
  checkWiring(code, wiring);
  if (wiring.fields && size.height % 2 === 1) throw new CeuError('an interlaced signal needs an even height');
  return completeSignal(size, code, wiring);
}

/** The shortest text that `parseSignal` reads as this signal. */
export function formatSignal(signal: Signal): string {
  const usual = completeSignal(signal, signal.code, { ...signal, vblank: undefined });
  const plain = completeSignal(signal, signal.code);
  const defaults = { ...plain, vback: signal.vpulse && signal.vblank - signal.vpulse };
  const settings = [
    signal.pixelClock !== plain.pixelClock && `pclk=${signal.pixelClock / 1e6}MHz`,
    (signal.vblank !== usual.vblank || signal.vpulse > 0) && `vblank=${signal.vblank}`,
    signal.busWidth !== plain.busWidth && `bus=${signal.busWidth}`,
    ...(
      [
        'vpulse',
        'vback',
        'lead',
        'room',
        'hblank',
        'tail',
        'hsync',
        'vsync',
        'hd',
        'fields',
        'range',
      ] as const
    ).map((key) => signal[key] !== defaults[key] && `${key}=${signal[key]}`),
  ];
  return [`${formatSize(signal)}:${signal.code.shortName}`, ...settings.filter(Boolean)].join(',');
}
