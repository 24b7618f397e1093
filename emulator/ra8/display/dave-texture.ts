import { clamp } from '../../../pipeline/geometry.js';
import { fieldOf } from '../register.js';
import { CONTROL2, type DaveValues, HIGH_HALF, LOW_HALF, ONE, TEXMASK } from './dave-registers.js';
import { A8, ARGB1555, ARGB4444, ARGB8888, OPAQUE, type PixelCodec, RGB, RGB565 } from './pixels.js';

const DIRECT_FORMATS = [A8, RGB565, ARGB8888, ARGB4444, ARGB1555];
const ACLUT44 = 5;
const INDEXED_BITS: Readonly<Record<number, PixelCodec['bits']>> = { 9: 8, 10: 4, 11: 2, 12: 1 };

/** Where each pixel of a drawing finds its texel. It is always the nearest: there is no filter. */
export class Texture {
  readonly address: number;
  readonly codec: PixelCodec;
  /** From its first texel to the last that can be read. */
  readonly length: number;
  /** Columns of the drawing stay columns of the texture, and so do rows. */
  readonly isUpright: boolean;
  private readonly lastColumn: number;
  private readonly lastRow: number;

  constructor(
    private readonly values: DaveValues,
    clut: Int32Array,
  ) {
    this.address = values('TEXORIGIN') >>> 0;
    this.codec = codecOf(values, clut);
    this.lastColumn = fieldOf(values('TEXMASK'), TEXMASK.TEXUMASK);
    this.lastRow = fieldOf(values('TEXMASK'), TEXMASK.TEXVMASK);
    this.length = Math.ceil(((this.lastRow + this.lastColumn + 1) * this.codec.bits) / 8);
    this.isUpright = values('LUYADD') === 0 && values('LVXADDI') === 0 && !(values('LVYXADDF') & LOW_HALF);
  }

  column(x: number, y: number): number {
    const { values, lastColumn } = this;
    const u = Math.floor((values('LUSTART') + x * values('LUXADD') + y * values('LUYADD')) / ONE);
    return values('CONTROL2') & CONTROL2.TEXTURECLAMPX ? clamp(u, 0, lastColumn) : u & lastColumn;
  }

  /** In texels from the first, since the whole part of V comes multiplied by the pitch. */
  row(x: number, y: number): number {
    const { values, lastRow } = this;
    const fractions = values('LVYXADDF');
    const fraction =
      (values('LVSTARTF') & LOW_HALF) + x * (fractions & LOW_HALF) + y * fieldOf(fractions, HIGH_HALF);
    const v =
      values('LVSTARTI') +
      x * values('LVXADDI') +
      y * values('LVYADDI') +
      Math.floor(fraction / ONE) * values('TEXPITCH');
    return values('CONTROL2') & CONTROL2.TEXTURECLAMPY ? clamp(v, 0, lastRow) : v & lastRow;
  }
}

function codecOf(values: DaveValues, clut: Int32Array): PixelCodec {
  const control = values('CONTROL2');
  const format = 4 * fieldOf(control, CONTROL2.READFORMAT_H) + fieldOf(control, CONTROL2.READFORMAT_L);
  const lookUp = (index: number, bits: number): number => {
    if (!(control & CONTROL2.CLUTENABLE)) return A8.decode((255 * index) / (2 ** bits - 1));
    const entry = index | values('TEXCLOFFSET');
    if (!(control & CONTROL2.CLUTFORMAT)) return clut[entry] ?? OPAQUE;
    return RGB565.decode(fieldOf(clut[entry >>> 1] ?? 0, entry % 2 === 0 ? LOW_HALF : HIGH_HALF));
  };
  if (format === ACLUT44)
    return { bits: 8, decode: (raw) => (A8.decode(17 * (raw >>> 4)) & ~RGB) | (lookUp(raw % 16, 4) & RGB) };
  const bits = INDEXED_BITS[format] ?? 8;
  return DIRECT_FORMATS[format] ?? { bits, decode: (raw) => lookUp(raw, bits) };
}
