/** Findings from error flags and failed captures. One that a set-up fault explains is listed as its consequence. */

import { formatByteRate } from '../../base/notation.js';
import type { RuleId } from '../../base/rules/catalogue.js';
import { bytesPerClock, linesPerField } from '../../sensors/bus/signal.js';
import type { CaptureEnd, CaptureStart, Obstacle } from '../ceu/observer.js';
import { FIELD } from '../ceu/registers/fields.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { Violation } from './diagnosis.js';

const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  clip: 'the clip is empty or larger than the picture',
  'short line': 'a line was shorter than the window',
  'short frame': 'the frame was shorter than the window',
  overflow: 'the overflow hid the end of the frame',
  'slow memory': 'the write buffer had not emptied. Lengthen the vertical blanking, or use faster memory',
};

export function unfinished({ obstacle = 'short frame' }: CaptureEnd): Violation {
  const problem = `The next frame began before the capture had ended (VBP), because ${OBSTACLES[obstacle]}.`;
  const rule = obstacle === 'slow memory' ? 'memory-too-slow' : 'frame-not-ended';
  return { rule, at: null, problem, ...(obstacle !== 'slow memory' && { reports: 'VBP' }) };
}

/** Data enable fetch has no size to hold a frame against, so it ends a broken one with CPE like any other. */
export function cutShort({
  settings,
  frame: { signal, waveform },
  bytesStored,
}: CaptureEnd): Violation | undefined {
  if (settings.mode !== 'data enable fetch' || waveform.regular) return undefined;
  const { rows, pulses, dataStart } = waveform;
  const pulsed = pulses.filter(({ start }) => start >= dataStart).length;
  if (rows.length === linesPerField(signal) && pulsed === rows.filter(({ clocks }) => clocks > 0).length)
    return undefined;
  const problem = `Lines of the frame were lost, and only ${bytesStored} bytes stored. Data enable fetch raises CPE all the same, so check CDSSR or the data itself.`;
  return { rule: 'stream-cut-short', at: null, problem };
}

export function raggedEnd({ settings, bytesStored }: CaptureEnd): Violation | undefined {
  const spare = bytesStored % 4;
  if (settings.mode !== 'data enable fetch' || spare === 0) return undefined;
  const problem = `The camera sent ${bytesStored} bytes, and data enable fetch needs a multiple of 4. What becomes of the last ${spare > 1 ? spare : 'one'} is not documented: have the sensor pad its stream.`;
  return { rule: 'stream-not-multiple-of-4', at: null, problem };
}

const RULE_OF_FLAG = new Map<EventFlag, RuleId>([
  ['CDTOF', 'memory-too-slow'],
  ['FWF', 'firewall-hit'],
  ...(['IGHS', 'IGVS', 'NHD', 'NVD'] as const).map((flag) => [flag, 'irregular-sync'] as const),
]);

export function flagRaised(flag: EventFlag, { frame: { signal } }: CaptureStart): Violation | undefined {
  const rule = RULE_OF_FLAG.get(flag);
  if (!rule) return undefined;
  if (flag !== 'CDTOF')
    return { rule, at: null, problem: `${FIELD[flag].meaning} (${flag}).`, reports: flag };
  const rate = formatByteRate(signal.pixelClock * bytesPerClock(signal));
  const problem = `The memory is too slow for lines that arrive at ${rate}, so the write buffer overflowed (CDTOF) and the frame is lost. Lower the pixel clock, or use faster memory.`;
  return { rule, at: null, problem, reports: flag, raises: ['CDTOF', 'VBP'] };
}
