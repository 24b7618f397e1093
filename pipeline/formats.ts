/** Bus codes, which say what is on the wires, and pixel formats, which say what is in memory. */

import { CeuError, unknownName } from '../base/errors.js';
import type { Range } from './colour.js';
import { bayer, type PixelEncoding, rgb, samples, ycbcr } from './encodings.js';
import type { Size } from './geometry.js';

export interface BusCode {
  /** The Linux media bus name. */
  readonly name: string;
  /** What a user types; the Linux name works too. */
  readonly shortName: string;
  readonly encoding: PixelEncoding;
  /** The narrowest bus that carries it. Ten-bit samples in one clock need the 16-bit bus. */
  readonly busWidth: 8 | 16;
  /** The pixel format that these bytes are once stored, if V4L2 has one. */
  readonly fourcc: string | undefined;
}

function code(name: string, shortName: string, encoding: PixelEncoding, fourcc?: string): BusCode {
  return { name, shortName, encoding, busWidth: name.endsWith('_1X10') ? 16 : 8, fourcc };
}

export const BUS_CODES: readonly BusCode[] = [
  code('UYVY8_2X8', 'UYVY', ycbcr('UYVY'), 'UYVY'),
  code('VYUY8_2X8', 'VYUY', ycbcr('VYUY'), 'VYUY'),
  code('YUYV8_2X8', 'YUYV', ycbcr('YUYV'), 'YUYV'),
  code('YVYU8_2X8', 'YVYU', ycbcr('YVYU'), 'YVYU'),
  code('RGB555_2X8_PADHI_LE', 'RGB555_LE', rgb(5, 'LE'), 'RGBO'),
  code('RGB555_2X8_PADHI_BE', 'RGB555_BE', rgb(5, 'BE'), 'RGBQ'),
  code('RGB565_2X8_LE', 'RGB565_LE', rgb(6, 'LE'), 'RGBP'),
  code('RGB565_2X8_BE', 'RGB565_BE', rgb(6, 'BE'), 'RGBR'),
  code('BGR565_2X8_LE', 'BGR565_LE', rgb(6, 'LE', 'blue')),
  code('BGR565_2X8_BE', 'BGR565_BE', rgb(6, 'BE', 'blue')),
  code('BGR555_2X8_PADHI_BE', 'BGR555_BE', rgb(5, 'BE', 'blue')),
  code('Y8_1X8', 'GREY', samples('grey', 8), 'GREY'),
  code('Y10_1X10', 'Y10', samples('grey', 10), 'Y10 '),
  code('SBGGR8_1X8', 'SBGGR8', samples('bayer', 8), 'BA81'),
  code('SGBRG8_1X8', 'SGBRG8', bayer('GBRG'), 'GBRG'),
  code('SGRBG8_1X8', 'SGRBG8', bayer('GRBG'), 'GRBG'),
  code('SRGGB8_1X8', 'SRGGB8', bayer('RGGB'), 'RGGB'),
  code('SBGGR10_1X10', 'SBGGR10', samples('bayer', 10), 'BG10'),
  code('SBGGR10_2X8_PADHI_LE', 'SBGGR10_LE', samples('bayer', 10), 'BG10'),
  code('SBGGR10_2X8_PADHI_BE', 'SBGGR10_BE', samples('bayer', 10, 'BE')),
  code('SBGGR10_2X8_PADLO_LE', 'SBGGR10_PADLO_LE', samples('bayer', 10, 'LE', 6)),
  code('SBGGR10_2X8_PADLO_BE', 'SBGGR10_PADLO_BE', samples('bayer', 10, 'BE', 6)),
  code('JPEG_1X8', 'JPEG', { kind: 'jpeg', bytes: 2 }, 'JPEG'),
];

const SPELLINGS = new Map([
  ['GRAY', 'GREY'],
  ['GRAY8', 'GREY'],
  ['Y8', 'GREY'],
  ['YUY2', 'YUYV'],
  ['RGB565', 'RGB565_LE'],
  ['RGB555', 'RGB555_LE'],
]);

function findBusCode(text: string): BusCode | undefined {
  const written = text.trim().toUpperCase();
  const wanted = SPELLINGS.get(written) ?? written;
  return BUS_CODES.find(({ name, shortName, fourcc }) => [name, shortName, fourcc].includes(wanted));
}

export function busCode(text: string): BusCode {
  const found = findBusCode(text);
  if (found) return found;
  throw unknownName(
    'bus code',
    text,
    BUS_CODES.map(({ shortName }) => shortName),
  );
}

/** A luma plane, then a plane of interleaved chroma: what image capture stores. */
export interface PlanarFormat {
  readonly fourcc: string;
  readonly planar: true;
  /** 4:2:0 as opposed to 4:2:2. */
  readonly halveChroma: boolean;
  readonly redFirst: boolean;
}

/** The bytes of the bus as they came: what the fetch modes store. */
export interface PackedFormat {
  readonly fourcc: string;
  readonly planar: false;
  readonly encoding: PixelEncoding;
}

export type PixelFormat = PlanarFormat | PackedFormat;

export const PLANAR_FORMATS: readonly PlanarFormat[] = [
  { fourcc: 'NV12', planar: true, halveChroma: true, redFirst: false },
  { fourcc: 'NV21', planar: true, halveChroma: true, redFirst: true },
  { fourcc: 'NV16', planar: true, halveChroma: false, redFirst: false },
  { fourcc: 'NV61', planar: true, halveChroma: false, redFirst: true },
];

const FORMATS = new Map<string, PixelFormat>(PLANAR_FORMATS.map((format) => [format.fourcc, format]));
for (const { fourcc, encoding } of BUS_CODES) {
  if (fourcc) FORMATS.set(fourcc, { fourcc, planar: false, encoding });
}

export const PIXEL_FORMATS: readonly PixelFormat[] = [...FORMATS.values()];

/** By its four-character code in any case, or by the name of the bus code that it stores. */
export function findPixelFormat(text: string): PixelFormat | undefined {
  return FORMATS.get(text) ?? FORMATS.get(findBusCode(text)?.fourcc ?? text.trim().toUpperCase());
}

/** What datasheets and configurators call a format, though it does not say how the bytes lie. */
const FAMILIES: readonly (readonly [spelling: RegExp, choices: string])[] = [
  [
    /^(yuv|ycbcr|ycc)422$/i,
    'YUYV, UYVY, YVYU or VYUY for one plane in that order, or NV16 or NV61 for two planes',
  ],
  [/^(yuv|ycbcr|ycc)420$/i, 'NV12 (Cb first) or NV21 (Cr first)'],
  [
    /^(yuv|ycbcr|ycc)$/i,
    'YUYV, UYVY, YVYU or VYUY for one plane, NV16 or NV61 for two, or NV12 or NV21 for 4:2:0',
  ],
];

export function pixelFormat(text: string): PixelFormat {
  const found = findPixelFormat(text);
  if (found) return found;
  const choices = FAMILIES.find(([pattern]) => pattern.test(text.replace(/[\s:_-]/g, '')))?.[1];
  if (choices) throw new CeuError(`"${text}" can be stored in several ways; choose ${choices}`);
  throw unknownName(
    'format',
    text,
    PIXEL_FORMATS.map(({ fourcc }) => fourcc.trim()),
  );
}

/** A frame in one buffer. Chroma lines, if any, follow the last luma line at the same stride. */
export interface FrameLayout extends Size {
  readonly format: PixelFormat;
  readonly stride: number;
  /** Of YCbCr. Default: limited. */
  readonly range?: Range | undefined;
}

export const lineBytes = (format: PixelFormat, width: number): number =>
  format.planar ? width : width * format.encoding.bytes;

export function chromaLines(format: PixelFormat, height: number): number {
  if (!format.planar) return 0;
  return format.halveChroma ? Math.ceil(height / 2) : height;
}

export const frameBytes = ({ format, stride, height }: FrameLayout): number =>
  stride * (height + chromaLines(format, height));
