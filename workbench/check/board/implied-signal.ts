/** The signal that a set of registers was most likely written for. */

import { ramAt } from '../../../emulator/ceu/memory-maps.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import {
  type CeuSettings,
  heedsFields,
  readSettings,
  takesBothFields,
} from '../../../emulator/ceu/settings.js';
import { PAIRS_EXCHANGED, withPairsExchanged } from '../../../emulator/validator/byte-order.js';
import { frameBytes } from '../../../emulator/validator/footprint.js';
import { clipVouchesFor, exchangedWindows } from '../../../emulator/validator/rules/slips.js';
import { type Circumstances, type Setup, setupOf } from '../../../emulator/validator/setup.js';
import { BUS_CODES, type BusCode, busCode, type PixelFormat } from '../../../pipeline/formats.js';
import { type Axis, alignUp, clamp, type Size } from '../../../pipeline/geometry.js';
import { COMPONENT_ORDERS } from '../../../pipeline/jobs.js';
import { UNITY } from '../../../pipeline/scale.js';
import {
  completeSignal,
  HD_TIMEOUT_CLOCKS,
  LARGEST_FRAME,
  type Signal,
  type Wiring,
} from '../../../sensors/bus/signal.js';

export type SignalContext = Pick<Circumstances, 'chip' | 'expect' | 'buffers'>;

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
  { mode, order, swap, bytesPerClock }: CeuSettings,
  expect: PixelFormat | undefined,
): BusCode {
  const fromYcbcr = !expect || expect.planar || expect.fourcc === 'GREY' || expect.encoding.kind === 'ycbcr';
  if (mode === 'image capture' && fromYcbcr) {
    const index = COMPONENT_ORDERS.indexOf(order) ^ Number(expect?.planar === true && expect.redFirst);
    return busCode(COMPONENT_ORDERS[index] ?? order);
  }
  // Swapped pairs of bytes suggest RGB565 sent high byte first, and rule out JPEG.
  if (!expect && mode === 'data enable fetch')
    return busCode(swap === PAIRS_EXCHANGED ? 'RGB565_BE' : 'JPEG');
  if (!expect || expect.planar) return busCode('YUYV');
  const codes = BUS_CODES.filter(({ fourcc }) => fourcc === expect.fourcc);
  const stored = codes.find(({ busWidth }) => busWidth === 8 * bytesPerClock) ?? busCode(expect.fourcc);
  return (swap === PAIRS_EXCHANGED && withPairsExchanged(stored)) || stored;
}

/** Where no register gives a size, as in data enable fetch, it is the largest usual one that there is room for. */
function usualSize({ firewall, addresses, buffers, chip }: Setup, { encoding }: BusCode): Size {
  const start = addresses[0].luma;
  const ram = ramAt(chip, start);
  const ends = [
    firewall + 1,
    ...(ram ? [ram.address + ram.length] : []),
    ...buffers.slice(0, 1).map(({ length }) => start + length),
  ];
  const room = Math.min(...ends) - start;
  const bytes = encoding.kind === 'jpeg' ? JPEG_BYTES_PER_PIXEL : encoding.bytes;
  return USUAL_SIZES.find(({ width, height }) => width * height * bytes <= room) ?? SMALLEST;
}

/** The window that the registers were written for: CAPWR itself, unless the others agree against it. */
function windowMeant(setup: Setup): Size {
  const { window, scale, stride, bytesPerClock, isImage, field } = setup;
  const exchanged = exchangedWindows(window, 2 / bytesPerClock).find((size) => clipVouchesFor(setup, size));
  if (exchanged) return exchanged;

  const unscaled = (length: number, ratio: number): number =>
    ratio === 0 ? length : alignUp((length * ratio) / UNITY, 4);
  const fed = {
    width: (2 * unscaled(field('HFCLP'), scale.width)) / bytesPerClock,
    height: unscaled(field('VFCLP'), scale.height),
  };
  const line = field('HFCLP') * (isImage ? 1 : 2);
  // If HWDTH is half of what the clip and the stride agree on, it was written in pixels.
  const inPixels = stride >= line && fed.width === 2 * window.width;
  const frames = [
    field('CACR') - field('CAYR'),
    ...(isImage ? [] : setup.buffers.map(({ length }) => length)),
  ];
  const layoutAgrees =
    (stride > 0 && frames.includes(stride * field('VFCLP'))) || field('VCYL') === field('VFCLP');
  const outvoted = (axis: Axis, agreed: boolean): number =>
    window[axis] === 0 || (agreed && scale[axis] === 0 && fed[axis] > window[axis])
      ? fed[axis]
      : window[axis];
  const width = inPixels ? fed.width : outvoted('width', stride === line);
  // If nothing else decides the height and CAPWR's width is wrong, distrust its height too.
  return { width, height: outvoted('height', layoutAgrees || width !== window.width) };
}

function windowSize(setup: Setup, code: BusCode): Size {
  const { width, height } = windowMeant(setup);
  const usual = usualSize(setup, code);
  return {
    width: alignUp((width * setup.bytesPerClock) / code.encoding.bytes, 2) || usual.width,
    height: setup.offset.height + (Math.ceil(height) || usual.height),
  };
}

/** Whether only IFS suggests two fields: the second has no address, and no room in the buffer. */
function lacksSecondField(setup: Setup): boolean {
  const { registers, buffers, field } = setup;
  const room = buffers.reduce((sum, { length }) => sum + length, 0);
  return (
    takesBothFields(registers) &&
    field('CAYR') !== 0 &&
    field('CBYR') === 0 &&
    room > 0 &&
    room < frameBytes(setup)
  );
}

export function impliedSignal(registers: RegisterSet, context: SignalContext): Signal {
  const code = impliedCode(readSettings(registers), context.expect);
  const settings = setupOf(registers, {
    ...context,
    signal: completeSignal(VGA, code),
    streamBytes: undefined,
  });
  const { isStream } = settings;
  const field = isStream ? usualSize(settings, code) : windowSize(settings, code);
  const interlaced = heedsFields(registers) && code.encoding.kind !== 'jpeg' && !lacksSecondField(settings);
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
    ...(!isStream && hblank >= LEAST_HBLANK && registers.field('HCYL') < HD_TIMEOUT_CLOCKS && { hblank }),
    ...(!isStream && vblank > 0 && { vblank, hd: 'continuous' }),
  };
  return completeSignal(size, code, wiring);
}
