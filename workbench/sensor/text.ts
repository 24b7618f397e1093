/** A sensor's summary in a few lines. */

import { formatHertz } from '../../base/notation.js';
import { formatRect, formatSize } from '../../pipeline/geometry.js';
import type { DecidingWrite, SensorSummary } from './sensor.js';

const WRITES_A_ROW = 12;

/** Such as `12-14, 30`. */
function runsOf(numbers: readonly number[]): string {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const starts = sorted.filter((number) => !sorted.includes(number - 1));
  const ends = sorted.filter((number) => !sorted.includes(number + 1));
  return starts
    .map((start, index) => (start === ends[index] ? `${start}` : `${start}-${ends[index]}`))
    .join(', ');
}

function placesOf(writes: readonly DecidingWrite[]): string {
  const files = new Set(writes.flatMap(({ file }) => file ?? []));
  const linesIn = (name: string): number[] =>
    writes.flatMap(({ file, line }) => (file === name ? (line ?? []) : []));
  return [...files].map((file) => `${file}:${runsOf(linesIn(file))}`).join('; ');
}

/** Registers and values in hex, as `3808=02`, and then where they are written. */
function causeRows(writes: readonly DecidingWrite[]): string[][] {
  if (writes.length === 0) return [['', '  as after reset']];
  const words = writes.map(({ register, value, bank }, index) => {
    const heading = bank && bank !== writes[index - 1]?.bank ? `${bank}: ` : '';
    return `${heading}${register.slice(2)}=${value.slice(2)}`;
  });
  const lines = Array.from({ length: Math.ceil(words.length / WRITES_A_ROW) }, (_, row) =>
    words.slice(row * WRITES_A_ROW, (row + 1) * WRITES_A_ROW).join(' '),
  );
  const places = placesOf(writes);
  if (places && words.length <= WRITES_A_ROW / 2) return [['', `  ${lines[0]}  ${places}`]];
  return [...lines, ...(places ? [places] : [])].map((line) => ['', `  ${line}`]);
}

function viewText({ view, array }: SensorSummary): string {
  const share = (axis: 'width' | 'height'): number => Math.round((100 * view[axis]) / array[axis]);
  if (view.width === array.width && view.height === array.height)
    return `the whole ${formatSize(array)} array`;
  return `${formatRect(view)} of the ${formatSize(array)} array (${share('width')}% across, ${share('height')}% down)`;
}

function syncText({ hsync, vsync, hsyncForm, vsyncForm, edge }: SensorSummary): string {
  const vertical = vsyncForm === 'pulse' ? `VSYNC a ${vsync} pulse` : `VSYNC ${vsync} during the frame`;
  const horizontal =
    hsyncForm === 'HREF' ? `HREF ${hsync} during data` : `HSYNC on every line, ${hsync} around the data`;
  return `${vertical}; ${horizontal}; sample on PCLK's ${edge} edge`;
}

/** Rows for `table`: each thing that the table decides, and under it the writes that decide it. */
export function sensorRows(summary: SensorSummary): string[][] {
  const { decidedBy, code, range, mirror, flip } = summary;
  const turns = [mirror && 'mirrored', flip && 'flipped'].filter(Boolean).join(' and ');
  const rate = `${Number(summary.fps.toPrecision(4))} frames a second`;
  return [
    ...(summary.streaming ? [] : [['sends', 'nothing. Once that is fixed, it would send this:']]),
    ['size', `${formatSize(summary)}, showing ${viewText(summary)}`],
    ...causeRows(decidedBy.size),
    ['format', code === null ? 'not modelled' : `${code}${range ? `, ${range} range` : ''}`],
    ...causeRows(decidedBy.format),
    ['rate', `${rate}; PCLK ${formatHertz(summary.pclk)}, from an XCLK of ${formatHertz(summary.xclk)}`],
    ...causeRows(decidedBy.clock),
    ['syncs', syncText(summary)],
    ...causeRows(decidedBy.syncs),
    ...(turns
      ? [['turned', `${turns}; which way is up depends on the module`], ...causeRows(decidedBy.orientation)]
      : []),
    ...(summary.bars ? [['picture', 'colour bars'], ...causeRows(decidedBy.bars)] : []),
    ...(summary.signal ? [['signal', summary.signal]] : []),
  ];
}
