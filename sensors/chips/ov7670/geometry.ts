import { clamp, formatSize, type Rect, type Size, sameRect } from '../../../pipeline/geometry.js';
import type { Geometry } from '../../registers/chip.js';
import { type Field, joined, type Setting } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { checkOnArray } from '../common.js';
import { COM3, COM7, COM14, HSTART, HSTOP, SCALING, TSLB, VSTART, VSTOP, WINDOW } from './registers.js';

export const BOUNDS = { left: 0, top: 0, width: 640, height: 480 };
export const TOTAL = { width: 784, height: 510 };
/** The picture's corner in timing counts, by the width of the full view. The scaler delays it. */
const CORNERS = [
  [640, 158, 10],
  [352, 170, 14],
  [320, 172, 10],
  [176, 456, 14],
  [160, 180, 10],
  [88, 468, 14],
  [80, 210, 12],
  [0, 252, 15],
] as const;
const QVGA_PRESET_CORNER = [320, 168, 12] as const;
const cornerFor = (width: number): (typeof CORNERS)[number] =>
  CORNERS.find(([least]) => width >= least) ?? CORNERS[0];

const usesPreset = (r: Reading): boolean => r.is(COM7.presets) && !r.is(COM14.manual);
export function clockDivider(r: Reading): number {
  if (r.is(COM14.divides)) return 2 ** r.get(COM14.divider);
  return usesPreset(r) ? 2 : 1;
}

/** The size at which the scaler gives the whole array, and whether it zooms to get there. */
function fullView(r: Reading): Size & { readonly zooms: boolean } {
  if (usesPreset(r)) {
    const skip = r.is(COM7.qvga) || r.is(COM7.qcif) ? 2 : 1;
    const zooms = r.is(COM7.cif) || r.is(COM7.qcif);
    return { width: (zooms ? 352 : 640) / skip, height: (zooms ? 288 : 480) / skip, zooms };
  }
  const [skips, zooms] = [r.is(COM3.decimate), r.is(COM3.zoom)];
  const length = (
    whole: number,
    skip: Field,
    zoom: Field,
    { usual, cif }: { usual: number; cif: number },
  ): number => {
    const zoomed = (): number => (r.get(zoom) === usual ? cif : (whole * 32) / clamp(r.get(zoom), 32, 64));
    return (zooms ? zoomed() : whole) / (skips ? 2 ** r.get(skip) : 1);
  };
  return {
    width: length(640, SCALING.skipAcross, SCALING.across, { usual: 0x3a, cif: 352 }),
    height: length(480, SCALING.skipDown, SCALING.down, { usual: 0x35, cif: 288 }),
    zooms,
  };
}

const wrapped = (count: number, total: number): number => ((count % total) + total) % total;

function windowAt(x: number, y: number): Setting[] {
  return [
    [HSTART, x],
    [HSTOP, (x + BOUNDS.width) % TOTAL.width],
    [VSTART, y],
    [VSTOP, y + BOUNDS.height],
  ];
}

function checkScaler(r: Reading, full: Size & { readonly zooms: boolean }, divider: number): boolean {
  const skip = Math.log2(BOUNDS.width / full.width);
  const agrees = full.zooms || divider === 2 ** skip;
  if (!agrees && !usesPreset(r) && !r.peek(COM3.decimate) && divider === 2 ** r.peek(SCALING.skipAcross)) {
    const problem = `PCLK is divided by ${divider} for the scaler, but the scaler is off, so pixels are lost.`;
    r.report('sensor-scaler', COM3.decimate, problem, [[COM3.decimate, 1]]);
  } else if (!agrees) {
    const problem = `the scaler gives 1 pixel in ${2 ** skip}, but PCLK is divided by ${divider}, so pixels are repeated or lost.`;
    r.report('sensor-scaler', COM14.divider, problem, [
      [COM14.divides, 1],
      [COM14.divider, skip],
      [SCALING.divider, skip],
    ]);
  } else if (r.peek(COM14.divides) && r.peek(SCALING.divider) !== r.peek(COM14.divider)) {
    const problem =
      "the scaler's clock divider differs from PCLK's in 0x3e, so pixels may be repeated or lost.";
    r.report('sensor-scaler', SCALING.divider, problem, [[SCALING.divider, r.peek(COM14.divider)]]);
  }
  const lost = r.clobbered(COM7.presets, joined(COM7.rgb, COM7.bayer), joined(WINDOW, COM3.decimate));
  if (lost)
    r.report(
      'sensor-overwritten',
      COM7.presets,
      'this write sets the format, and loses the size that was set before.',
      [[COM7.presets, lost]],
    );
  return agrees;
}

/** A window that falls short by more than this many rows or columns is a crop, and may well be meant. */
const SLIP = 32;

/** The CEU then waits in vain for the last lines, or takes blanking for the last pixels. */
function checkShortWindow(
  r: Reading,
  size: Size,
  full: Size,
  rows: number,
  fix: Setting[] | undefined,
): void {
  // Silicon may send a line for a last group of rows that is not whole.
  const lines = Math.ceil((rows * full.height) / BOUNDS.height);
  for (const [axis, sent, unit, at] of [
    ['height', lines, 'line', joined(VSTART, VSTOP)],
    ['width', size.width, 'pixel', joined(HSTART, HSTOP)],
  ] as const) {
    const short = full[axis] - sent;
    if (short <= 0 || sent === 0) continue;
    const problem = `the window makes the frame ${formatSize(size)}, ${short} ${unit}${short === 1 ? '' : 's'} short of the format's ${full[axis]}.`;
    const isCrop = (short * BOUNDS[axis]) / full[axis] > SLIP;
    r.report('sensor-window', at, problem, fix, isCrop ? 'note' : undefined);
  }
}

/** There is no register for the size. The width follows from the window and the divider of PCLK. */
export function geometry(r: Reading): Geometry {
  const [full, divider] = [fullView(r), clockDivider(r)];
  const agrees = checkScaler(r, full, divider);
  if (r.is(TSLB.autoWindow) && !r.wrote(WINDOW))
    return {
      size: { width: Math.floor(full.width), height: Math.floor(full.height) },
      view: BOUNDS,
      rows: BOUNDS.height,
    };

  const [, x, y] = usesPreset(r) && full.width === 320 ? QVGA_PRESET_CORNER : cornerFor(full.width);
  const columns = wrapped(r.get(HSTOP) - r.get(HSTART), TOTAL.width);
  const rows = wrapped(r.get(VSTOP) - r.get(VSTART), TOTAL.height);
  const size = {
    width: Math.floor(columns / divider),
    height: Math.floor((rows * full.height) / BOUNDS.height),
  };
  const perCount = agrees ? BOUNDS.width / full.width / divider : 1;
  // A start may lie past the end of the line, or some way ahead of the picture.
  const early = (TOTAL.width - BOUNDS.width) / 2;
  const view = {
    left: (wrapped(r.get(HSTART) - x + early, TOTAL.width) - early) * perCount,
    top: r.get(VSTART) - y,
    width: size.width * divider * perCount,
    height: (size.height * BOUNDS.height) / full.height,
  };
  const fix = full.zooms ? undefined : windowAt(x, y);
  checkOnArray(r, HSTART, view, BOUNDS, fix);
  if (agrees && (size.width > full.width || size.height > full.height))
    r.report(
      'sensor-window',
      HSTOP,
      `the window makes the frame ${formatSize(size)}, a little more than the picture's ${formatSize(full)}.`,
      fix,
      'note',
    );
  if (agrees && !full.zooms) checkShortWindow(r, size, full, rows, fix);
  return { size, view, rows: view.height };
}

export function frame(size: Size, view: Rect): Setting[] | undefined {
  const skip = [0, 1, 2, 3].find(
    (power) => size.width << power === BOUNDS.width && size.height << power === BOUNDS.height,
  );
  if (skip === undefined || !sameRect(view, BOUNDS)) return undefined;
  const [, x, y] = cornerFor(size.width);
  return [
    ...[COM7.presets, COM3.zoom, TSLB.autoWindow].map((field): Setting => [field, 0]),
    ...[COM3.decimate, COM14.divides, COM14.manual].map((field): Setting => [field, Number(skip > 0)]),
    ...[COM14.divider, SCALING.skipAcross, SCALING.skipDown, SCALING.divider].map(
      (field): Setting => [field, skip],
    ),
    ...windowAt(x, y),
  ];
}
