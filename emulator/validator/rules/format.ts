/** Whether the bytes in memory spell the format that the application reads. */
import { BUS_CODES, type PixelFormat } from '../../../pipeline/formats.js';
import { COMPONENT_ORDERS } from '../../../pipeline/jobs.js';
import { takesBothFields } from '../../ceu/settings.js';
import { PAIRS_EXCHANGED, SWAP_EFFECTS, spelling, swapFields, withPairsExchanged } from '../byte-order.js';
import { collision, isWoven } from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { effective, firstField, type Setup, withChange } from '../setup.js';
import { modeNeeded } from './interface.js';

/** The bytes of each line's data that come before the window. */
const skippedBytes = ({ isStream, offset, signal, bytesPerClock }: Setup): number =>
  isStream ? 0 : Math.max(0, offset.width - signal.lead) * bytesPerClock;

/** The DTARY that gives the expected planes, or Cb before Cr if nothing is expected. */
function orderNeeded(setup: Setup): number {
  const arriving = spelling(setup.signal.code.encoding, skippedBytes(setup));
  const redFirst = setup.expect?.planar && setup.expect.redFirst;
  return (COMPONENT_ORDERS as readonly string[]).indexOf(arriving) ^ Number(redFirst ?? false);
}

/** The swap that gives the expected format, if any does. */
function swapNeeded(setup: Setup): number | undefined {
  const { expect, signal } = setup;
  if (setup.isImage)
    return signal.code.encoding.kind === 'ycbcr' && (!expect || expect.planar || expect.fourcc === 'GREY')
      ? 0
      : undefined;
  if (expect?.planar) return undefined;
  const wanted = spelling((expect ?? signal.code).encoding);
  return [0, PAIRS_EXCHANGED].find(
    (swap) => spelling(signal.code.encoding, skippedBytes(setup), swap) === wanted,
  );
}

const isYcbcrImage = ({ isImage, signal }: Setup): boolean =>
  isImage && signal.code.encoding.kind === 'ycbcr';

const coloursAreRight = (setup: Setup): boolean =>
  setup.isImage ? orderNeeded(setup) === setup.field('DTARY') : swapNeeded(setup) === setup.swap;

/** RGB565_LE says more than RGBP. */
export const nameOf = ({ fourcc }: PixelFormat): string =>
  BUS_CODES.find((code) => code.fourcc === fourcc)?.shortName ?? fourcc.trim();

function planarName({ halveChroma }: Setup, redFirst: boolean): string {
  if (halveChroma) return redFirst ? 'NV21' : 'NV12';
  return redFirst ? 'NV61' : 'NV16';
}

export const FORMAT_RULES: readonly SetupRule[] = [
  {
    id: 'offset-splits-pixel',
    judge(setup) {
      const { encoding } = setup.signal.code;
      const spare = skippedBytes(setup) % (encoding.kind === 'ycbcr' ? 4 : encoding.bytes);
      if (spare === 0 || coloursAreRight(setup)) return;
      const change = { HOFST: setup.offset.width - spare / setup.bytesPerClock };
      if (!coloursAreRight(withChange(setup, change)) && encoding.kind === 'ycbcr') return;
      const exchanged = spare === 2 ? 'Cb and Cr are exchanged' : 'luma and chroma are exchanged';
      const effect = encoding.kind === 'ycbcr' ? exchanged : 'each stored pixel is made of two';
      return {
        at: 'HOFST',
        problem: `the window starts ${spare} byte${spare > 1 ? 's' : ''} out of step with the pixels, so ${effect}.`,
        change,
      };
    },
  },
  {
    id: 'format-unreachable',
    atSensor: 'code',
    judge(setup) {
      const { expect, signal } = setup;
      if (!expect || modeNeeded(setup) || swapNeeded(setup) !== undefined) return;
      // A window that starts in mid-pixel is at fault, and not the format.
      if (swapNeeded(withChange(setup, { HOFST: signal.lead })) !== undefined) return;
      const other = withPairsExchanged(signal.code);
      const planes = signal.code.encoding.kind === 'ycbcr' ? ', or planes by image capture' : '';
      const choices = `${signal.code.shortName}${other ? `, ${other.shortName} with CDOCR.COBS clear` : ''}${planes}`;
      const problem = `The sensor sends ${signal.code.shortName}, and no register turns that into ${nameOf(expect)}. The unit can store ${choices}. Change what the sensor sends, or what the application reads.`;
      return { at: null, problem };
    },
  },
  {
    id: 'component-order',
    atSensor: 'code',
    judge(setup) {
      if (!isYcbcrImage(setup) || coloursAreRight(setup)) return;
      const { order, signal, expect } = setup;
      const DTARY = orderNeeded(setup);
      const arriving = spelling(signal.code.encoding, skippedBytes(setup));
      const source = arriving === signal.code.shortName ? 'the sensor sends' : 'the window starts at';
      const wrong = `DTARY says ${order} and ${source} ${arriving}`;
      if (order.indexOf('Y') !== COMPONENT_ORDERS[DTARY]?.indexOf('Y')) {
        const problem = `${wrong}, so luma and chroma are exchanged: the picture is green and magenta.`;
        return { at: 'DTARY', problem, change: { DTARY } };
      }
      if (expect && !expect.planar) return;
      const holds = `${wrong}, so memory holds ${planarName(setup, !expect?.redFirst)}`;
      const problem = `${holds}. Read as ${planarName(setup, expect?.redFirst ?? false)}, red and blue are exchanged.`;
      return { at: 'DTARY', problem, change: { DTARY }, severity: expect ? 'error' : 'note' };
    },
  },
  {
    id: 'byte-order',
    atSensor: 'code',
    judge(setup) {
      const { swap, expect, signal } = setup;
      const needed = expect ? swapNeeded(setup) : 0;
      if (needed === undefined || needed === swap) return;
      const change = effective(setup, { ...swapFields(needed), ...(!setup.isImage && { CDS: 1 }) });
      const at = firstField(change) ?? 'CDOCR';
      const other = swap === PAIRS_EXCHANGED && !setup.isImage ? withPairsExchanged(signal.code) : undefined;
      const holds = swap === 0 ? signal.code : other;
      const result = holds ? `memory holds ${holds.shortName}` : 'the pixels are scrambled';
      const problem = `${SWAP_EFFECTS[swap]}, so ${result}${expect && holds ? `, not ${nameOf(expect)}` : ''}.`;
      if (expect) return { at, problem, change };
      return { at, problem, change, severity: other ? 'note' : 'warning' };
    },
  },
  {
    id: 'chroma-sampling',
    judge({ isImage, expect, halveChroma }) {
      if (!isImage || !expect?.planar || expect.halveChroma === halveChroma) return;
      const problem = halveChroma
        ? `CDS stores 4:2:0, so half of the chroma plane of ${expect.fourcc} stays unwritten and the colours sit too high.`
        : `CDS stores 4:2:2, twice the chroma of ${expect.fourcc}, so the colours are stretched down the picture.`;
      return { at: 'CDS', problem, change: { CDS: Number(halveChroma) } };
    },
  },
  {
    id: 'fields-exchanged',
    judge(setup) {
      const { field, signal } = setup;
      const bottomFirst = field('CBYR') < field('CAYR');
      if (!signal.fields || !isWoven(setup) || field('CBYR') === field('CAYR')) return;
      // If the planes overlap too, the real fault is a wrong address.
      if (bottomFirst === (field('FLDPOL') === 1) || (bottomFirst && collision(setup))) return;
      const effect = 'so each pair of lines is exchanged and edges look ragged';
      if (!bottomFirst) {
        return {
          at: 'FLDPOL',
          problem: `FLDPOL takes the top field for the bottom one, ${effect}.`,
          change: { FLDPOL: 0 },
        };
      }
      // Linux lays out every bottom-field-first signal like this, so it may suit a decoder's idea of FLD.
      const asLinux = signal.fields === 'BT';
      return {
        at: 'CAYR',
        problem: `the top field goes to the second line and the bottom field (CDBYR) to the first, ${effect}.`,
        change: {
          CAYR: field('CBYR'),
          CBYR: field('CAYR'),
          ...(setup.isImage && field('CBCR') < field('CACR') && { CACR: field('CBCR'), CBCR: field('CACR') }),
        },
        severity: asLinux ? 'warning' : 'error',
      };
    },
  },
  {
    id: 'field-order',
    judge({ registers, field, signal }) {
      if (!signal.fields || !takesBothFields(registers)) return;
      const [first, second] = signal.fields === 'TB' ? ['top', 'bottom'] : ['bottom', 'top'];
      const FCI = (signal.fields === 'TB') === (field('FLDPOL') === 0) ? 1 : 2;
      if (field('FCI') === FCI) return;
      const either = field('FCI') === 0;
      const problem = `the sensor sends the ${first} field first but a capture ${either ? 'may start' : 'starts'} on the ${second}, which pairs fields of two frames and combs whatever moves.`;
      return { at: 'FCI', problem, change: { FCI }, severity: either ? 'note' : 'warning' };
    },
  },
];

const IMAGE_ONLY = [
  { at: 'CFLCR', what: 'scaling', change: { HMANT: 0, HFRAC: 0, VMANT: 0, VFRAC: 0 } },
  { at: 'LPF', what: 'the low-pass filter', change: { LPF: 0 } },
  { at: 'DTARY', what: 'DTARY', change: { DTARY: 0 } },
  { at: 'CDS', what: '4:2:0 (CDS = 0)', change: { CDS: 1 } },
] as const;

export const FEATURE_RULES: readonly SetupRule[] = [
  {
    id: 'image-setting-in-fetch',
    judge(setup) {
      const used = IMAGE_ONLY.find(({ change }) => firstField(effective(setup, change)));
      if (setup.isImage || !used) return;
      const problem = `${used.what} works only in image capture. In ${setup.mode} the manual forbids it, and the emulator ignores it.`;
      // An ignored scale or filter changes the picture that the user expects, so it is more than a note.
      const missed = used.at === 'CFLCR' || used.at === 'LPF';
      return { at: used.at, problem, change: used.change, severity: missed ? 'warning' : 'note' };
    },
  },
  {
    id: 'continuous-fetch',
    judge({ isImage, field, mode }) {
      if (isImage || !field('CTNCP')) return;
      const problem = `the manual does not allow continuous capture in ${mode}, though a shipping RZ/A library uses it.`;
      return { at: 'CTNCP', problem, change: { CTNCP: 0 } };
    },
  },
  {
    id: 'low-pass-on',
    judge({ lowPass }) {
      if (!lowPass) return;
      return {
        at: 'LPF',
        problem: 'the low-pass filter softens the picture and moves it a pixel right.',
        change: { LPF: 0 },
      };
    },
  },
];
