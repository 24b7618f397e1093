import { formatDuration } from '../../../base/notation.js';
import { takesBothFields } from '../../../emulator/ceu/settings.js';
import type { Extent } from '../../../pipeline/geometry.js';
import type { BusFrame } from '../../../sensors/bus/bus-frame.js';
import { type History, type Levels, type Period, TROUBLE } from '../history.js';
import { type Content, type Html, html, panel } from '../html.js';
import { placeWindow } from '../placement.js';
import type { CaptureSnapshot, ReportRecording } from '../recorder.js';
import { Chart, type ChartMark } from './chart.js';

const between = (start: number, end: number): Extent => ({ start, length: end - start });

/** Late in a long run, a few significant figures would not tell two times apart. */
const milliseconds = (time: number): string => `${time / 1e6} ms`;

const OUTCOMES = { frame: 'frame', field: 'first field', VBP: 'lost', CPKIL: 'aborted' } as const;
/** HD pulses that follow each other this closely, in lines, are drawn as one burst. */
const BURST_GAP = 1.5;

/** Spans of a frame, given in clocks, as far as the frame got in its period. */
function onBus(periods: readonly Period[], now: number, clocksOf: (frame: BusFrame) => Extent[]): Extent[] {
  return periods.flatMap(({ frame, end = now }) => {
    if (!frame) return [];
    return clocksOf(frame)
      .map(({ start, length }) => between(frame.timeOf(start), Math.min(frame.timeOf(start + length), end)))
      .filter(({ length }) => length > 0);
  });
}

function hdBursts({ waveform: { pulses, clocks, rows }, signal }: BusFrame): Extent[] {
  const line = clocks / Math.max(rows.length + signal.vblank, 1);
  const bursts: Extent[] = [];
  for (const [index, { start, end }] of pulses.entries()) {
    const follows = start - (pulses[index - 1]?.start ?? Number.NEGATIVE_INFINITY) < BURST_GAP * line;
    bursts.push(between((follows ? bursts.pop() : undefined)?.start ?? start, end));
  }
  return bursts;
}

function whileHigh(periods: readonly Period[], end: number, wire: Exclude<keyof Levels, 'time'>): Extent[] {
  const changes = periods
    .flatMap(({ levels }) => levels)
    .filter((levels, index, all) => levels[wire] !== all[index - 1]?.[wire]);
  return changes.flatMap((levels, index) =>
    levels[wire] ? [between(levels.time, changes[index + 1]?.time ?? end)] : [],
  );
}

function captureBars(
  { periods, underWay }: History,
  end: number,
): (Extent & { label: string; kind: string })[] {
  const ended = periods
    .flatMap(({ captures }) => captures)
    .map(({ startedAt, endedAt, outcome, obstacle, bytesStored, registers }) => ({
      ...between(startedAt, endedAt),
      label: `${outcome === 'frame' && takesBothFields(registers) ? 'second field' : OUTCOMES[outcome]}${obstacle ? `: ${obstacle}` : ''}, ${bytesStored} bytes in ${formatDuration(endedAt - startedAt)}`,
      kind: outcome === 'frame' || outcome === 'field' ? 'good' : 'bad',
    }));
  return underWay
    ? [...ended, { ...between(underWay.startedAt, end), label: 'under way', kind: 'plain' }]
    : ended;
}

function framesChart(history: History, now: number): Html {
  const { periods } = history;
  const end = periods.at(-1)?.end ?? now;
  const chart = new Chart(between(periods[0]?.start ?? 0, end), milliseconds);
  const vd = onBus(periods, now, ({ waveform: { hasVd, vdStart, vdEnd, clocks }, signal }) => {
    if (!signal.vpulse) return [between(hasVd ? vdStart : 0, clocks)];
    return hasVd ? [between(vdStart, vdEnd)] : [];
  });
  const top = onBus(periods, now, ({ parity, waveform }) =>
    parity === 'top' ? [between(0, waveform.clocks)] : [],
  );
  // The HD lane shows every line already.
  const flags = periods.flatMap(({ events }) => events.filter(({ flag }) => flag !== 'HD'));
  const marks = (trouble: boolean): ChartMark[] =>
    flags
      .filter(({ flag }) => TROUBLE.includes(flag) === trouble)
      .map(({ flag, time }) => ({ at: time, label: flag }));
  return chart.draw([
    chart.wave('VD', 'sync', vd),
    chart.bars(
      'HD',
      onBus(periods, now, hdBursts).map((span) => ({ ...span, label: '', kind: 'lines' })),
    ),
    top.length > 0 && chart.wave('FLD', 'sync', top),
    chart.wave('CE', 'armed', whileHigh(periods, end, 'armed')),
    chart.bars('Capture', captureBars(history, end)),
    chart.wave('IRQ', 'irq', whileHigh(periods, end, 'irq')),
    chart.marks('Flags', 'plain', marks(false)),
    history.troubled && chart.marks('Errors', 'bad', marks(true)),
  ]);
}

function lineChart(snapshot: CaptureSnapshot): Content {
  const { clocks, hd, data, window } = placeWindow(snapshot)?.line ?? {};
  if (!clocks || !hd || !data || !window) return undefined;
  const fits = window.start >= data.start && window.start + window.length <= data.start + data.length;
  const chart = new Chart(between(0, Math.max(clocks, window.start + window.length)), String);
  const label = ({ start, length }: Extent): string => `${length} clocks from ${start}`;
  return html`<h4>One line <small>in clocks from the HD edge that the CEU counts from</small></h4>
    ${chart.draw([
      chart.wave('HD', 'sync', [hd]),
      chart.bars('Data', [{ ...data, label: label(data), kind: 'plain' }]),
      chart.bars('Window', [{ ...window, label: label(window), kind: fits ? 'window' : 'bad' }]),
    ])}`;
}

export function timelineView({ board, history, snapshot }: ReportRecording): Html {
  const part = history.troubled ? 'The frames around the first error' : 'The last frames';
  return panel(
    'timeline',
    'Timeline',
    `${history.partial ? part : 'The whole run'}, in virtual time. High means asserted.`,
    [html`<div class="scroll">${framesChart(history, board.now)}</div>`, snapshot && lineChart(snapshot)],
  );
}
