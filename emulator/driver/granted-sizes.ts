/** The sizes that S_FMT grants as they are asked for, with the present crop. They are found by asking. */
import { type Size, sameSize } from '../../pipeline/geometry.js';
import { sizes } from '../../sensors/rules.js';

export interface SizeRange {
  readonly least: Size;
  readonly most: Size;
  readonly step: Size;
}

export type GrantedSizes =
  | ({ readonly type: 'STEPWISE' } & SizeRange)
  /** Smallest first. */
  | { readonly type: 'DISCRETE'; readonly sizes: readonly Size[] };

/** What S_FMT would answer. */
type Grant = (request: Size) => Size;

/** Tried on a sensor that has no list of its own. */
const COMMON_SIZES = sizes(
  '160x120 176x144 320x240 352x288 640x480 800x600 1024x768 1280x720 1280x960 1280x1024 1600x1200 1920x1080 2048x1536',
);

/** For formats that the CEU scales. An axis's least length assumes that the other axis needs the largest frame. */
export function grantedRange(grant: Grant, { least, most: limit, step }: SizeRange): GrantedSizes {
  const most = grant(limit);
  const { width } = grant({ ...most, width: least.width });
  const { height } = grant({ ...most, height: least.height });
  return { type: 'STEPWISE', least: { width, height }, most, step };
}

/** Where only the sensor scales. */
export function grantedList(grant: Grant, most: Size, listed: readonly Size[] = COMMON_SIZES): GrantedSizes {
  const answers = [...listed, most].map(grant);
  const sizes = answers
    .filter((size, index) => answers.findIndex((other) => sameSize(other, size)) === index)
    .filter((size) => sameSize(grant(size), size))
    .sort((a, b) => a.width * a.height - b.width * b.height);
  return { type: 'DISCRETE', sizes };
}
