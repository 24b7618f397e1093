import type { Chip } from '../chips.js';
import {
  type CeuRegister,
  FIELD,
  type FieldName,
  MIRROR_OFFSET,
  PLANE_B_OFFSET,
  REGISTERS,
  type RegisterName,
} from './fields.js';
import { RegisterSet } from './register-set.js';

/** What an offset in the register window reaches. */
export interface Port {
  readonly register: CeuRegister;
  readonly plane: 'A' | 'B' | 'mirror';
  readonly writableMask: number;
}

const ALL_BITS = 0xffffffff;
/** The bit of CAMCR.JPG that selects data enable fetch. */
const DATA_ENABLE_BIT = 2 << FIELD.JPG.lsb;

export const registersOf = (chip: Chip): CeuRegister[] =>
  REGISTERS.filter(({ only }) => only?.includes(chip.id) ?? true);

/** The bits that software can change. Assumed: a register with unknown fields keeps whatever is written. */
export function writableMask(register: CeuRegister, chip: Chip): number {
  if (register.access === 'read-only') return 0;
  if (register.fields.length === 0) return ALL_BITS;
  const present = register.fields.filter(({ needs }) => !needs || chip[needs]);
  const mask = present.reduce((bits, field) => bits | field.storedMask, 0);
  return (register.name === 'CAMCR' && !chip.dataEnableFetch ? mask & ~DATA_ENABLE_BIT : mask) >>> 0;
}

function portsOf(chip: Chip): ReadonlyMap<number, Port> {
  const ports = new Map<number, Port>();
  for (const register of registersOf(chip)) {
    const port = { register, writableMask: writableMask(register, chip) };
    ports.set(register.offset, { ...port, plane: 'A' });
    if (!register.twoPlanes) continue;
    ports.set(register.offset + PLANE_B_OFFSET, { ...port, plane: 'B' });
    ports.set(register.offset + MIRROR_OFFSET, { ...port, plane: 'mirror' });
  }
  return ports;
}

/** The storage behind the bus. A register that has one plane is kept in both, so that each plane is a whole set. */
export class RegisterFile {
  readonly planes = { A: RegisterSet.afterReset(), B: RegisterSet.afterReset() };
  readonly ports: ReadonlyMap<number, Port>;

  constructor(chip: Chip) {
    this.ports = portsOf(chip);
  }

  get planeInUse(): 'A' | 'B' {
    return this.planes.A.field('RA') ? 'B' : 'A';
  }

  get inUse(): RegisterSet {
    return this.planes[this.planeInUse];
  }

  read(port: Port): number {
    return this.planeOf(port).get(port.register.name);
  }

  /** The one rule by which software changes a register. */
  write(port: Port, value: number): void {
    const { name, access, twoPlanes } = port.register;
    const old = this.read(port);
    const stored =
      access === 'clear-by-0' ? old & value : (old & ~port.writableMask) | (value & port.writableMask);
    this.planeOf(port).set(name, stored);
    if (!twoPlanes) this.planes.B.set(name, stored);
  }

  /** Of a register that has one plane. */
  get(name: RegisterName): number {
    return this.planes.A.get(name);
  }

  /** Of a register that has one plane. */
  field(name: FieldName): number {
    return this.planes.A.field(name);
  }

  /** The hardware's own way to change a field, which is always one of a register that has one plane. */
  drive(name: FieldName, value: number | boolean): void {
    this.planes.A.setField(name, Number(value));
    this.planes.B.setField(name, Number(value));
  }

  private planeOf({ plane }: Port): RegisterSet {
    if (plane !== 'mirror') return this.planes[plane];
    return this.planeInUse === 'A' ? this.planes.B : this.planes.A;
  }
}
