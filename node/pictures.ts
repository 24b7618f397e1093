/** The library's functions on pictures. */

import { checkArgument, checkOptions, type Given, option } from '../base/options.js';
import { listOf, text } from '../base/values.js';
import { sameSize } from '../pipeline/geometry.js';
import type { Picture } from '../pipeline/picture.js';
import { type PictureSource, picture } from '../pipeline/values.js';
import {
  type Comparison,
  comparePictures,
  type Difference,
  drawHeatMap,
  TOLERANCE_OPTIONS,
} from '../workbench/diff.js';
import { fileOrBytes, type Path, path } from './file-options.js';
import { decodePicture, readPicture, writePng } from './files/images.js';

export type Tolerance = Given<typeof TOLERANCE_OPTIONS>;

/** From a file in any format that `ceu` reads, or from its bytes. */
export async function loadPicture(file: Path | Uint8Array | ArrayBuffer): Promise<Picture> {
  const source = checkArgument('file', fileOrBytes, file);
  return typeof source === 'string' ? readPicture(source) : decodePicture(source, 'the bytes');
}

export async function savePng(file: Path, image: PictureSource): Promise<void> {
  await writePng(checkArgument('path', path, file), checkArgument('picture', picture, image));
}

const both = (a: unknown, b: unknown): [Picture, Picture] => [
  checkArgument('a, the first picture', picture, a),
  checkArgument('b, the second picture', picture, b),
];

/** Compares two pictures of one size, pixel for pixel. */
export const diffPictures = (a: PictureSource, b: PictureSource, tolerance?: Tolerance): Difference =>
  comparePictures(...both(a, b), checkOptions('diffPictures', TOLERANCE_OPTIONS, tolerance));

/** `a` in dim grey, with differing pixels from red, for an error of 1, through yellow to white, for 255. */
export const heatMap = (a: PictureSource, b: PictureSource): Picture => drawHeatMap(...both(a, b));

export async function reportComparison(file: string, comparison: Comparison): Promise<void> {
  const { expected, actual, tolerance, names = ['expected', 'actual'] } = comparison;
  const passed = sameSize(expected, actual) && comparePictures(expected, actual, tolerance).passed;
  const { writeReport } = await import('./report.js');
  await writeReport(file, 'ceu diff', [{ title: names.join(' against '), passed, comparison }]);
}

const COMPARISON_OPTIONS = {
  expected: option(undefined, picture, 'the golden'),
  actual: option(undefined, picture, 'what is compared with it'),
  tolerance: option<Tolerance, Comparison['tolerance']>(
    undefined,
    { read: (given) => checkOptions('a tolerance', TOLERANCE_OPTIONS, given) },
    'default: none',
  ),
  names: option(undefined, listOf(text), 'of the files that the two came from'),
};

/** Writes the visual report of two pictures, whose sizes may differ. */
export async function writeDiffReport(
  file: Path,
  comparison: Given<typeof COMPARISON_OPTIONS>,
): Promise<void> {
  const { expected, actual, tolerance, names } = checkOptions(
    'writeDiffReport',
    COMPARISON_OPTIONS,
    comparison,
  );
  await reportComparison(checkArgument('path', path, file), {
    expected: checkArgument('expected', picture, expected),
    actual: checkArgument('actual', picture, actual),
    tolerance,
    names: names && [names[0] ?? 'expected', names[1] ?? 'actual'],
  });
}
