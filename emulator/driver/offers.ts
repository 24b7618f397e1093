import {
  type BusCode,
  busCode,
  type PixelFormat,
  PLANAR_FORMATS,
  pixelFormat,
} from '../../pipeline/formats.js';
import type { Sensor } from '../../sensors/sensor.js';
import type { Chip } from '../ceu/chips.js';
import type { Mode } from '../ceu/settings.js';

/** A pixel format that the driver offers, and how it gets it. */
export interface Offer {
  readonly format: PixelFormat;
  readonly code: BusCode;
  readonly mode: Mode;
}

/**
 * The first YCbCr code serves the four planar formats, which are listed just ahead of it. Every code is also
 * passed through as it is. The first code for a format wins.
 */
export function listOffers(sensor: Sensor, chip: Chip): Offer[] {
  const offers = sensor.codes.map(busCode).flatMap((code): Offer[] => {
    const { kind } = code.encoding;
    const wide = code.busWidth === 16 || sensor.wiring.busWidth === 16;
    if (!code.fourcc || (wide && !chip.wideBus) || (kind === 'jpeg' && !chip.dataEnableFetch)) return [];
    const planar = kind === 'ycbcr' ? PLANAR_FORMATS : [];
    return [
      ...planar.map((format): Offer => ({ format, code, mode: 'image capture' })),
      {
        format: pixelFormat(code.fourcc),
        code,
        mode: kind === 'jpeg' ? 'data enable fetch' : 'data synchronous fetch',
      },
    ];
  });
  return offers.filter((offer, index) => offers.findIndex(({ format }) => format === offer.format) === index);
}
