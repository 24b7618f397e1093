/** What the flags and the failed captures say. A fault of the set-up that accounts for one takes it as an echo. */
import { formatByteRate } from '../../pipeline/notation.js';
import { bytesPerClock } from '../../sensors/bus/signal.js';
import type { CaptureEnd, CaptureStart, Obstacle } from '../ceu/observer.js';
import { FIELD } from '../ceu/registers/fields.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { Breach } from './diagnosis.js';
import { EVENT_RULES } from './rules/observed.js';

const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  clip: 'CFSZR asks for nothing, or for more than there is',
  'short line': 'a line was shorter than the window',
  'short frame': 'the frame was shorter than the window',
  overflow: 'the overflow hid the end of the frame',
  'slow memory': 'the write buffer had not emptied. Lengthen the vertical blanking, or use faster memory',
};

export function unfinished({ obstacle = 'short frame' }: CaptureEnd): Breach {
  const problem = `VBP: the next frame began before the capture had ended, because ${OBSTACLES[obstacle]}.`;
  const rule = obstacle === 'slow memory' ? EVENT_RULES.overflow : EVENT_RULES.unfinished;
  return { rule, at: null, problem, ...(obstacle !== 'slow memory' && { reports: 'VBP' }) };
}

export function flagRaised(flag: EventFlag, { frame: { signal } }: CaptureStart): Breach | undefined {
  const told = {
    at: null,
    problem: `${flag}: ${FIELD[flag].meaning.replace(/^[A-Z]/, (c) => c.toLowerCase())}.`,
    reports: flag,
  };
  switch (flag) {
    case 'CDTOF': {
      const rate = formatByteRate(signal.pixelClock * bytesPerClock(signal));
      const problem = `CDTOF: memory is too slow for lines that arrive at ${rate}, so the write buffer overflowed and the frame is lost. Lower the pixel clock, or use faster memory.`;
      return { ...told, rule: EVENT_RULES.overflow, problem, raises: ['CDTOF', 'VBP'] };
    }
    case 'FWF':
      return { ...told, rule: EVENT_RULES.firewall };
    case 'IGHS':
    case 'IGVS':
    case 'NHD':
    case 'NVD':
      return { ...told, rule: EVENT_RULES.sync };
    default:
      return undefined;
  }
}
