import { type Delay, Peripheral } from '../peripheral.js';
import type { MasterPort, PeripheralWiring } from '../peripherals/wiring.js';
import { bit, bits, fieldOf, type Register } from '../register.js';
import { draw } from './dave-draw.js';
import {
  CONTROL,
  CONTROL2,
  DAVE,
  DAVE_REGISTER_COUNT,
  type DaveValues,
  HIGH_HALF,
  LOW_HALF,
} from './dave-registers.js';
import { Texture } from './dave-texture.js';

const STATUS = { BUSYENUM: bit(0), DLISTACTIVE: bit(3), ENUMIRQ: bit(4), DLISTIRQ: bit(5), BUSIRQ: bit(6) };
const IRQCTL = {
  ENUMIRQEN: bit(0),
  DLISTIRQEN: bit(1),
  ENUMIRQCLR: bit(2),
  DLISTIRQCLR: bit(3),
  BUSIRQEN: bit(4),
  BUSIRQCLR: bit(5),
};
const INTERRUPTS = [
  { flag: STATUS.ENUMIRQ, enable: IRQCTL.ENUMIRQEN, clear: IRQCTL.ENUMIRQCLR },
  { flag: STATUS.DLISTIRQ, enable: IRQCTL.DLISTIRQEN, clear: IRQCTL.DLISTIRQCLR },
  { flag: STATUS.BUSIRQ, enable: IRQCTL.BUSIRQEN, clear: IRQCTL.BUSIRQCLR },
];
const HWREVISION = 0x0fbe0107;
/** Bytes of a display list's address word. */
const INDEX = { gap: 0x80, special: 0xff, mask: bits(7, 0) };
const END_OF_LIST = bit(8);
const CLUT_ENTRIES = 256;
/** Assumed, in nanoseconds: for a pixel, and for a command of a list. */
const [PIXEL_TIME, COMMAND_TIME] = [8, 40];
/** No screen has more. It bounds the work that a wild SIZE can cause. */
const MOST_PIXELS = 2048 * 2048;

/** The D/AVE 2D drawing engine, which Renesas calls DRW. A drawing reaches memory whole, as it starts. */
export class Dave extends Peripheral {
  /** Called before a texture is read. */
  onTexture: ((texture: Texture) => void) | undefined;
  /** What it was asked to draw and cannot. */
  readonly skipped = new Set<string>();
  private readonly values = new Int32Array(DAVE_REGISTER_COUNT);
  private readonly clut = new Int32Array(CLUT_ENTRIES);
  private readonly status: Register;
  private readonly busy: Delay;
  private readonly value: DaveValues = (name, further = 0) => this.values[DAVE[name] + further] ?? 0;
  /** The next word of the display list, while there is one. */
  private cursor: number | undefined;

  constructor(
    private readonly wiring: PeripheralWiring,
    private readonly bus: MasterPort,
  ) {
    super('DRW');
    this.busy = this.delay(wiring.clock);
    const afterWrite = (index: number) => (written: number) => this.writeDirectly(index, written);
    this.status = this.register('STATUS', 0, 4, { writable: 0, afterWrite: afterWrite(DAVE.CONTROL) });
    this.register('HWREVISION', 4, 4, {
      reset: HWREVISION,
      writable: 0,
      afterWrite: afterWrite(DAVE.CONTROL2),
    });
    for (let index = DAVE.CONTROL2 + 1; index < DAVE_REGISTER_COUNT; index++) {
      const name = Object.entries(DAVE).find(([, at]) => at === index)?.[0];
      this.command(name ?? `register${index}`, 4 * index, 4, afterWrite(index));
    }
  }

  override reset(): void {
    super.reset();
    this.values.fill(0);
    this.cursor = undefined;
  }

  private writeDirectly(index: number, value: number): void {
    const time = this.set(index, value);
    if (index !== DAVE.ORIGIN && index !== DAVE.DLISTSTART) return;
    this.status.set(index === DAVE.ORIGIN ? STATUS.BUSYENUM : STATUS.DLISTACTIVE, true);
    this.busy.start(time, () => this.proceed());
  }

  /** Gives the time that it takes. */
  private set(index: number, value: number): number {
    const { values } = this;
    values[index] = value;
    switch (index) {
      case DAVE.ORIGIN:
        return this.draw();
      case DAVE.DLISTSTART:
        this.cursor = value >>> 0;
        break;
      case DAVE.TEXCLDATA:
        this.clut[this.value('TEXCLADDR') % CLUT_ENTRIES] = value;
        values[DAVE.TEXCLADDR] = this.value('TEXCLADDR') + 1;
        break;
      case DAVE.IRQCTL:
        for (const { flag, clear } of INTERRUPTS) if (value & clear) this.status.set(flag, false);
        this.raise(0);
        break;
    }
    return 0;
  }

  private proceed(): void {
    if (this.cursor !== undefined) {
      this.busy.start(COMMAND_TIME + this.runCommand(), () => this.proceed());
      return;
    }
    const wasList = this.status.has(STATUS.DLISTACTIVE);
    this.status.set(STATUS.BUSYENUM | STATUS.DLISTACTIVE, false);
    this.raise(wasList ? STATUS.DLISTIRQ : STATUS.ENUMIRQ);
  }

  /** A command is a word of up to four register indices, and then a word for each. */
  private runCommand(): number {
    const indices = this.nextWord();
    let time = 0;
    for (let shift = 0; shift < 32 && this.cursor !== undefined; shift += 8) {
      const index = (indices >>> shift) & INDEX.mask;
      if (index === INDEX.special && (indices >>> shift) & END_OF_LIST) this.cursor = undefined;
      if (index === INDEX.special) break;
      if (index < INDEX.gap) time += this.set(index, this.nextWord());
      if (index === DAVE.DLISTSTART) break;
    }
    return time;
  }

  private nextWord(): number {
    const { cursor } = this;
    const word = cursor === undefined ? undefined : this.bus.load(cursor, 4);
    this.cursor = cursor === undefined || word === undefined ? undefined : cursor + 4;
    if (word === undefined) this.raise(STATUS.BUSIRQ);
    return word ?? 0;
  }

  private draw(): number {
    const { value: values } = this;
    const pixels = (values('SIZE') & LOW_HALF) * fieldOf(values('SIZE'), HIGH_HALF);
    const texture = values('CONTROL2') & CONTROL2.TEXTUREENABLE ? new Texture(values, this.clut) : undefined;
    if (values('CONTROL') & CONTROL.quadratic) this.skipped.add('circles');
    else if (values('CONTROL2') & CONTROL2.PATTERNENABLE) this.skipped.add('patterns');
    else if (texture && values('CONTROL2') & CONTROL2.RLEENABLE) this.skipped.add('run-length textures');
    else {
      if (texture) this.onTexture?.(texture);
      if (pixels > MOST_PIXELS || !draw(values, texture, this.bus)) this.raise(STATUS.BUSIRQ);
    }
    return pixels * PIXEL_TIME;
  }

  private raise(flags: number): void {
    const { status, wiring } = this;
    for (const { flag, enable } of INTERRUPTS)
      if (flags & flag && this.value('IRQCTL') & enable) status.set(flag, true);
    wiring.icu.setLevel(wiring.chip.events.drw, status.has(STATUS.ENUMIRQ | STATUS.DLISTIRQ | STATUS.BUSIRQ));
  }
}
