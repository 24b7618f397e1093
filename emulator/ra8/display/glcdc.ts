import type { Rect } from '../../../pipeline/geometry.js';
import { blankPicture, type Picture } from '../../../pipeline/picture.js';
import { type Delay, Peripheral } from '../peripheral.js';
import { type MasterPort, NANOSECONDS, type PeripheralWiring } from '../peripherals/wiring.js';
import { bit, bits, fieldOf, type Register } from '../register.js';
import {
  ARGB1555,
  ARGB4444,
  ARGB8888,
  alphaOf,
  channelOf,
  mix,
  type PixelCodec,
  RGB,
  RGB565,
  rawPixel,
  XRGB8888,
} from './pixels.js';

const BG_EN = { EN: bit(0), VEN: bit(8), SWRST: bit(16) };
/** Most registers hold two 11-bit numbers. */
const [LOW, HIGH] = [bits(10, 0), bits(26, 16)];
const PVEN = bit(0);
const RENB = bit(0);
const FORMAT = bits(30, 28);
const AB1 = { DISPSEL: bits(1, 0), ARCON: bit(12) };
const DISPSEL = { lowerLayer: 1, blended: 3 };
const AB7 = { CKON: bit(0), ARCDEF: bits(23, 16) };
const CLUTINT = { LINE: bits(10, 0), SEL: bit(16) };
const VPOS = bit(0);
const DCDR = bits(5, 0);
const CLUT_BYTES = 0x400;
const DIRECT_FORMATS = [RGB565, XRGB8888, ARGB1555, ARGB4444, ARGB8888];
const CLUT_BITS = [8, 4, 1] as const;
/** In nanoseconds. It keeps a controller that has no timing yet from flooding the clock. */
const SHORTEST_FRAME = 1e6;

const LAYER_REGISTERS = {
  FLMRD: 0x04,
  FLM2: 0x0c,
  FLM3: 0x10,
  FLM6: 0x1c,
  AB1: 0x20,
  AB2: 0x24,
  AB3: 0x28,
  AB7: 0x38,
  AB8: 0x3c,
  AB9: 0x40,
  CLUTINT: 0x50,
};
type LayerRegisters = Record<keyof typeof LAYER_REGISTERS, number>;

/** A graphics layer that is being shown. */
export interface Layer {
  readonly address: number;
  /** In bytes. It may be negative. */
  readonly pitch: number;
  /** On the screen. */
  readonly area: Rect;
  readonly codec: PixelCodec;
  /** Its colour over what lies below. */
  over(colour: number, below: number): number;
}

/** The LCD controller: its timing, its line interrupt, and the picture of its background and two layers. */
export class Glcdc extends Peripheral {
  private readonly enable: Register = this.register('BG.EN', 0x1000, 4, {
    afterWrite: (_, old) => this.enableWritten(old),
  });
  private readonly period = this.register('BG.PERI', 0x1004, 4);
  private readonly vertical = this.register('BG.VSIZE', 0x100c, 4);
  private readonly horizontal = this.register('BG.HSIZE', 0x1010, 4);
  private readonly background = this.register('BG.BGC', 0x1014, 4);
  private readonly updates = [0x1100, 0x1200].map((base, index) =>
    this.register(`GR${index + 1}.VEN`, base, 4),
  );
  private readonly otherUpdates = Object.entries({
    'GAMG.LATCH': 0x1300,
    'GAMB.LATCH': 0x1340,
    'GAMR.LATCH': 0x1380,
    'OUT.VLATCH': 0x13c0,
  }).map(([name, offset]) => this.register(name, offset, 4));
  private readonly detect = this.register('SYSCNT.DTCTEN', 0x1440, 4);
  private readonly interruptEnable = this.register('SYSCNT.INTEN', 0x1444, 4);
  private readonly status = this.register('SYSCNT.STMON', 0x144c, 4, { writable: 0 });
  private readonly panelClock = this.register('SYSCNT.PANEL_CLK', 0x1450, 4);
  /** Each layer's registers as they stood at its last update. */
  private latched: (LayerRegisters | undefined)[] = [];
  private readonly nextFrame: Delay;
  private readonly nextLine: Delay;

  constructor(
    private readonly wiring: PeripheralWiring,
    private readonly bus: MasterPort,
  ) {
    super('GLCDC');
    this.nextFrame = this.delay(wiring.clock);
    this.nextLine = this.delay(wiring.clock);
    this.register('BG.MON', 0x1018, 4, { read: () => this.enable.value });
    this.command('SYSCNT.STCLR', 0x1448, 4, (written) => this.status.set(written, false));
  }

  /** From the bottom up. */
  get layers(): Layer[] {
    if (!this.enable.has(BG_EN.EN)) return [];
    return this.latched.flatMap((registers, index) =>
      registers && isShown(registers) ? [this.layerOf(registers, index)] : [],
    );
  }

  /** Before gamma, brightness and dither. Nothing while it is off. */
  picture(): Picture | undefined {
    const [width, height] = [this.horizontal.field(LOW), this.vertical.field(LOW)];
    if (!this.enable.has(BG_EN.EN) || width === 0 || height === 0) return undefined;
    const colours = new Int32Array(width * height).fill(this.background.value);
    for (const { address, pitch, area, codec, over } of this.layers) {
      for (let y = Math.max(0, area.top); y < Math.min(height, area.top + area.height); y++) {
        const line = this.bus.readable(
          address + (y - area.top) * pitch,
          Math.ceil((area.width * codec.bits) / 8),
        );
        for (let x = Math.max(0, area.left); line && x < Math.min(width, area.left + area.width); x++) {
          const at = y * width + x;
          colours[at] = over(codec.decode(rawPixel(line, x - area.left, codec.bits)), colours[at] ?? 0);
        }
      }
    }
    const picture = blankPicture({ width, height });
    const { data } = picture;
    colours.forEach((colour, at) => {
      data[4 * at] = channelOf(colour, 16);
      data[4 * at + 1] = channelOf(colour, 8);
      data[4 * at + 2] = channelOf(colour, 0);
      data[4 * at + 3] = 255;
    });
    return picture;
  }

  override reset(): void {
    super.reset();
    this.latched = [];
  }

  private enableWritten(old: number): void {
    if (!this.enable.has(BG_EN.EN)) {
      this.nextFrame.cancel();
      this.nextLine.cancel();
    } else if (!(old & BG_EN.EN)) {
      this.beginFrame();
    }
  }

  private beginFrame(): void {
    const all = this.enable.has(BG_EN.VEN);
    for (const [index, update] of this.updates.entries()) {
      if (all || update.has(PVEN)) this.latched[index] = this.layerRegisters(update.offset);
      update.value = 0;
    }
    for (const update of this.otherUpdates) update.value = 0;
    this.enable.set(BG_EN.VEN, false);

    const pixelClock = this.wiring.system.ownClock('LCD') / (this.panelClock.field(DCDR) || 2);
    const lines = this.period.field(HIGH) + 1;
    const frameTime = Math.max(
      SHORTEST_FRAME,
      (lines * (this.period.field(LOW) + 1) * NANOSECONDS) / pixelClock,
    );
    const line = Math.min(lines - 1, fieldOf(this.latched[1]?.CLUTINT ?? 0, CLUTINT.LINE));
    this.nextLine.start((frameTime * line) / lines, () => this.lineReached());
    this.nextFrame.start(frameTime, () => this.beginFrame());
  }

  private lineReached(): void {
    if (!this.detect.has(VPOS)) return;
    this.status.set(VPOS, true);
    if (this.interruptEnable.has(VPOS)) this.wiring.icu.pulse(this.wiring.chip.events.glcdc);
  }

  private layerRegisters(base: number): LayerRegisters {
    const entries = Object.entries(LAYER_REGISTERS).map(([name, offset]) => [
      name,
      this.peek(base + offset, 4),
    ]);
    return Object.fromEntries(entries) as LayerRegisters;
  }

  private layerOf(registers: LayerRegisters, index: number): Layer {
    const { FLM2, FLM3, FLM6, AB2, AB3 } = registers;
    const format = fieldOf(FLM6, FORMAT);
    const clut = CLUT_BYTES * (2 * index + fieldOf(registers.CLUTINT, CLUTINT.SEL));
    return {
      address: FLM2,
      pitch: FLM3 >> 16,
      area: {
        left: fieldOf(AB3, HIGH) - this.horizontal.field(HIGH),
        top: fieldOf(AB2, HIGH) - this.vertical.field(HIGH),
        width: fieldOf(AB3, LOW),
        height: fieldOf(AB2, LOW),
      },
      codec: DIRECT_FORMATS[format] ?? {
        bits: CLUT_BITS[format - DIRECT_FORMATS.length] ?? 8,
        decode: (entry) => this.peek(clut + 4 * entry, 4),
      },
      over: blender(registers),
    };
  }
}

const isShown = (registers: LayerRegisters): boolean =>
  (registers.FLMRD & RENB) !== 0 && fieldOf(registers.AB1, AB1.DISPSEL) > DISPSEL.lowerLayer;

/** The chroma key's registers have their channels in the order green, blue, red. */
const fromKeyOrder = (word: number): number =>
  (word & ~RGB) | (channelOf(word, 0) << 16) | (channelOf(word, 16) << 8) | channelOf(word, 8);

/** A fade is shown as it begins. */
function blender(registers: LayerRegisters): Layer['over'] {
  if (fieldOf(registers.AB1, AB1.DISPSEL) !== DISPSEL.blended) return (colour) => colour;
  const key = registers.AB7 & AB7.CKON ? fromKeyOrder(registers.AB8) & RGB : undefined;
  const fade = registers.AB1 & AB1.ARCON ? fieldOf(registers.AB7, AB7.ARCDEF) : undefined;
  return (given, below) => {
    const colour = (given & RGB) === key ? fromKeyOrder(registers.AB9) : given;
    const alpha = fade ?? alphaOf(colour);
    return alpha === 255 ? colour : mix(colour, alpha, below, 255 - alpha);
  };
}
