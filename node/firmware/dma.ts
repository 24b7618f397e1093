import type { Board } from '../../emulator/board.js';
import { chromaLinesIn } from '../../emulator/ceu/capture/line-store.js';
import type { AddressRange } from '../../emulator/ceu/chips.js';
import { ADDRESS_SPACE } from '../../emulator/ceu/memory.js';
import type { CaptureStart, CeuObserver, Stored } from '../../emulator/ceu/observer.js';
import type { RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { CacheWatch } from './cache.js';
import type { Commands } from './commands.js';

/** In the order of `Settings.addresses`, luma before chroma. */
const ADDRESS_REGISTERS = {
  top: ['CDAYR', 'CDACR', 'CDAYR2', 'CDACR2'],
  bottom: ['CDBYR', 'CDBCR', 'CDBYR2', 'CDBCR2'],
} as const;

/** Collects what the CEU writes, for the runtime to put into the program's memory. */
export class DmaQueue implements CeuObserver {
  /** The address registers that the present capture uses, highest address first. */
  private bases: { readonly register: RegisterName; readonly address: number }[] = [];
  private readonly registers = new Map<number, RegisterName>();
  /** The bytes of each chroma plane that has begun right where its luma plane ends, by its address. */
  private readonly adjoiningChroma = new Map<number, number>();
  private readonly pending: { readonly base: number; readonly stored: Stored }[] = [];

  constructor(
    private readonly board: Board,
    private readonly cache: CacheWatch,
  ) {}

  /** The register that last held this base address. */
  registerOf(base: number): RegisterName | undefined {
    return this.registers.get(base);
  }

  /**
   * Whether a chroma plane that follows its luma has run into another variable. Two arrays may well be neighbours,
   * so one of just the plane's size passes.
   */
  isStrayChroma(base: number, variable: AddressRange): boolean {
    const length = this.adjoiningChroma.get(base);
    return length !== undefined && variable.address === base && variable.length !== length;
  }

  /** Sends each write since the last call: `DMA base address length lines stride`, then its bytes. */
  drain(commands: Pick<Commands, 'send'>): void {
    this.board.ceu.flush();
    for (const { base, stored } of this.pending.splice(0)) {
      const joined = stored.length === stored.stride;
      const { address, length, lines, stride } = joined
        ? { ...stored, length: stored.length * stored.lines, lines: 1 }
        : stored;
      // The program waits for these bytes, so nothing changes memory before they have gone.
      const runs = Array.from({ length: lines }, (_, line) =>
        this.board.memory.view((address + line * stride) % ADDRESS_SPACE, length),
      );
      commands.send(
        `DMA ${base} ${address} ${length} ${lines} ${stride}`,
        lines === 1 ? runs[0] : Buffer.concat(runs),
      );
    }
  }

  captureStarted({ settings, registers }: CaptureStart): void {
    const { addresses, mode, bundleSize, stride, clip } = settings;
    const [{ luma, chroma }] = addresses;
    if (mode === 'image capture' && chroma === luma + stride * clip.height)
      this.adjoiningChroma.set(chroma, stride * chromaLinesIn(settings, clip.height));
    const names = ADDRESS_REGISTERS[luma === registers.get('CDAYR') ? 'top' : 'bottom'];
    const inUse = (index: number): boolean =>
      (index % 2 === 0 || mode === 'image capture') && (index < 2 || Number.isFinite(bundleSize));
    this.bases = names
      .filter((_, index) => inUse(index))
      .map((register) => ({ register, address: registers.get(register) }))
      .sort((a, b) => b.address - a.address);
    for (const { address, register } of this.bases) this.registers.set(address, register);
  }

  stored(stored: Stored): void {
    const base = this.bases.find(({ address }) => address <= stored.address)?.address ?? stored.address;
    this.pending.push({ base, stored });
    const { address, length, lines, stride } = stored;
    this.cache.wrote(base, address, address + (lines - 1) * stride + length);
  }
}
