import { CeuError } from '../base/errors.js';
import { parseDecibels } from '../base/notation.js';
import { type Checked, option } from '../base/options.js';
import { quantity, whole } from '../base/values.js';
import { rgbToGrey } from '../pipeline/colour.js';
import { errorAt, errorsBetween } from '../pipeline/compare.js';
import { formatRect, formatSize, type Rect, type Size, sameSize } from '../pipeline/geometry.js';
import { type Decoded, drawPicture, type Picture, pixelAt } from '../pipeline/picture.js';

export const TOLERANCE_OPTIONS = {
  maxError: option('--max-error <n>', whole(0, 255), 'pass if no channel of any pixel differs by more'),
  minPsnr: option(
    '--min-psnr <dB>',
    quantity('decibels', parseDecibels),
    'pass if the PSNR is at least this',
  ),
};

export type CheckedTolerance = Checked<typeof TOLERANCE_OPTIONS>;

export interface Comparison {
  readonly expected: Picture;
  readonly actual: Picture;
  readonly tolerance?: CheckedTolerance | undefined;
  /** Of the files that the two came from. */
  readonly names?: readonly [expected: string, actual: string] | undefined;
}

export interface Difference {
  readonly identical: boolean;
  readonly maxError: number;
  readonly differingPixels: number;
  /** Over red, green and blue, in decibels. Null for identical pictures, where it is infinite. */
  readonly psnr: number | null;
  /** Whether every tolerance given is met; with none, whether they are identical. */
  readonly passed: boolean;
  /** The least rectangle around all differences. */
  readonly region: Rect | null;
  /** The first pixel that differs by `maxError`. */
  readonly worst: { readonly x: number; readonly y: number } | null;
}

/** What is likely to have made `b` of `a`. */
function sizeHint(a: Size, b: Size): string {
  if (a.width === b.height && a.height === b.width) return 'is turned by 90 degrees';
  if (a.width === b.width && a.height === 2 * b.height) return 'has half the lines, as one field has';
  if (a.width * b.height === a.height * b.width)
    return `has the same shape at ${Number((b.width / a.width).toPrecision(4))} times the size`;
  const changes = [
    [b.width - a.width, 'wider', 'narrower'] as const,
    [b.height - a.height, 'taller', 'shorter'] as const,
  ].flatMap(([by, more, less]) => (by === 0 ? [] : [`${Math.abs(by)} px ${by > 0 ? more : less}`]));
  return `is ${changes.join(' and ')}`;
}

/** For pictures whose sizes differ. */
export function explainSizes(a: Size, b: Size, [nameA, nameB]: readonly [string, string]): string {
  return `different sizes: ${nameA} is ${formatSize(a)} and ${nameB} is ${formatSize(b)}; the second ${sizeHint(a, b)}`;
}

/** How many pixels differ and where; then by how much. */
export function explainDifference(
  { differingPixels, maxError, psnr, region, worst }: Difference,
  size: Size,
): string[] {
  if (!region || !worst) return [];
  const share = Number(((100 * differingPixels) / (size.width * size.height)).toPrecision(3));
  return [
    `${differingPixels} of ${formatSize(size)} pixels (${share}%), all within ${formatRect(region)}`,
    `largest error ${maxError} at ${worst.x},${worst.y}; PSNR ${psnr?.toFixed(2)} dB`,
  ];
}

function requireSameSize(a: Size, b: Size): void {
  if (!sameSize(a, b)) throw new CeuError(explainSizes(a, b, ['the first picture', 'the second']));
}

/** Compares two pictures of one size, pixel for pixel. */
export function comparePictures(
  a: Decoded,
  b: Decoded,
  { maxError: mostError, minPsnr }: CheckedTolerance = {},
): Difference {
  requireSameSize(a, b);
  const { maxError, differingPixels, squares, region, worst } = errorsBetween(a, b);
  const identical = differingPixels === 0;
  const psnr = 10 * Math.log10((255 * 255 * 3 * a.width * a.height) / squares);
  const exact = mostError === undefined && minPsnr === undefined;
  return {
    identical,
    maxError,
    differingPixels,
    psnr: identical ? null : psnr,
    passed: exact ? identical : maxError <= (mostError ?? 255) && psnr >= (minPsnr ?? 0),
    region,
    worst,
  };
}

/** `a` in dim grey, with differing pixels from red, for an error of 1, through yellow to white, for 255. */
export function drawHeatMap(a: Picture, b: Picture): Picture {
  requireSameSize(a, b);
  return drawPicture(a, (x, y) => {
    const error = errorAt(a, b, y * a.width + x);
    const dim = rgbToGrey(pixelAt(a, x, y)) >> 2;
    if (error === 0) return [dim, dim, dim];
    const heat = Math.round(510 * Math.sqrt((error - 1) / 254));
    return [255, Math.min(heat, 255), Math.max(heat - 255, 0)];
  });
}
