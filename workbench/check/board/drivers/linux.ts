/** What Linux's renesas-ceu driver writes for a format. Of the devicetree it heeds only the polarities. */
import { eventMask, FIELD, pack } from '../../../../emulator/ceu/registers/fields.js';
import type { BusCode, PixelFormat } from '../../../../pipeline/formats.js';
import { MODE, type Values } from '../../../../readers/fsp/settings.js';
import type { Registers } from './fsp.js';

/** It goes by the place of luma alone, so a sensor that sends V first has its chroma exchanged. */
const orderFor = (sent: BusCode | undefined, redFirst: boolean): number =>
  (sent?.shortName.startsWith('Y') ? 2 : 0) + Number(redFirst);

export function linuxRegisters(
  values: Values,
  format: PixelFormat | undefined,
  sent: BusCode | undefined,
  buffer: number,
): Registers {
  const { x_capture_pixels: width, y_capture_pixels: height } = values;
  const planes = format?.planar ? format : undefined;
  const cut = (value: number, most: number): number => value % (most + 1);
  return {
    CAPCR: pack('CAPCR', { MTCM: 3 }),
    CAMCR: pack('CAMCR', {
      HDPOL: values.hsync_polarity,
      VDPOL: values.vsync_polarity,
      JPG: planes ? MODE.imageCapture : MODE.dataSynchronous,
      DTARY: planes ? orderFor(sent, planes.redFirst) : 0,
    }),
    CAMOR: 0,
    CAPWR: pack('CAPWR', { VWDTH: cut(height, FIELD.VWDTH.most), HWDTH: cut(2 * width, FIELD.HWDTH.most) }),
    CAIFR: 0,
    CRCNTR: 0,
    CFSZR: pack('CFSZR', { VFCLP: cut(height, FIELD.VFCLP.most), HFCLP: cut(width, FIELD.HFCLP.most) }),
    CDWDR: planes ? width : 2 * width,
    CFWCR: 0,
    CDOCR: pack('CDOCR', { COBS: 1, COWS: 1, COLS: 1, CDS: !planes?.halveChroma }),
    CEIER: eventMask('CPE', 'VBP'),
    CDAYR: buffer,
    ...(planes && { CDACR: (buffer + width * height) >>> 0 }),
    CAPSR: pack('CAPSR', { CE: 1 }),
  };
}
