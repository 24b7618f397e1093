/** A sensor at register level: facts, and a function for each heading of its datasheet. */
import type { Rect, Size } from '../../pipeline/geometry.js';
import type { Bars, ColourSource } from '../bus/develop.js';
import type { JpegSettings } from '../bus/jpeg-framing.js';
import type { Polarity } from '../bus/signal.js';
import type { ColourRegisters } from './colour.js';
import type { Field, Setting } from './fields.js';
import type { Reading } from './reading.js';
import type { Defaults } from './register-store.js';

export interface OutputFormat {
  /** The short name of a bus code; nothing if the format is not modelled. */
  readonly code: string | undefined;
  /** What feeds the packer, if that is not what the code needs. */
  readonly source?: ColourSource | undefined;
  /** Of YCbCr. Default: full. */
  readonly range?: 'limited' | undefined;
  /** What becomes of each byte on its way to the pins. */
  readonly toPins?: ((byte: number) => number) | undefined;
  readonly jpeg?: JpegSettings | undefined;
  /** Why the order of the bytes is not certain. */
  readonly uncertainOrder?: string | undefined;
}

export interface Geometry {
  readonly size: Size;
  /** What the output shows, in pixels of the array and their fractions. It may overhang. */
  readonly view: Rect;
  /** How many of the frame's rows pass while the output is sent. */
  readonly rows: number;
}

export interface Clocks {
  readonly pixelClock: number;
  readonly fps: number;
  /** Rows a frame, blanking included. */
  readonly frameRows: number;
  /** A line may take longer than its rows, as long as the frame holds them all. */
  readonly elastic?: boolean;
  /** What gives each line `factor` times as many clocks. */
  readonly roomier?: (factor: number) => Setting[];
}

export interface Syncs {
  readonly hsync: Polarity;
  readonly vsync: Polarity;
  /** In rows: the pulse, and from its end to the first line. Without one, VSYNC is a level. */
  readonly pulse?: { readonly rows: number; readonly back: number } | undefined;
  /** HSYNC on every line in place of HREF, active for this many pixel times before and after the data. */
  readonly continuous?: { readonly lead: number; readonly tail: number } | undefined;
  /** The edge of PCLK on which the data is steady. */
  readonly edge: 'rising' | 'falling';
}

export interface Orientation {
  readonly mirror: boolean;
  readonly flip: boolean;
}

/** How software sets the chip. It serves the built-in driver, and the advice in findings. */
export interface Recipes {
  /** By the short name of the code, the preferred one first. */
  readonly codes: Readonly<Record<string, readonly Setting[]>>;
  /** Nothing, if the chip cannot show that part of the array at that size. */
  frame(size: Size, view: Rect): Setting[] | undefined;
  /** The bits that invert each sync. */
  readonly invert: { readonly hsync: Field; readonly vsync: Field };
}

export interface SensorChip extends Defaults {
  readonly name: string;
  /** Of seven bits. */
  readonly address: number;
  /** If software can move it, where it is held. */
  readonly addressField?: Field;
  readonly registerBytes: 1 | 2;
  /** The read-only registers that identify it. */
  readonly id: Readonly<Record<number, number>>;
  /** What a register reads as, if the chip itself sets it. */
  status?(register: number, read: (address: number) => number): number | undefined;
  /** Bit 0 of this register picks one of two banks. Those of bank 1 are addressed from `BANK_1`. */
  readonly bankSelect?: number;
  readonly groupHold?: number;
  readonly softReset: Field;
  /** The picture area of the array. */
  readonly bounds: Rect;
  readonly xclk: { readonly least: number; readonly most: number };
  readonly recipes: Recipes;
  readonly colour: ColourRegisters;

  /** Reports whatever keeps frames from the port. */
  port(r: Reading): void;
  format(r: Reading): OutputFormat;
  geometry(r: Reading): Geometry;
  clocks(r: Reading, geometry: Geometry, format: OutputFormat): Clocks;
  syncs(r: Reading, geometry: Geometry, clocks: Clocks): Syncs;
  orientation(r: Reading, format: OutputFormat): Orientation;
  bars(r: Reading, geometry: Geometry): Bars | undefined;
}

export const BANK_1 = 0x100;
