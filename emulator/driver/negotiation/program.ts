/** The register values for a window, a scale and an output. Data enable fetch has none of them. */
import { lineBytes } from '../../../pipeline/formats.js';
import { alignUp, type Rect, type Size } from '../../../pipeline/geometry.js';
import { UNITY } from '../../../pipeline/scale.js';
import { bytesPerClock, fieldsPerFrame, type Signal } from '../../../sensors/bus/signal.js';
import { pack } from '../../ceu/registers/fields.js';
import type { Offer } from '../offers.js';
import type { Ratio } from './ratio.js';

export type CropRegisters = Readonly<Record<'CAMOR' | 'CAPWR', number>>;
export type ScaleRegisters = Readonly<Record<'CFLCR' | 'CFSZR', number>>;

export function cropRegisters(window: Rect, offer: Offer, signal: Signal): CropRegisters {
  if (offer.mode === 'data enable fetch') return { CAMOR: 0, CAPWR: 0 };
  const fields = fieldsPerFrame(signal);
  const clocks = (pixels: number): number => (pixels * offer.code.encoding.bytes) / bytesPerClock(signal);
  // The unit counts lines from the start of a VD pulse, and a continuous HD marks the blank ones too.
  const blankLines = signal.hd === 'continuous' ? signal.vpulse + signal.vback : 0;
  return {
    CAMOR: pack('CAMOR', {
      HOFST: signal.lead + clocks(window.left),
      VOFST: blankLines + window.top / fields,
    }),
    CAPWR: pack('CAPWR', { HWDTH: clocks(window.width), VWDTH: window.height / fields }),
  };
}

export function scaleRegisters(scale: Ratio, output: Size, offer: Offer, signal: Signal): ScaleRegisters {
  if (offer.mode === 'data enable fetch') return { CFLCR: 0, CFSZR: 0 };
  const clip = offer.format.planar ? output.width : alignUp(lineBytes(offer.format, output.width) / 2, 4);
  return {
    CFLCR: pack('CFLCR', {
      HMANT: Math.floor(scale.width / UNITY),
      HFRAC: scale.width % UNITY,
      VMANT: Math.floor(scale.height / UNITY),
      VFRAC: scale.height % UNITY,
    }),
    CFSZR: pack('CFSZR', { HFCLP: clip, VFCLP: output.height / fieldsPerFrame(signal) }),
  };
}
