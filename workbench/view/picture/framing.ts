/** Finds the frame in a screenshot: inside its margins or its window, and before it was enlarged. */
import type { Rect } from '../../../pipeline/geometry.js';
import { type Picture, pixelAt } from '../../../pipeline/picture.js';

const LEAST_SIDE = 16;
/** A line of a camera's frame changes colour at this share of its pixels or more. Text and menus change less often. */
const BUSY = 0.04;

/** Windows' smallest step of scaling is a quarter. */
const LEAST_ENLARGEMENT = 1.2;
const MOSTLY = 0.8;

/** A word for each pixel. */
const wordsOf = ({ data }: Picture): Uint32Array => new Uint32Array(new Uint8Array(data).buffer);

const counting = (start: number, length: number): number[] =>
  Array.from({ length }, (_, index) => start + index);

function picked(picture: Picture, columns: readonly number[], rows: readonly number[]): Picture {
  const [from, to] = [wordsOf(picture), new Uint32Array(columns.length * rows.length)];
  let at = 0;
  for (const y of rows) for (const x of columns) to[at++] = from[y * picture.width + x] as number;
  return { width: columns.length, height: rows.length, data: new Uint8Array(to.buffer) };
}

/** For each row, how often its colour changes along it; and the same for each column. */
function changesIn(
  picture: Picture,
  { left, top, width, height }: Rect,
): { alongRows: number[]; alongColumns: number[] } {
  const words = wordsOf(picture);
  const [alongRows, alongColumns] = [new Array<number>(height).fill(0), new Array<number>(width).fill(0)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = (top + y) * picture.width + left + x;
      if (x > 0 && words[at] !== words[at - 1]) (alongRows[y] as number)++;
      if (y > 0 && words[at] !== words[at - picture.width]) (alongColumns[x] as number)++;
    }
  }
  return { alongRows, alongColumns };
}

function longestRun(values: readonly number[], least: number): { start: number; length: number } {
  let [best, start] = [{ start: 0, length: 0 }, 0];
  for (const [index, value] of values.entries()) {
    if (value < least) start = index + 1;
    else if (index + 1 - start > best.length) best = { start, length: index + 1 - start };
  }
  return best;
}

const cropped = (picture: Picture, { left, top, width, height }: Rect): Picture =>
  picked(picture, counting(left, width), counting(top, height));

const wholeOf = ({ width, height }: Picture): Rect => ({ left: 0, top: 0, width, height });

/** Without the rows and columns of one colour around it. */
function insideMargins(picture: Picture): Rect {
  const { alongRows, alongColumns } = changesIn(picture, wholeOf(picture));
  const [top, bottom] = [alongRows.findIndex(Boolean), alongRows.findLastIndex(Boolean)];
  const [left, right] = [alongColumns.findIndex(Boolean), alongColumns.findLastIndex(Boolean)];
  return { left, top, width: right + 1 - left, height: bottom + 1 - top };
}

/** The largest block that is busy throughout, as a frame is among the menus of a viewer. */
function busiestBlock(picture: Picture): Rect {
  const rows = longestRun(changesIn(picture, wholeOf(picture)).alongRows, BUSY * picture.width);
  const band = { left: 0, top: rows.start, width: picture.width, height: rows.length };
  const columns = longestRun(changesIn(picture, band).alongColumns, BUSY * rows.length);
  const { alongRows } = changesIn(picture, {
    ...wholeOf(picture),
    left: columns.start,
    width: columns.length,
  });
  const inner = longestRun(alongRows, BUSY * columns.length);
  return { left: columns.start, top: inner.start, width: columns.length, height: inner.length };
}

/** The first of each run of equal rows or columns, if the runs are as even as enlarging leaves them. */
function unrepeated(count: number, isRepeat: (index: number) => boolean): number[] | undefined {
  const firsts = counting(0, count).filter((index) => index === 0 || !isRepeat(index));
  const lengths = firsts.map((first, index) => (firsts[index + 1] ?? count) - first);
  const usual = lengths.toSorted((a, b) => a - b)[lengths.length >> 1] ?? 1;
  // A factor that is not whole gives two lengths, one apart.
  const near = (step: number): number[] =>
    lengths.filter((length) => length === usual || length === usual + step);
  const even = near(1).length >= near(-1).length ? near(1) : near(-1);
  const factor = even.reduce((sum, length) => sum + length, 0) / even.length;
  if (firsts.length < LEAST_SIDE || factor < LEAST_ENLARGEMENT || even.length < MOSTLY * lengths.length)
    return undefined;
  // A longer run is several lines that are equal in the frame itself, such as a blank rest.
  return firsts.flatMap((first, index) => {
    const length = lengths[index] ?? 1;
    return new Array<number>(length <= Math.ceil(factor) ? 1 : Math.round(length / factor)).fill(first);
  });
}

/** Undoes an enlargement that repeated pixels. */
export function beforeEnlarging(picture: Picture): Picture {
  const { width, height } = picture;
  const words = wordsOf(picture);
  const [xs, ys] = [counting(0, width), counting(0, height)];
  const columns = unrepeated(width, (x) =>
    ys.every((y) => words[y * width + x] === words[y * width + x - 1]),
  );
  const rows =
    columns &&
    unrepeated(height, (y) => xs.every((x) => words[y * width + x] === words[(y - 1) * width + x]));
  return columns && rows ? picked(picture, columns, rows) : picture;
}

/** Whether a rectangle has a border of one colour, from which its own corners stand out. A subject on black has not. */
function isFramed(picture: Picture, { left, top, width, height }: Rect): boolean {
  const [right, bottom] = [left + width, top + height];
  if (
    Math.min(width, height) < LEAST_SIDE ||
    Math.min(left, top, picture.width - right, picture.height - bottom) < 1
  )
    return false;
  const colourAt = (x: number, y: number): string => pixelAt(picture, x, y).join();
  const border = colourAt(left - 1, top - 1);
  const outside = [
    ...counting(left, width).flatMap((x) => [colourAt(x, top - 1), colourAt(x, bottom)]),
    ...counting(top, height).flatMap((y) => [colourAt(left - 1, y), colourAt(right, y)]),
  ];
  const corners = [left, right - 1].flatMap((x) => [colourAt(x, top), colourAt(x, bottom - 1)]);
  return (
    outside.filter((colour) => colour === border).length >= MOSTLY * outside.length &&
    corners.filter((colour) => colour !== border).length >= corners.length - 1
  );
}

/** What the frame may be, the likeliest first. */
export function* possibleFrames(picture: Picture): Generator<Picture> {
  const [margins, block] = [insideMargins(picture), busiestBlock(picture)];
  for (const rect of [margins, block])
    if (isFramed(picture, rect)) yield beforeEnlarging(cropped(picture, rect));
  yield beforeEnlarging(picture);
  // A window that is cut off at the frame's edge, or has shaded borders.
  if (Math.min(block.width, block.height) >= LEAST_SIDE && block.height < picture.height)
    yield beforeEnlarging(cropped(picture, block));
}
