// Image capture, a line at a time. Work goes in blocks of sixteen reduced pixels: whole blocks straight from
// the source to the target, and the odd ones at the right edge through scratch lines.
import { buildDirectTable, LONGEST_DIRECT_STEP, scaleDirectly } from './direct';
import { buildTable, interpolate } from './interpolate';
import { storeTail } from './lanes';
import { prepareReduction, reduce } from './reduce';
import { forgetRowMeans, rowMean } from './row-means';
import { chromaTable, directTable, LINE, lumaTable, scratchLine } from './scratch';
import { lowPassLine, stageRightEdge } from './staging';

const UNITY = 4096;

const REDUCED_LUMA = 0;
const REDUCED_CHROMA = 1;
const RIGHT_EDGE = 2;
const TAIL = 3;
const DISCARDED_CHROMA = 4;
const ROW_MEANS = 5;
const STAGED_ROWS = 7;

// What stays the same from line to line.
let windowWidth = 0;
let componentOrder = 0;
let byteSwap = 0;
let lineWidth = 0;
/** The horizontal predivisor, and the distance between outputs after it. */
let columnsPerMean = 0;
let columnStep = 0;
let isDirect = false;
/** Blocks that the output draws on, and those of them that lie wholly inside the window. */
let neededBlocks = 0;
let wholeBlocks = 0;

function predivisor(scale: i32): i32 {
  return 1 << (31 - clz(scale >> 12));
}

function prepare(width: i32, order: i32, scale: i32, outputWidth: i32, swap: i32): void {
  const columns = predivisor(scale);
  const step = scale / columns;
  const isSameOutput = step === columnStep && outputWidth === lineWidth && swap === byteSwap;
  const tablesHold =
    isSameOutput && columns === columnsPerMean && width === windowWidth && order === componentOrder;
  isDirect = scale > UNITY && scale <= LONGEST_DIRECT_STEP;
  if (isDirect && !tablesHold) {
    buildDirectTable(directTable(), (outputWidth + 15) >> 4, step, width, order, swap);
  } else if (step !== UNITY && !tablesHold) {
    buildTable(lumaTable(), (outputWidth + 15) >> 4, step, 1, swap);
    buildTable(chromaTable(), (outputWidth + 15) >> 4, step, 2, swap);
  }
  prepareReduction(order, columns, step === UNITY ? swap : 0);

  const lastLuma = ((outputWidth - 1) * step + UNITY - 1) >> 12;
  const lastChroma = ((outputWidth / 2 - 1) * step + UNITY - 1) >> 12;
  neededBlocks = (max(lastLuma, 2 * lastChroma + 1) >> 4) + 1;
  wholeBlocks = min(neededBlocks, width / (16 * columns));
  windowWidth = width;
  componentOrder = order;
  byteSwap = swap;
  lineWidth = outputWidth;
  columnsPerMean = columns;
  columnStep = step;
}

/** Reduces blocks `first` onward into the two scratch lines, starting at their beginning. */
function reduceToScratch<Rows>(rows: usize, stride: usize, fraction: i32, first: i32): void {
  const columns = columnsPerMean;
  const blockBytes = 32 * columns;
  const whole = wholeBlocks;
  const luma = scratchLine(REDUCED_LUMA);
  const chroma = scratchLine(REDUCED_CHROMA);
  if (whole > first)
    reduce<Rows>(columns, rows + first * blockBytes, stride, fraction, whole - first, luma, chroma);

  const edgeBlocks = neededBlocks - whole;
  if (edgeBlocks === 0) return;
  const edge = scratchLine(RIGHT_EDGE) + 16;
  const start = whole * blockBytes;
  const realBytes = 2 * windowWidth - start;
  stageRightEdge<Rows>(
    rows + start,
    stride,
    fraction,
    realBytes,
    edgeBlocks * blockBytes,
    componentOrder,
    edge,
  );
  const done = 16 * (whole - first);
  reduce<u8>(columns, edge, 0, 0, edgeBlocks, luma + done, chroma + done);
}

function interpolateLine(table: usize, samples: usize, target: usize): void {
  const whole = lineWidth >> 4;
  const rest = lineWidth - 16 * whole;
  interpolate(table, samples, 0, whole, target);
  if (rest === 0) return;
  interpolate(table, samples, whole, whole + 1, scratchLine(TAIL));
  storeTail(target + 16 * whole, scratchLine(TAIL), rest, byteSwap);
}

function scaleLineDirectly<Rows>(
  rows: usize,
  stride: usize,
  fraction: i32,
  luma: usize,
  chroma: usize,
): void {
  const whole = lineWidth >> 4;
  const rest = lineWidth - 16 * whole;
  scaleDirectly<Rows>(directTable(), 0, whole, rows, stride, fraction, luma, chroma);
  if (rest === 0) return;
  const lumaTail = scratchLine(REDUCED_LUMA);
  const chromaTail = scratchLine(REDUCED_CHROMA);
  scaleDirectly<Rows>(directTable(), whole, whole + 1, rows, stride, fraction, lumaTail, chromaTail);
  storeTail(luma + 16 * whole, lumaTail, rest, byteSwap);
  storeTail(chroma + 16 * whole, chromaTail, rest, byteSwap);
}

function scaleLine<Rows>(rows: usize, stride: usize, fraction: i32, luma: usize, chroma: usize): void {
  if (isDirect) {
    scaleLineDirectly<Rows>(rows, stride, fraction, luma, chroma);
    return;
  }
  if (columnStep !== UNITY) {
    reduceToScratch<Rows>(rows, stride, fraction, 0);
    interpolateLine(lumaTable(), scratchLine(REDUCED_LUMA), luma);
    if (chroma !== scratchLine(DISCARDED_CHROMA))
      interpolateLine(chromaTable(), scratchLine(REDUCED_CHROMA), chroma);
    return;
  }
  // At 1, 1/2, 1/4 and 1/8 the reduced line is the output.
  const direct = min(wholeBlocks, lineWidth >> 4);
  reduce<Rows>(columnsPerMean, rows, stride, fraction, direct, luma, chroma);
  const rest = lineWidth - 16 * direct;
  if (rest === 0) return;
  reduceToScratch<Rows>(rows, stride, fraction, direct);
  storeTail(luma + 16 * direct, scratchLine(REDUCED_LUMA), rest, byteSwap);
  storeTail(chroma + 16 * direct, scratchLine(REDUCED_CHROMA), rest, byteSwap);
}

export function image(
  first: i32,
  end: i32,
  source: usize,
  sourceStride: i32,
  lumaTarget: usize,
  targetStride: i32,
  chromaTarget: usize,
  width: i32,
  height: i32,
  order: i32,
  lowPass: bool,
  horizontalScale: i32,
  verticalScale: i32,
  outputWidth: i32,
  halveChroma: bool,
  swap: i32,
): void {
  // Scale 0 and a ratio of exactly 1 differ only in how many samples they yield, which the caller has settled.
  prepare(width, order, max(horizontalScale, UNITY), outputWidth, swap);
  const rowsPerMean = predivisor(max(verticalScale, UNITY));
  const step = max(verticalScale, UNITY) / rowsPerMean;

  const unscaled = max(horizontalScale, verticalScale) <= UNITY && !lowPass && !halveChroma;
  if (
    unscaled &&
    sourceStride === 2 * outputWidth &&
    targetStride === outputWidth &&
    outputWidth % 16 === 0
  ) {
    // Without gaps the lines are one long one, which saves setting each of them up.
    const done = first * outputWidth;
    const blocks = (end - first) * (outputWidth >> 4);
    reduce<u8>(1, source + 2 * done, 0, 0, blocks, lumaTarget + done, chromaTarget + done);
    return;
  }

  forgetRowMeans();
  for (let line = first; line < end; line++) {
    const firstRow = ((line * step) >> 12) * rowsPerMean;
    const fraction = (line * step) % UNITY;
    const rowCount = fraction === 0 ? rowsPerMean : 2 * rowsPerMean;
    let rows = source + firstRow * sourceStride;
    let stride = <usize>sourceStride;
    if (lowPass || firstRow + rowCount > height) {
      rows = scratchLine(STAGED_ROWS);
      stride = LINE;
      for (let i = 0; i < rowCount; i++) {
        const row = source + min(firstRow + i, height - 1) * sourceStride;
        if (lowPass) lowPassLine(row, rows + i * LINE, width, order);
        else memory.copy(rows + i * LINE, row, 2 * width);
      }
    }

    const luma = lumaTarget + line * targetStride;
    let chroma = chromaTarget + (halveChroma ? line >> 1 : line) * targetStride;
    if (halveChroma && line % 2 === 1) chroma = scratchLine(DISCARDED_CHROMA);

    if (rowsPerMean === 1) scaleLine<u8>(rows, stride, fraction, luma, chroma);
    else if (rowsPerMean === 2) scaleLine<u16>(rows, stride, fraction, luma, chroma);
    else if (rowsPerMean === 4 && step === UNITY) scaleLine<u32>(rows, stride, 0, luma, chroma);
    else {
      const index = firstRow / rowsPerMean;
      const near = rowMean(index, rowsPerMean, rows, stride, 2 * width, ROW_MEANS);
      const below = rows + stride * rowsPerMean;
      const far =
        fraction === 0 ? near : rowMean(index + 1, rowsPerMean, below, stride, 2 * width, ROW_MEANS);
      scaleLine<u8>(near, far - near, fraction, luma, chroma);
    }
  }
}
