/** Sensor description files. docs/sensors.md describes the format. */
import { parse as parsePath } from 'node:path';
import { z } from 'zod';
import { CeuError } from '../../base/errors.js';
import { type BusCode, busCode } from '../../pipeline/formats.js';
import { atLeast, formatSize, type Rect, type Size } from '../../pipeline/geometry.js';
import { parseRect, parseSize } from '../../pipeline/geometry-notation.js';
import { checkWiring, LARGEST_FRAME, WIRING_KEYS, type Wiring } from '../../sensors/bus/signal.js';
import type { SensorDescription } from '../../sensors/models/described.js';
import { keysOf, listOf, written, YamlFile } from './yaml-file.js';

/** Enough for the CEU's least window on every chip, interlaced or not. */
const LEAST_FRAME = { width: 16, height: 16 };
/** Woven fields double the stride, which CDWDR must still hold. */
const WIDEST_INTERLACED = 2044;
const UNIT = { width: 1, height: 1 };

function within<T extends Size>(size: T, least: Size): T {
  if (atLeast(size, least) && atLeast(LARGEST_FRAME, size)) return size;
  throw new CeuError(
    `must be from ${formatSize(least)} to ${formatSize(LARGEST_FRAME)}, not ${formatSize(size)}`,
  );
}

function readBounds(text: string): Rect {
  const bounds = within(parseRect(text), LEAST_FRAME);
  if (bounds.left < 0 || bounds.top < 0) throw new CeuError('cannot start at a negative position');
  return bounds;
}

function readScale(text: string): number {
  if (Number(text) >= 1 && Number(text) <= 256) return Number(text);
  throw new CeuError(`a scale is input over output, from 1 to 256, not "${text}"`);
}

function readCode(text: string): BusCode {
  const code = busCode(text);
  if (code.encoding.kind === 'jpeg') throw new CeuError('describe a JPEG camera with --signal WxH:JPEG');
  return code;
}

/** One number serves for both axes. */
const readPair = (text: string): Size =>
  within(parseSize(/^\d+$/.test(text) ? `${text}x${text}` : text), UNIT);
const wiring = (key: keyof typeof WIRING_KEYS): z.ZodType<Wiring | undefined> =>
  written(WIRING_KEYS[key]).optional();

const SCHEMA = keysOf({
  version: z.literal([1, '1'], 'this release reads only version 1').optional(),
  name: written(String).optional(),
  bounds: written(readBounds),
  crop: keysOf({ step: written(readPair).optional(), least: written(readPair).optional() }).optional(),
  sizes: listOf(written((text) => within(parseSize(text), LEAST_FRAME))).optional(),
  scales: listOf(written((text) => (text.toLowerCase() === 'free' ? 'free' : readScale(text)))).optional(),
  codes: listOf(written(readCode)),
  bus: wiring('bus'),
  hsync: wiring('hsync'),
  vsync: wiring('vsync'),
  fields: wiring('fields'),
  range: wiring('range'),
  timing: keysOf({
    pclk: wiring('pclk'),
    fps: wiring('fps'),
    hblank: wiring('hblank'),
    lead: wiring('lead'),
    vblank: wiring('vblank'),
    vpulse: wiring('vpulse'),
    vback: wiring('vback'),
    tail: wiring('tail'),
    hd: wiring('hd'),
  }).optional(),
});

export function readSensorFile(path: string): SensorDescription {
  const file = new YamlFile(path);
  const { name = parsePath(path).name, bounds, crop, sizes, scales, codes, ...rest } = file.read(SCHEMA);
  const wires: Wiring = Object.assign(
    {},
    rest.bus,
    rest.hsync,
    rest.vsync,
    rest.fields,
    rest.range,
    ...Object.values(rest.timing ?? {}),
  );
  const ratios = scales?.filter((scale) => scale !== 'free') ?? [];

  if (sizes && scales) throw file.error(['scales'], 'give sizes or scales, not both');
  if (scales?.includes('free') && scales.length > 1) throw file.error(['scales'], '"free" stands alone');
  if (ratios.length > 0 && Math.min(bounds.width, bounds.height) / Math.min(...ratios) < LEAST_FRAME.width) {
    throw file.error(['scales'], `none of them leaves a frame of at least ${formatSize(LEAST_FRAME)}`);
  }
  if (wires.fields && bounds.width > WIDEST_INTERLACED) {
    throw file.error(['bounds'], `an interlaced sensor can be at most ${WIDEST_INTERLACED} wide`);
  }
  if (crop?.least && !atLeast(bounds, crop.least))
    throw file.error(['crop', 'least'], 'is larger than the bounds');
  sizes?.forEach((size, index) => {
    if (!atLeast(bounds, size))
      throw file.error(['sizes', index], `${formatSize(size)} is larger than the bounds`);
    if (wires.fields && size.height % 2 === 1)
      throw file.error(['sizes', index], 'an interlaced size needs an even height');
  });
  codes.forEach((code, index) => {
    try {
      checkWiring(code, wires);
    } catch (error) {
      throw file.error(['codes', index], (error as Error).message);
    }
  });

  return {
    name,
    bounds,
    crop: crop && { step: crop.step ?? UNIT, least: crop.least ?? { width: 2, height: 2 } },
    sizes,
    scales: scales?.includes('free') ? 'free' : scales && ratios,
    codes: codes.map((code) => code.name),
    wiring: wires,
  };
}
