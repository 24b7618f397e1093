import { formatByteRate, formatDuration } from '../../base/notation.js';
import type { CaptureResult } from '../capture.js';
import { hasErrors } from './findings.js';
import { plural } from './layout.js';

export const wentWrong = ({ findings, buffers }: CaptureResult): boolean =>
  hasErrors(findings) || buffers.some(({ error }) => error);

export function streamRows({ timing, buffers }: CaptureResult): string[][] {
  const bad = buffers.filter(({ error }) => error);
  const dropped = (buffers.at(-1)?.sequence ?? 0) + 1 - buffers.length;
  const causes = [...new Set(bad.map(({ error }) => error))].join(', ');
  const rate = `${formatDuration(timing.frameTime)} a frame (${Number(timing.frameRate.toFixed(2))} fps)`;
  const rows = [
    [
      'time',
      `${rate}, ${formatDuration(timing.latency)} from VD to the end, bus load ${formatByteRate(timing.busLoad)}`,
    ],
  ];
  if (buffers.length > 1 || bad.length > 0) {
    const good = buffers.length - bad.length;
    const spoilt = bad.length > 0 ? `, ${bad.length} spoilt by ${causes}` : '';
    rows.push([
      'frames',
      `${plural(good, 'good frame')}${spoilt}, ${dropped} dropped${good === 0 ? '; the output is a spoilt one' : ''}`,
    ]);
  }
  return rows;
}
