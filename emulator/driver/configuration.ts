/** A negotiated set-up, and the two ways it is told: as V4L2 structures and as register values. */
import { type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';
import { alignDown, alignUp, clamp, type Rect, type Size, sizeOf } from '../../pipeline/geometry.js';
import { COMPONENT_ORDERS } from '../../pipeline/jobs.js';
import { UNITY } from '../../pipeline/scale.js';
import { bytesPerClock, fieldsPerFrame, type Signal } from '../../sensors/bus/signal.js';
import type { FieldOrder } from '../../sensors/sensor.js';
import { pack, type RegisterName } from '../ceu/registers/fields.js';
import { FIREWALL_STEP, MODES } from '../ceu/settings.js';
import type { Geometry } from './negotiation/window.js';
import type { Offer } from './offers.js';

export interface Configuration extends Geometry {
  readonly offer: Offer;
  readonly signal: Signal;
  readonly stride: number;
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
  /** As hex strings. */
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
): number {
  const least = lineBytes(offer.format, width);
  return offer.format.planar ? alignDown(clamp(asked, least, MOST_CHDW / fields), alignment) : least;
}

export function layoutOf({
  output,
  offer,
  stride,
}: Pick<Configuration, 'output' | 'offer' | 'stride'>): FrameLayout {
  return { ...sizeOf(output), format: offer.format, stride };
}

export function formatOf(
  configuration: Pick<Configuration, 'output' | 'offer' | 'stride'>,
  field: FieldOrder,
): Format {
  const { output, offer, stride } = configuration;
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

function geometryRegisters({ offer, signal, window, scale, output, stride }: Configuration): RegisterValues {
  if (offer.mode === 'data enable fetch') return { CAMOR: 0, CAPWR: 0, CFLCR: 0, CFSZR: 0, CDWDR: 0 };
  const fields = fieldsPerFrame(signal);
  const clocks = (pixels: number): number => (pixels * offer.code.encoding.bytes) / bytesPerClock(signal);
  const clip = offer.format.planar ? output.width : alignUp(lineBytes(offer.format, output.width) / 2, 4);
  return {
    CAMOR: pack('CAMOR', { HOFST: signal.lead + clocks(window.left), VOFST: window.top / fields }),
    CAPWR: pack('CAPWR', { HWDTH: clocks(window.width), VWDTH: window.height / fields }),
    CFLCR: pack('CFLCR', {
      HMANT: Math.floor(scale.width / UNITY),
      HFRAC: scale.width % UNITY,
      VMANT: Math.floor(scale.height / UNITY),
      VFRAC: scale.height % UNITY,
    }),
    CFSZR: pack('CFSZR', { HFCLP: clip, VFCLP: output.height / fields }),
    CDWDR: pack('CDWDR', { CHDW: stride * fields }),
  };
}

export function registersFor(configuration: Configuration): RegisterValues {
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
export function addressesFor(configuration: Configuration, address: number): RegisterValues {
  const { offer, signal, stride, output } = configuration;
  const values: RegisterValues = { CDAYR: address };
  if (signal.fields) values.CDBYR = address + stride;
  if (offer.format.planar) {
    values.CDACR = address + stride * output.height;
    if (signal.fields) values.CDBCR = values.CDACR + stride;
  }
  if (offer.mode === 'data enable fetch') {
    const end = address + formatOf(configuration, 'NONE').sizeimage;
    values.CFWCR = pack('CFWCR', { FWE: 1, FWV: end / FIREWALL_STEP - 1 });
  }
  return values;
}
