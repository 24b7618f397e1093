/** A negotiated set-up, in its two forms: as V4L2 structures and as register values. */
import { type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';
import { alignDown, alignUp, clamp, type Rect, type Size, sizeOf } from '../../pipeline/geometry.js';
import { COMPONENT_ORDERS } from '../../pipeline/jobs.js';
import { fieldsPerFrame, type Signal } from '../../sensors/bus/signal.js';
import type { FieldOrder } from '../../sensors/sensor.js';
import { pack, type RegisterName } from '../ceu/registers/fields.js';
import { FIREWALL_STEP, MODES } from '../ceu/settings.js';
import type { AgreedGeometry } from './negotiation/negotiator.js';
import type { Offer } from './offers.js';

export interface DriverConfiguration extends AgreedGeometry {
  readonly offer: Offer;
  readonly signal: Signal;
  readonly stride: number;
  readonly field: FieldOrder;
}

/** V4L2's `v4l2_pix_format`. */
export interface Format extends Size {
  readonly pixelformat: string;
  readonly field: FieldOrder;
  readonly bytesperline: number;
  readonly sizeimage: number;
  readonly colorspace: 'SMPTE170M' | 'SRGB' | 'RAW' | 'JPEG';
}

export type RegisterValues = Partial<Record<RegisterName, number>>;

/** Everything that can be asked of the driver and the sensor, and the registers as last written. */
export interface DriverState {
  readonly crop: Rect;
  readonly format: Format;
  readonly sensorCrop: Rect;
  readonly sensorFormat: Size & { readonly code: string };
  /** As hex strings. CLFCR is among them when sharpness is 0. */
  readonly registers: Readonly<Record<string, string>>;
}

const MOST_CHDW = 8188;
const LARGEST_BURST = 3;
/** Room for the headers of a JPEG file, however small its picture. */
const JPEG_HEADROOM = 1024;
const COLORSPACES = { ycbcr: 'SMPTE170M', rgb: 'SRGB', grey: 'SRGB', bayer: 'RAW', jpeg: 'JPEG' } as const;

/** Only image capture can pad its lines. Woven fields double CHDW, which halves the most that it can be. */
export function strideFor(
  offer: Offer,
  width: number,
  asked: number,
  alignment: number,
  fields: number,
): { readonly stride: number; readonly limit: string } {
  const least = lineBytes(offer.format, width);
  if (!offer.format.planar) return { stride: least, limit: 'the CEU stores fetched data with no padding' };
  const most = MOST_CHDW / fields;
  const stride = alignDown(clamp(asked, least, most), alignment);
  if (asked < least) return { stride, limit: `a line has ${least} bytes` };
  return { stride, limit: asked > most ? 'CDWDR holds no more' : `it goes in steps of ${alignment} bytes` };
}

export function layoutOf({ output, offer, stride, signal }: DriverConfiguration): FrameLayout {
  return { ...sizeOf(output), format: offer.format, stride, range: signal.range };
}

export function formatOf(configuration: DriverConfiguration): Format {
  const { output, offer, stride, field } = configuration;
  const isStream = offer.mode === 'data enable fetch';
  const bytes = frameBytes(layoutOf(configuration));
  return {
    ...sizeOf(output),
    pixelformat: offer.format.fourcc,
    field,
    bytesperline: isStream ? 0 : stride,
    sizeimage: isStream ? alignUp(bytes + JPEG_HEADROOM, FIREWALL_STEP) : bytes,
    colorspace: COLORSPACES[offer.code.encoding.kind],
  };
}

/** The C plane always gets what the unit takes for Cb first, so for NV21 and NV61 it is told the opposite order. */
function componentOrder({ format, code: { encoding } }: Offer): number {
  if (!format.planar || encoding.kind !== 'ycbcr') return 0;
  return COMPONENT_ORDERS.indexOf(encoding.order) ^ Number(format.redFirst);
}

/** The registers that a crop can change. */
export function geometryRegisters({ offer, signal, stride, registers }: DriverConfiguration): RegisterValues {
  const lineStep = offer.mode === 'data enable fetch' ? 0 : stride * fieldsPerFrame(signal);
  return { ...registers, CDWDR: pack('CDWDR', { CHDW: lineStep }) };
}

export function registersFor(configuration: DriverConfiguration): RegisterValues {
  const { offer, signal } = configuration;
  const { format } = offer;
  return {
    CAMCR: pack('CAMCR', {
      JPG: MODES.indexOf(offer.mode),
      DTARY: componentOrder(offer),
      DTIF: signal.busWidth === 16,
      HDPOL: signal.hsync === 'low',
      VDPOL: signal.vsync === 'low',
    }),
    CAPCR: pack('CAPCR', { MTCM: LARGEST_BURST }),
    CAIFR: signal.fields ? pack('CAIFR', { IFS: 1, FCI: signal.fields === 'TB' ? 1 : 2 }) : 0,
    ...geometryRegisters(configuration),
    CDOCR: pack('CDOCR', { COBS: 1, COWS: 1, COLS: 1, CDS: !(format.planar && format.halveChroma) }),
  };
}

/** Where a capture into the buffer at `address` goes. Fields are woven with the top one on the first line. */
export function addressesFor(configuration: DriverConfiguration, address: number): RegisterValues {
  const { offer, signal, stride, output } = configuration;
  const values: RegisterValues = { CDAYR: address };
  if (signal.fields) values.CDBYR = address + stride;
  if (offer.format.planar) {
    values.CDACR = address + stride * output.height;
    if (signal.fields) values.CDBCR = values.CDACR + stride;
  }
  if (offer.mode === 'data enable fetch') {
    const end = address + formatOf(configuration).sizeimage;
    values.CFWCR = pack('CFWCR', { FWE: 1, FWV: end / FIREWALL_STEP - 1 });
  }
  return values;
}
