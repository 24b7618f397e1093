/** The signal's timing against the unit's limits, and whether software hears when it goes wrong. */
import { formatHertz } from '../../../base/notation.js';
import { lineClocks, linesPerField, type Signal } from '../../../sensors/bus/signal.js';
import { hdTimeoutClocks, VD_TIMEOUT_LINES } from '../../ceu/sync-view.js';
import type { SetupRule, Verdict } from '../rule.js';

const LEAST_HBLANK = 20;

const pulsesPerField = (signal: Signal): number =>
  linesPerField(signal) + (signal.hd === 'continuous' ? signal.vblank : 0);

/** The flag that says that a sync is missing, if the signal's own pauses raise one, and why they do. */
function timeoutOf(signal: Signal, hdTimeout: number): { flag: 'NHD' | 'NVD'; cause: string } | undefined {
  const [clocks, lines] = [lineClocks(signal), pulsesPerField(signal)];
  const pause = signal.hd === 'valid' ? (signal.vblank + 1) * clocks : 0;
  if (lines >= VD_TIMEOUT_LINES) return { flag: 'NVD', cause: `a frame has ${lines} lines` };
  if (clocks >= hdTimeout) return { flag: 'NHD', cause: `a line lasts ${clocks} clocks` };
  return pause >= hdTimeout
    ? { flag: 'NHD', cause: `HD pauses for ${pause} clocks in vertical blanking` }
    : undefined;
}

export const VBP_MASKED: Verdict = {
  at: 'VBPIE',
  problem:
    'the VBP interrupt is off. A bad frame raises VBP and no CPE, so no interrupt comes and capture stops for good. On VBP, write CPKIL, wait for CPTON and CPKIL to clear, and start again.',
  change: { VBPIE: 1 },
};

const VBP_UNHEARD: Verdict = {
  ...VBP_MASKED,
  problem:
    'the VBP interrupt is off, so software is not told of a bad frame. Continuous capture goes on with the next.',
  severity: 'note',
};

export const TIMING_RULES: readonly SetupRule[] = [
  {
    id: 'sync-period',
    judge({ field, signal, isStream }) {
      const [clocks, lines] = [lineClocks(signal), pulsesPerField(signal)];
      const [across, down] = [![0, clocks].includes(field('HCYL')), ![0, lines].includes(field('VCYL'))];
      if (isStream || !(across || down)) return;
      const raises = [...(across ? ['IGHS' as const] : []), ...(down ? ['IGVS' as const] : [])];
      const heard = raises.filter((flag) => field(`${flag}IE`));
      const wrong = `the unit is told to expect ${field('HCYL')} clocks a line and ${field('VCYL')} lines a frame. With blanking the signal has ${clocks} and ${lines}`;
      const effect =
        heard.length > 0
          ? `the handler gets ${heard.join(' and ')} in every frame. No data is lost.`
          : `every frame raises ${raises.join(' and ')}. That does no harm: no data is lost, and the interrupt is off.`;
      return {
        at: across ? 'HCYL' : 'VCYL',
        problem: `${wrong}, so ${effect}`,
        change: { HCYL: 0, VCYL: 0 },
        otherwise: { IGHSIE: 0, IGVSIE: 0 },
        severity: heard.length > 0 ? 'warning' : 'note',
        raises,
      };
    },
  },
  {
    id: 'pixel-clock',
    judge({ signal: { pixelClock }, chip }) {
      const most = chip.mostPixelClock ?? chip.unitClock;
      if (pixelClock <= most) return;
      const assumed = chip.mostPixelClock
        ? ''
        : ` That is the unit's own clock, ${chip.hasManual ? 'at its fastest' : 'as assumed here'}.`;
      return {
        at: null,
        problem: `The pixel clock is ${formatHertz(pixelClock)}, but ${chip.id} takes at most ${formatHertz(most)}.${assumed}`,
      };
    },
  },
  {
    id: 'line-blanking',
    judge({ signal: { hblank }, isStream }) {
      if (isStream || hblank >= LEAST_HBLANK) return;
      return {
        at: null,
        problem: `The sensor leaves ${hblank} clocks after each line, but the unit needs ${LEAST_HBLANK}.`,
      };
    },
  },
  {
    id: 'sync-timeout',
    judge({ signal, isStream, field, registers }) {
      const { flag, cause } = (!isStream && timeoutOf(signal, hdTimeoutClocks(registers))) || {};
      if (!flag) return;
      const raises = flag === 'NVD' ? (['NHD', 'NVD'] as const) : [flag];
      if (!field(`${flag}IE`))
        return {
          at: null,
          problem: `The unit raises ${flag}, because ${cause}. That does no harm while its interrupt is off.`,
          raises,
        };
      const problem = `the ${flag} interrupt is on and ${cause}, so the handler will get ${flag} in every frame. The picture is whole: the handler must not take ${flag} for an error.`;
      return { at: `${flag}IE`, problem, change: { [`${flag}IE`]: 0 }, raises };
    },
  },
];

export const INTERRUPT_RULES: readonly SetupRule[] = [
  {
    id: 'errors-masked',
    judge({ field, isStream }) {
      if (!field('CPEIE')) return;
      // Continuous capture goes on with the next frame.
      const masked = field('CTNCP') ? VBP_UNHEARD : VBP_MASKED;
      if (!isStream) return field('VBPIE') ? undefined : masked;
      if (!field('FWE') || field('FWFIE')) return;
      return {
        at: 'FWFIE',
        problem: 'the FWF interrupt is off, so a frame that the firewall cuts off passes for a whole one.',
        change: { FWFIE: 1 },
      };
    },
  },
];
