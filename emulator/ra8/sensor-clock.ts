import { formatHertz } from '../../base/notation.js';
import type { Board } from '../board.js';
import type { Blocks } from './blocks.js';
import type { PinFunction } from './peripherals/ports.js';
import type { SystemControl } from './peripherals/system.js';

/** In hertz. A slower output drives a backlight or a motor. */
const CAMERA_CLOCKS = { least: 2e6, usual: 24e6, most: 100e6 };

export interface ClockOutput {
  readonly name: string;
  readonly pinFunction: PinFunction;
  readonly hertz: number;
}

/** XCLK: of the clocks that the chip puts out, the one nearest to what sensors take. */
export class SensorClock {
  /** What the sensor was given. */
  source: ClockOutput | undefined;
  /** Without a source: an output that looks like a camera's clock, but has no pin. */
  pinless: ClockOutput | undefined;
  private wasNeeded = false;

  /** `isGiven`: the user has stated the frequency. */
  constructor(
    private readonly board: Board,
    private readonly system: SystemControl,
    private readonly blocks: Blocks,
    private readonly isGiven: boolean,
  ) {}

  get assumed(): string[] {
    const { source } = this;
    const { device } = this.board.sensor;
    if (!device || !this.wasNeeded || this.isGiven) return [];
    if (source)
      return [`The sensor's XCLK is taken to be ${source.name}'s output, at ${formatHertz(source.hertz)}.`];
    return [
      `No timer or CLKOUT was seen to make the sensor's XCLK, so the module is taken to have its own oscillator of ${formatHertz(device.xclk)}. If it has another, give --xclk.`,
    ];
  }

  /** Those that could be a camera's clock, the likeliest first. */
  get outputs(): ClockOutput[] {
    const { gpts, agts } = this.blocks;
    const distance = ({ hertz }: ClockOutput): number => Math.abs(Math.log(hertz / CAMERA_CLOCKS.usual));
    return [
      ...gpts.map(({ name, outputFrequency }) => ({
        name,
        pinFunction: 'GPT' as const,
        hertz: outputFrequency,
      })),
      ...agts.map(({ name, outputFrequency }) => ({
        name,
        pinFunction: 'AGT' as const,
        hertz: outputFrequency,
      })),
      { name: 'CLKOUT', pinFunction: 'CLKOUT' as const, hertz: this.system.clockOut },
    ]
      .filter(({ hertz }) => hertz >= CAMERA_CLOCKS.least && hertz <= CAMERA_CLOCKS.most)
      .sort((a, b) => distance(a) - distance(b));
  }

  /** Call before the frequency matters: as the sensor is written to, and as a capture is asked for. */
  update(): void {
    this.wasNeeded = true;
    if (this.isGiven) return;
    const { outputs } = this;
    const { ports } = this.blocks;
    this.source = outputs.find(({ pinFunction }) => ports.pinsWith(pinFunction).length > 0) ?? this.source;
    this.pinless = this.source ? undefined : outputs[0];
    if (this.source) this.board.i2c.setSensorClock(Math.round(this.source.hertz));
  }
}
