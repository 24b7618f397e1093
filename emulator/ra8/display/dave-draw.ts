/** One drawing of the D/AVE 2D: a box of pixels, cut by straight edges, coloured or textured, and blended. */
import { clamp } from '../../../pipeline/geometry.js';
import type { MasterPort } from '../peripherals/wiring.js';
import { fieldOf } from '../register.js';
import { CONTROL, CONTROL2, type DaveValues, HIGH_HALF, LOW_HALF, ONE } from './dave-registers.js';
import type { Texture } from './dave-texture.js';
import {
  A8,
  ARGB4444,
  ARGB8888,
  alphaOf,
  channelOf,
  mix,
  RGB,
  RGB565,
  rawPixel,
  setRawPixel,
} from './pixels.js';

const TARGET_FORMATS = [A8, RGB565, ARGB8888, ARGB4444];
const WRITEALPHA = { color2: 0, source: 1, zero: 2 };
const BANDED_LIMITERS = 2;

type TargetFormat = (typeof TARGET_FORMATS)[number];

interface Framebuffer {
  readonly bytes: Uint8Array;
  readonly format: TargetFormat;
  /** The index of the box's first pixel, and the step from one row to the next. */
  readonly first: number;
  readonly pitch: number;
  readonly width: number;
  readonly height: number;
}

/** How much of a pixel is inside the shape, from 0 to 255. */
type Coverage = (x: number, y: number) => number;

/** False for a bus error. */
export function draw(values: DaveValues, texture: Texture | undefined, bus: MasterPort): boolean {
  const [width, height] = [values('SIZE') & LOW_HALF, fieldOf(values('SIZE'), HIGH_HALF)];
  if (width === 0 || height === 0) return true;
  const format = TARGET_FORMATS[fieldOf(values('CONTROL2'), CONTROL2.WRITEFORMAT)] ?? A8;
  const pitch = (values('PITCH') << 16) >> 16;
  const first = Math.max(0, -pitch * (height - 1));
  const size = format.bits / 8;
  const readTexture = (): Uint8Array | undefined => texture && bus.readable(texture.address, texture.length);
  // Placing either may move the other, but once both are placed they stay.
  readTexture();
  const bytes = bus.writable(
    (values('ORIGIN') >>> 0) - first * size,
    (Math.abs(pitch) * (height - 1) + width) * size,
  );
  const texels = readTexture();
  if (!bytes || (texture && !texels)) return false;

  const target = { bytes, format, first, pitch, width, height };
  const coverage = coverageOf(values);
  if (texture && texels && isPlainCopy(values, texture, target, coverage)) {
    copy(texture, texels, target);
    return true;
  }
  const colourAt = texture && texels ? texturer(values, texture, texels) : () => values('COLOR1');
  const blend = blender(values);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = first + y * pitch; x < width; x++, at++) {
      const covered = coverage(x, y);
      if (covered === 0) continue;
      const colour = colourAt(x, y);
      const alpha = Math.round((alphaOf(colour) * covered) / 255);
      const below = format.decode(rawPixel(bytes, at, format.bits));
      setRawPixel(bytes, at, format.bits, format.encode(blend(colour, alpha, below)));
    }
  }
  return true;
}

function coverageOf(values: DaveValues): Coverage {
  const control = values('CONTROL');
  const limiter = (index: number): Coverage | undefined => {
    if (!(control & (CONTROL.LIM1ENABLE << index))) return undefined;
    const [start, perColumn, perRow] = [
      values('L1START', index),
      values('L1XADD', index),
      values('L1YADD', index),
    ];
    const band =
      index < BANDED_LIMITERS && control & (CONTROL.BAND1ENABLE << index)
        ? values('L1BAND', index)
        : undefined;
    const isSharp = control & (CONTROL.LIM1THRESHOLD << index);
    return (x, y) => {
      const distance = start + x * perColumn + y * perRow;
      const inside = band === undefined ? distance : Math.min(distance, band + ONE - distance);
      if (isSharp) return inside > ONE / 2 ? 255 : 0;
      return clamp(Math.floor(inside / 256), 0, 255);
    };
  };
  const combine = (a: Coverage | undefined, b: Coverage | undefined, union: number): Coverage | undefined => {
    const choose = control & union ? Math.max : Math.min;
    return a && b ? (x, y) => choose(a(x, y), b(x, y)) : (a ?? b);
  };
  const a = combine(limiter(0), limiter(1), CONTROL.UNION12);
  const b = combine(limiter(2), limiter(3), CONTROL.UNION34);
  const d = combine(limiter(4), limiter(5), CONTROL.UNION56);
  return combine(combine(a, b, CONTROL.UNIONAB), d, CONTROL.UNIONCD) ?? (() => 255);
}

/** Each channel of a texel chooses between that of COLOR1 and that of COLOR2. */
function texturer(
  values: DaveValues,
  texture: Texture,
  texels: Uint8Array,
): (x: number, y: number) => number {
  const [low, high] = [values('COLOR1'), values('COLOR2')];
  const key = values('CONTROL2') & CONTROL2.COLKEYENABLE ? values('COLKEY') & RGB : undefined;
  const { codec } = texture;
  return (x, y) => {
    const read = codec.decode(rawPixel(texels, texture.row(x, y) + texture.column(x, y), codec.bits));
    const texel = (read & RGB) === key ? 0 : read;
    let colour = 0;
    for (let shift = 0; shift < 32; shift += 8) {
      const from = channelOf(low, shift);
      colour |=
        (from + Math.round(((channelOf(high, shift) - from) * channelOf(texel, shift)) / 255)) << shift;
    }
    return colour;
  };
}

function blender(values: DaveValues): (colour: number, alpha: number, below: number) => number {
  const control = values('CONTROL2');
  const color2 = values('COLOR2');
  const alphaMode = fieldOf(control, CONTROL2.WRITEALPHA);
  const factor = (alpha: number, byAlpha: number, inverted: number): number => {
    const plain = control & byAlpha ? alpha : 255;
    return control & inverted ? 255 - plain : plain;
  };
  const alphaAfter = (alpha: number, below: number): number => {
    const old = alphaOf(alphaMode === WRITEALPHA.color2 ? color2 : below);
    if (control & CONTROL2.USEACB)
      return mix(
        alpha,
        factor(alpha, CONTROL2.BSFA, CONTROL2.BSIA),
        old,
        factor(alpha, CONTROL2.BDFA, CONTROL2.BDIA),
      );
    if (alphaMode === WRITEALPHA.source) return alpha;
    return alphaMode === WRITEALPHA.zero ? 0 : old;
  };
  return (colour, alpha, below) => {
    const under = control & CONTROL2.BC2 ? color2 : below;
    const blended = mix(
      colour,
      factor(alpha, CONTROL2.BSF, CONTROL2.BSI),
      under,
      factor(alpha, CONTROL2.BDF, CONTROL2.BDI),
    );
    return (alphaAfter(alpha, below) << 24) | (blended & RGB);
  };
}

/** Whether every pixel would come out as its texel, as in the copy of a camera's frame to the screen. */
function isPlainCopy(values: DaveValues, texture: Texture, target: Framebuffer, coverage: Coverage): boolean {
  const control = values('CONTROL2');
  const [low, high] = [values('COLOR1'), values('COLOR2')];
  const [right, bottom] = [target.width - 1, target.height - 1];
  const unions = CONTROL.UNION12 | CONTROL.UNION34 | CONTROL.UNION56 | CONTROL.UNIONAB | CONTROL.UNIONCD;
  // An intersection of straight edges is convex, so it holds the box if it holds the corners.
  const isWhole =
    !(values('CONTROL') & unions) &&
    [0, right].every((x) => coverage(x, 0) === 255 && coverage(x, bottom) === 255);
  const replaces = !(control & CONTROL2.BSI) && (control & CONTROL2.BDI) !== 0;
  const keepsColour = (low & RGB) === 0 && high === -1 && !(control & CONTROL2.COLKEYENABLE);
  const isAligned = texture.address % 2 === 0 && target.bytes.byteOffset % 2 === 0;
  return (
    texture.codec === RGB565 &&
    target.format === RGB565 &&
    texture.isUpright &&
    isWhole &&
    replaces &&
    keepsColour &&
    isAligned
  );
}

function copy(
  texture: Texture,
  texels: Uint8Array,
  { bytes, first, pitch, width, height }: Framebuffer,
): void {
  const halfwords = (view: Uint8Array): Uint16Array =>
    new Uint16Array(view.buffer, view.byteOffset, view.length / 2);
  const [from, to] = [halfwords(texels), halfwords(bytes)];
  const columns = Int32Array.from({ length: width }, (_, x) => texture.column(x, 0));
  for (let y = 0; y < height; y++) {
    const row = texture.row(0, y);
    const at = first + y * pitch;
    for (let x = 0; x < width; x++) to[at + x] = from[row + (columns[x] ?? 0)] ?? 0;
  }
}
