/** What a set of registers asks for, in plain terms. A capture keeps the settings that it started with. */
import { element } from '../../base/errors.js';
import { alignDown, type Size } from '../../pipeline/geometry.js';
import { COMPONENT_ORDERS, type ComponentOrder } from '../../pipeline/jobs.js';
import { scaledLength, UNITY } from '../../pipeline/scale.js';
import type { Parity } from '../../sensors/bus/bus-frame.js';
import type { FieldName } from './registers/fields.js';
import type { RegisterSet } from './registers/register-set.js';

/** In the order of CAMCR.JPG. */
export const MODES = ['image capture', 'data synchronous fetch', 'data enable fetch'] as const;
export type Mode = (typeof MODES)[number];

export interface Addresses {
  readonly luma: number;
  readonly chroma: number;
}

export interface CeuSettings {
  readonly mode: Mode;
  readonly bytesPerClock: number;
  /** Clocks across, lines down. */
  readonly offset: Size;
  readonly window: Size;
  readonly order: ComponentOrder;
  readonly lowPass: boolean;
  /** In 1/4096, and 0 where the axis is not scaled. */
  readonly scale: Size;
  /** The bytes of a line, in each plane, and the lines that CFSZR asks for. */
  readonly clip: Size;
  readonly halveChroma: boolean;
  /** Byte `i` of each group of eight is stored at `i ^ swap`. */
  readonly swap: number;
  readonly stride: number;
  /** The second set is used only by bundle writes. */
  readonly addresses: readonly [Addresses, Addresses];
  /** Lines, or bytes in data enable fetch. Infinite when bundle writes are off. */
  readonly bundleSize: number;
  /** The last address that may be written. Infinite when the firewall is off. */
  readonly firewall: number;
}

const LEAST_BUNDLE_LINES = 8;
const BUNDLE_LINES_RANGE = 4096;
const BUNDLE_BYTES_STEP = 32;
export const FIREWALL_STEP = 32;

/** Assumed: the prohibited JPG = 3 acts as 2. */
export const modeOf = (jpg: number): Mode => element(MODES, Math.min(jpg, MODES.length - 1));

/** Whether one capture takes two fields, each to its own addresses. */
export const takesBothFields = (registers: RegisterSet): boolean =>
  heedsFields(registers) && registers.field('CIM') === 0;

export const heedsFields = (registers: RegisterSet): boolean =>
  registers.field('IFS') === 1 && modeOf(registers.field('JPG')) !== 'data enable fetch';

/** A ratio below 1 would be an enlargement, and is treated as no scaling. */
const scaleOf = (whole: number, fraction: number): number => (whole === 0 ? 0 : whole * UNITY + fraction);

function bundleSize(registers: RegisterSet, mode: Mode): number {
  if (!registers.field('CBE')) return Number.POSITIVE_INFINITY;
  const size = registers.field('CBVS');
  if (mode === 'data enable fetch') return Math.max(size, BUNDLE_BYTES_STEP);
  return Math.max(size % BUNDLE_LINES_RANGE, LEAST_BUNDLE_LINES);
}

/** `field` matters only where both fields are taken. */
export function readSettings(registers: RegisterSet, field: Parity = 'top'): CeuSettings {
  const get = (name: FieldName): number => registers.field(name);
  const mode = modeOf(get('JPG'));
  const isImage = mode === 'image capture';
  const bytesPerClock = get('DTIF') + 1;
  const bottom = field === 'bottom' && takesBothFields(registers);
  return {
    mode,
    bytesPerClock,
    offset: { width: get('HOFST'), height: get('VOFST') },
    window: { width: get('HWDTH'), height: get('VWDTH') },
    order: element(COMPONENT_ORDERS, get('DTARY')),
    lowPass: isImage && get('LPF') === 1,
    scale: {
      width: isImage ? scaleOf(get('HMANT'), get('HFRAC')) : 0,
      height: isImage ? scaleOf(get('VMANT'), get('VFRAC')) : 0,
    },
    clip: {
      width: isImage ? get('HFCLP') : Math.min(2 * get('HFCLP'), get('HWDTH') * bytesPerClock),
      height: get('VFCLP'),
    },
    halveChroma: isImage && get('CDS') === 0,
    // With no swap set each group lands reversed, so it is a clear bit that moves bytes.
    swap: 1 - get('COBS') + 2 * (1 - get('COWS')) + 4 * (1 - get('COLS')),
    stride: get('CHDW'),
    addresses: [
      { luma: get(bottom ? 'CBYR' : 'CAYR'), chroma: get(bottom ? 'CBCR' : 'CACR') },
      { luma: get(bottom ? 'CBYR2' : 'CAYR2'), chroma: get(bottom ? 'CBCR2' : 'CACR2') },
    ],
    bundleSize: bundleSize(registers, mode),
    firewall: get('FWE') ? (get('FWV') + 1) * FIREWALL_STEP - 1 : Number.POSITIVE_INFINITY,
  };
}

/** The window's width in pixels, in image capture. Assumed: a last pixel without its partner is not taken. */
export const windowPixels = ({ window, bytesPerClock }: CeuSettings): number =>
  alignDown((window.width * bytesPerClock) / 2, 2);

/** What reaches the clip, in its units: bytes of a line, and lines. */
export function unclippedSize(settings: CeuSettings): Size {
  const { mode, window, scale, bytesPerClock } = settings;
  if (mode !== 'image capture') return { width: window.width * bytesPerClock, height: window.height };
  return {
    width: scaledLength(windowPixels(settings), scale.width),
    height: scaledLength(window.height, scale.height),
  };
}
