import { hex } from '../../../base/notation.js';
import type { CodeSite } from '../../../base/place.js';
import type { Board } from '../../board.js';
import { readLanes } from '../../ceu/lanes.js';
import type { CeuObserver } from '../../ceu/observer.js';
import { extract, REGISTER, type RegisterName } from '../../ceu/registers/fields.js';
import type { AccessSize } from '../../cpu/bus.js';
import type { Device } from '../peripheral.js';
import type { PeripheralWiring } from './wiring.js';

const CAPSR_CPKIL = 0x10000;

/** The board's CEU on the chip's bus and on its ICU. */
export class CameraPort implements Device, CeuObserver {
  readonly name = 'CEU';
  /** Called as CE is about to be set. */
  onStart: ((site: CodeSite) => void) | undefined;
  private readonly writtenAt = new Map<RegisterName, CodeSite>();

  constructor(
    private readonly board: Board,
    private readonly wiring: PeripheralWiring,
    private readonly where: () => CodeSite,
  ) {
    board.observe(this);
  }

  /** The store that last wrote a register. */
  siteOf(register: RegisterName): CodeSite | undefined {
    return this.writtenAt.get(register);
  }

  read(offset: number, size: AccessSize): number {
    // Only a read that is not of a whole register can be a finding.
    if (size !== 4 || !this.portAt(offset)) this.board.validator.place = this.where();
    return this.board.ceu.read(offset, size);
  }

  peek(offset: number, size: AccessSize): number {
    const port = this.portAt(offset);
    return port ? readLanes(this.board.ceu.registers.read(port), offset, size) : 0;
  }

  write(offset: number, size: AccessSize, value: number): void {
    const site = this.where();
    const port = this.portAt(offset);
    this.board.validator.place = site;
    if (port) this.writtenAt.set(port.register.name, site);
    if (offset === REGISTER.CAPSR.offset && extract('CE', value)) this.onStart?.(site);
    this.board.writeLanes(offset, value, size);
  }

  isSteady(): boolean {
    return true;
  }

  describe(offset: number): string {
    const port = this.portAt(offset);
    return port ? `CEU.${port.register.name}` : `CEU+${hex(offset, 2)}`;
  }

  /** A capture stops and the interrupt is masked. The other registers keep their values. */
  reset(): void {
    const { ceu } = this.board;
    if (ceu.registers.field('CE') || ceu.registers.field('CPTON'))
      ceu.write(REGISTER.CAPSR.offset, CAPSR_CPKIL);
    if (ceu.registers.get('CEIER') !== 0) ceu.write(REGISTER.CEIER.offset, 0);
  }

  status(): void {
    this.wiring.icu.setLevel(this.wiring.chip.events.ceu, this.board.irq);
  }

  private portAt(offset: number) {
    return this.board.ceu.registers.ports.get(offset - (offset % 4));
  }
}
