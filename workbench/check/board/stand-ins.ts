/** Fills in what a dump may fairly lack, so that there is a picture. Each function gives the registers that it wrote. */
import type { Board } from '../../../emulator/board.js';
import {
  extract,
  FIELD,
  type FieldName,
  PLANE_B_OFFSET,
  REGISTER,
  REGISTERS,
  type RegisterName,
} from '../../../emulator/ceu/registers/fields.js';
import { FIREWALL_STEP } from '../../../emulator/ceu/settings.js';
import { packedAt } from '../../../emulator/validator/footprint.js';
import { SETUP_RULES } from '../../../emulator/validator/rules/setup-rules.js';
import { type Setup, setupOf, withChange } from '../../../emulator/validator/setup.js';
import { completed, fieldsOf } from '../../../emulator/validator/unknown.js';
import { alignUp } from '../../../pipeline/geometry.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { ADDRESSES, type Gaps, registerAt } from './gaps.js';

/** The last value of each register, by offset. */
export type LastWrites = ReadonlyMap<number, Step>;

/** The least room that a stand-in buffer leaves below a firewall. */
const STAND_IN_BYTES = 2 ** 18;
/** What it takes for a frame to end. */
const SHAPE: readonly RegisterName[] = ['CAMCR', 'CAPWR', 'CFSZR', 'CDWDR'];

export const setupOn = ({ ceu, validator, chip, sensor }: Board): Setup =>
  setupOf(ceu.registers.planes.A.copy(), {
    ...validator.intent,
    chip,
    signal: sensor.signal(),
    streamBytes: undefined,
  });

/** Reset values serve wherever they let a frame through, and an empty window or clip does not. */
export function standInShape(board: Board, { fields }: Gaps): RegisterName[] {
  const setup = setupOn(board);
  if (setup.isStream || !(fields.has('VWDTH') || fields.has('VFCLP'))) return [];
  const { registers } = completed(setup, SETUP_RULES, fields);
  const names = SHAPE.filter((name) => fieldsOf(name).some((field) => fields.has(field)));
  for (const name of names) board.write(name, registers.get(name));
  return names;
}

function standInStart({ buffers, isStream, firewall, chip, signal }: Setup): number {
  // The frame must not run into the firewall only because of where it was put.
  const frame = signal.width * signal.height * signal.code.encoding.bytes;
  const belowFirewall = firewall + 1 - Math.max(STAND_IN_BYTES, alignUp(frame, FIREWALL_STEP));
  const isWalled = isStream && Number.isFinite(firewall) && belowFirewall > 0;
  return buffers[0]?.address ?? (isWalled ? belowFirewall : chip.frameRam.address);
}

/** Code gives its planes as offsets into one array. Those offsets are its own, and are judged. */
function offsetsIntoBuffer({ unknown = [] }: Recording): Map<RegisterName, number> {
  const luma = unknown.find(({ offset }) => offset === REGISTER.CDAYR.offset)?.buffer;
  const planes = unknown.flatMap(({ offset, buffer }) => {
    const name = registerAt(offset);
    const isPlane =
      name && name !== 'CDAYR' && ADDRESSES.includes(name) && luma && buffer?.symbol === luma.symbol;
    return isPlane ? [[name, buffer.offset - luma.offset] as const] : [];
  });
  return new Map(planes);
}

export interface StandInAddresses {
  readonly written: readonly RegisterName[];
  /** The stand-ins that are pure guesses, so nothing may be blamed on them. */
  readonly arbitrary: readonly RegisterName[];
}

/** A dump is often taken before the driver has a buffer, and code leaves the address to the linker. */
export function standInAddresses(
  board: Board,
  recording: Recording,
  values: LastWrites,
  gaps: Gaps,
): StandInAddresses {
  const given = setupOn(board);
  const listed = values.has(REGISTER.CDAYR.offset);
  const started = extract('CE', values.get(REGISTER.CAPSR.offset)?.value ?? 0) === 1;
  const someAreSet = ADDRESSES.some((name) => given.registers.get(name) !== 0);
  if (someAreSet || (listed && started) || given.buffers[0]?.address === 0)
    return { written: [], arbitrary: [] };

  const start = standInStart(given);
  const addresses = { CAYR: start, ...packedAt(withChange(given, { CAYR: start }), start) };
  if (listed) {
    board.validator.report({
      rule: 'address-unset',
      at: 'CAYR',
      problem:
        'no buffer address is set. That is normal before the first start; a capture started like this writes to address 0.',
      severity: 'warning',
      change: given.buffers[0] && addresses,
    });
  }
  const offsets = offsetsIntoBuffer(recording);
  // Code that sets the luma address and never the chroma's has forgotten it.
  const isForgotten = (name: RegisterName): boolean =>
    gaps.unresolved.includes('CDAYR') && !fieldsOf(name).some((field) => gaps.fields.has(field));
  const written = Object.entries(addresses).flatMap(([field, address]) => {
    const { register } = FIELD[field as FieldName];
    if (given.registers.get(register) !== 0 || isForgotten(register)) return [];
    const offset = offsets.get(register);
    board.write(register, offset === undefined ? address : (start + offset) >>> 0);
    return [register];
  });
  return { written, arbitrary: written.filter((name) => !offsets.has(name)) };
}

/** A dump of the first 160 bytes cannot show plane B. */
export function standInPlaneB(board: Board, values: LastWrites): void {
  const { registers } = board.ceu;
  const used = registers.field('RC') || registers.field('RS');
  if (!used || [...values.keys()].some((offset) => offset >= PLANE_B_OFFSET)) return;
  const problem = `captures use plane B${registers.field('RC') && !registers.field('RA') ? ', the first included' : ''}, which is not in the dump. It is taken to be like plane A; make sure that it is programmed.`;
  board.validator.report({
    rule: 'plane-b-unprogrammed',
    at: registers.field('RC') ? 'RC' : 'RS',
    problem,
    severity: 'warning',
  });
  for (const { name, offset, twoPlanes } of REGISTERS) {
    if (twoPlanes) board.write(offset + PLANE_B_OFFSET, registers.planes.A.get(name));
  }
}
