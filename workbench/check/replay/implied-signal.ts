/** The signal that a set of registers was most likely written for. */

import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { heedsFields, readSettings, type Settings } from '../../../emulator/ceu/settings.js';
import { PAIRS_EXCHANGED, withPairsExchanged } from '../../../emulator/validator/byte-order.js';
import type { Intent } from '../../../emulator/validator/setup.js';
import { BUS_CODES, type BusCode, busCode, type PixelFormat } from '../../../pipeline/formats.js';
import { alignUp, clamp, type Size } from '../../../pipeline/geometry.js';
import { COMPONENT_ORDERS } from '../../../pipeline/jobs.js';
import { completeSignal, LARGEST_FRAME, type Signal, type Wiring } from '../../../sensors/bus/signal.js';

const VGA = { width: 640, height: 480 };
const SMALLEST = { width: 16, height: 12 };
const USUAL_SIZES = [
  VGA,
  { width: 320, height: 240 },
  { width: 160, height: 120 },
  { width: 128, height: 96 },
];
/** Generous, so that an assumed frame is not what overruns the buffer. */
const JPEG_BYTES_PER_PIXEL = 0.75;
const LEAST_HBLANK = 20;

function impliedCode(
  { mode, order, swap, bytesPerClock }: Settings,
  expect: PixelFormat | undefined,
): BusCode {
  const fromYcbcr = !expect || expect.planar || expect.fourcc === 'GREY' || expect.encoding.kind === 'ycbcr';
  if (mode === 'image capture' && fromYcbcr) {
    const index = COMPONENT_ORDERS.indexOf(order) ^ Number(expect?.planar === true && expect.redFirst);
    return busCode(COMPONENT_ORDERS[index] ?? order);
  }
  if (!expect || expect.planar) return busCode(mode === 'data enable fetch' && !expect ? 'JPEG' : 'YUYV');
  const codes = BUS_CODES.filter(({ fourcc }) => fourcc === expect.fourcc);
  const stored = codes.find(({ busWidth }) => busWidth === 8 * bytesPerClock) ?? busCode(expect.fourcc);
  return (swap === PAIRS_EXCHANGED && withPairsExchanged(stored)) || stored;
}

/** Data enable fetch says nothing of the size, so it is the largest usual one that there is room for. */
function streamSize({ firewall, addresses }: Settings, { encoding }: BusCode, { buffers }: Intent): Size {
  const room = Math.min(firewall + 1 - addresses[0].luma, buffers[0]?.length ?? Number.POSITIVE_INFINITY);
  const bytes = encoding.kind === 'jpeg' ? JPEG_BYTES_PER_PIXEL : encoding.bytes;
  return USUAL_SIZES.find(({ width, height }) => width * height * bytes <= room) ?? SMALLEST;
}

function windowSize(registers: RegisterSet, settings: Settings, code: BusCode): Size {
  const { window, offset, scale, stride, bytesPerClock, mode } = settings;
  const clipBytes = 2 * registers.field('HFCLP');
  const lineBytes = window.width * bytesPerClock;
  // Half of what the clip and the stride agree on is HWDTH written in pixels.
  const inPixels =
    scale.width === 0 &&
    clipBytes === 2 * lineBytes &&
    stride >= (mode === 'image capture' ? lineBytes : clipBytes);
  const bytes = inPixels || lineBytes === 0 ? clipBytes : lineBytes;
  return {
    width: alignUp(bytes / code.encoding.bytes, 2) || VGA.width,
    height: offset.height + (window.height || registers.field('VFCLP') || VGA.height),
  };
}

export function impliedSignal(registers: RegisterSet, intent: Intent): Signal {
  const settings = readSettings(registers);
  const isStream = settings.mode === 'data enable fetch';
  const code = impliedCode(settings, intent.expect);
  const field = isStream ? streamSize(settings, code, intent) : windowSize(registers, settings, code);
  const interlaced = heedsFields(registers) && code.encoding.kind !== 'jpeg';
  const size = {
    width: clamp(field.width, 2, LARGEST_FRAME.width),
    height: clamp(field.height * (interlaced ? 2 : 1), 2, LARGEST_FRAME.height),
  };
  const lead = isStream ? 0 : settings.offset.width;
  const hblank = registers.field('HCYL') - lead - (size.width * code.encoding.bytes) / settings.bytesPerClock;
  const vblank = registers.field('VCYL') - field.height;
  const bottomFirst = (registers.field('FCI') === 2) !== (registers.field('FLDPOL') === 1);
  const wiring: Wiring = {
    lead,
    busWidth: settings.bytesPerClock === 2 ? 16 : 8,
    hsync: registers.field('HDPOL') ? 'low' : 'high',
    vsync: registers.field('VDPOL') && !isStream ? 'low' : 'high',
    ...(interlaced && { fields: bottomFirst ? 'BT' : 'TB' }),
    ...(!isStream && hblank >= LEAST_HBLANK && { hblank }),
    ...(!isStream && vblank > 0 && { vblank, hd: 'continuous' }),
  };
  return completeSignal(size, code, wiring);
}
