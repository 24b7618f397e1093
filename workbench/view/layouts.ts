/** The frames that a buffer could hold, given the length of its lines. */
import {
  type FrameLayout,
  frameBytes,
  lineBytes,
  PIXEL_FORMATS,
  type PixelFormat,
} from '../../pipeline/formats.js';
import { alignUp, type Size } from '../../pipeline/geometry.js';
import { type LineSpacing, SHORTEST_LINE } from './line-length.js';
import { bytesNeeded } from './reading.js';
import { ABRUPT, type BufferSurvey, bitsBetween, FILL_PERIOD, isBlank, scattered } from './survey.js';
import { oddness, USUAL_SIZES } from './usual-sizes.js';

/** What the user says of the buffer. */
export interface StatedLayout {
  readonly size?: Size | undefined;
  readonly format?: PixelFormat | undefined;
  readonly stride?: number | undefined;
}

const RAW_FORMATS = PIXEL_FORMATS.filter(({ fourcc }) => fourcc !== 'JPEG');
const LINES_SAMPLED = 48;
/** Fewer values than this are a test pattern, whose last bar may well be black. */
const FEW_VALUES = 40;
/** The narrowest blank margin: in bytes, and as a share of a test pattern's line, which is more than one bar. */
const LEAST_MARGIN = { bytes: 8, ofPattern: 1 / 5 };
/** Where padding begins, bytes jump this many times as far as they do just before. */
const BREAK = 1.5;
/** A frame that is odder than this is no likely shape for the buffer. */
const ODD_SHAPE = 2;

/** The lines of the buffer that each line of the picture takes. */
const planesOf = (format: PixelFormat): number => frameBytes({ format, width: 1, height: 2, stride: 1 }) / 2;

export function expectedStrides({ size, format }: StatedLayout): number[] {
  if (!size) return [];
  return format ? [lineBytes(format, size.width)] : [size.width, 2 * size.width];
}

/** Those of the usual sizes, or of the stated height, that fill the buffer exactly. */
export function usualStrides(length: number, { size }: StatedLayout): number[] {
  const strides = RAW_FORMATS.flatMap((format) => [
    ...(size ? [length / (size.height * planesOf(format))] : []),
    ...USUAL_SIZES.flatMap(({ width, height }) => {
      const stride = lineBytes(format, width);
      return stride * height * planesOf(format) === length ? [stride] : [];
    }),
  ]);
  return [...new Set(strides)].filter(Number.isInteger);
}

const sampledLines = ({ filled }: BufferSurvey, stride: number): number[] =>
  Array.from({ length: LINES_SAMPLED }, (_, index) => stride * scattered(index, Math.floor(filled / stride)));

/** The bytes of a line before a margin that is blank in every line. */
export function usedBytes(survey: BufferSurvey, stride: number): number {
  const { bytes, values } = survey;
  const lines = sampledLines(survey, stride);
  const model = (lines[0] ?? 0) + stride - FILL_PERIOD;
  const fillAt = (x: number): number | undefined =>
    bytes[model + ((x + FILL_PERIOD - (stride % FILL_PERIOD)) % FILL_PERIOD)];
  let used = stride;
  while (used > 0 && lines.every((line) => bytes[line + used - 1] === fillAt(used - 1))) used--;
  used = alignUp(used, 2);
  // A picture fades into black or white, while what was never written begins at once.
  const jumps = lines.filter((line) =>
    [1, 2].every((back) => bitsBetween(bytes[line + used - back], fillAt(used - back)) > ABRUPT),
  );
  const least = values.length < FEW_VALUES ? LEAST_MARGIN.ofPattern * stride : LEAST_MARGIN.bytes;
  return used >= SHORTEST_LINE && stride - used >= least && jumps.length > lines.length / 2 ? used : stride;
}

/** Whether what follows each line is no part of the picture: it is blank, or the picture breaks off before it. */
function isPadding(survey: BufferSurvey, layout: FrameLayout): boolean {
  const { bytes } = survey;
  const x = lineBytes(layout.format, layout.width);
  const lines = sampledLines(survey, layout.stride);
  const differences = (at: number): number[] =>
    lines.flatMap((line) =>
      [0, 1, 2, 3].map((lane) => bitsBetween(bytes[line + at + lane], bytes[line + at + lane - 4])),
    );
  const jump = (at: number): number => differences(at).reduce((sum, bits) => sum + bits);
  if (
    lines.every((line) => isBlank(bytes, line + x, line + layout.stride)) &&
    layout.stride - x > FILL_PERIOD
  )
    return true;
  return bytesNeeded(layout) <= bytes.length && jump(x) > BREAK * Math.max(jump(x - 4), jump(x - 8));
}

export function possibleLayouts(
  survey: BufferSurvey,
  lines: Pick<LineSpacing, 'stride' | 'period'>,
  used: number,
  stated: StatedLayout,
): FrameLayout[] {
  const { size } = stated;
  return RAW_FORMATS.flatMap((format) => {
    // A mosaic repeats after two lines, so two may have been taken for one.
    const isMosaic = !format.planar && format.encoding.kind === 'bayer';
    const halves = isMosaic && stated.stride === undefined && used === lines.stride ? [1, 2] : [1];
    return halves.flatMap((parts) => {
      const stride = lines.stride / parts;
      const tight = lineBytes(format, size?.width ?? 0);
      const isPadded =
        size &&
        tight < used / parts &&
        (stated.stride !== undefined || isPadding(survey, { ...size, format, stride }));
      const isBlackAtEnd = size && tight <= stride && tight > used && tight - used < LEAST_MARGIN.bytes;
      const width = isPadded || isBlackAtEnd ? size.width : used / parts / lineBytes(format, 1);
      if (!Number.isInteger(width) || !Number.isInteger(stride)) return [];
      const heightOf = (count: number): number => Math.floor(count / planesOf(format));
      const whole = heightOf(Math.floor((survey.bytes.length + stride - used / parts) / stride));
      const written = heightOf(Math.ceil(survey.filled / stride));
      // A blank rest is taken for part of the frame, unless the frame is plainly a smaller one.
      const isSmaller =
        size !== undefined ||
        oddness({ width, height: written }) === 0 ||
        oddness({ width, height: whole }) > ODD_SHAPE;
      const stored = [
        whole,
        ...(isSmaller ? [written] : []),
        ...(lines.period ? [heightOf(lines.period * parts)] : []),
      ];
      // Narrower lines at the right stride leave the planes where they were meant to be.
      const meant =
        size && (width === size.width || (tight === stride && format.planar)) ? [size.height] : [];
      const heights = width === size?.width ? meant : [...stored.toReversed(), ...meant];
      return [...new Set(heights)]
        .filter((height) => height > 0)
        .map((height) => ({ format, width, height, stride }));
    });
  });
}
