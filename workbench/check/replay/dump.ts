/** Loads a dump into the unit, fills in what a dump may fairly lack, and captures one frame. */

import type { Board } from '../../../emulator/board.js';
import {
  extract,
  FIELD,
  type FieldName,
  MIRROR_OFFSET,
  PLANE_B_OFFSET,
  REGISTER,
  REGISTERS,
  type RegisterName,
} from '../../../emulator/ceu/registers/fields.js';
import { packedAt } from '../../../emulator/validator/footprint.js';
import { ruleNamed } from '../../../emulator/validator/rules/catalogue.js';
import { CHIP_RULES, INPUT_RULES, READING_RULES } from '../../../emulator/validator/rules/observed.js';
import { amended, setupOf } from '../../../emulator/validator/setup.js';
import { hex } from '../../../pipeline/notation.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { explainFlags } from './input.js';
import { Pacer } from './pacer.js';

const ADDRESSES: readonly RegisterName[] = ['CDAYR', 'CDACR', 'CDBYR', 'CDBCR'];
/** What a capture depends on in any mode. */
const ESSENTIAL: readonly RegisterName[] = [
  'CAPCR',
  'CAMCR',
  'CMCYR',
  'CAMOR',
  'CAPWR',
  'CAIFR',
  'CRCNTR',
  'CFLCR',
  'CFSZR',
  'CDWDR',
  ...ADDRESSES,
  'CFWCR',
  'CLFCR',
  'CDOCR',
  'CEIER',
];
/** State, not set-up. */
const NOT_LOADED: readonly RegisterName[] = ['CAPSR', 'CETCR', 'CSTSR', 'CDSSR'];
/** The room that a stand-in buffer leaves below a firewall. */
const STAND_IN_BYTES = 2 ** 18;

type Values = Map<number, Step>;

/** The last value of each register. The mirror shows the plane that is not in use, unless that is given too. */
function valuesOf({ steps }: Recording): Values {
  const values: Values = new Map();
  for (let index = 0; index < steps.length; index++) {
    const step = steps.at(index);
    if (step.kind === 'write') values.set(step.offset, step);
  }
  const idle = extract('CRST', values.get(REGISTER.CSTSR.offset)?.value ?? 0) ? 0 : PLANE_B_OFFSET;
  for (const step of [...values.values()].filter(({ offset }) => offset >= MIRROR_OFFSET)) {
    const offset = step.offset - MIRROR_OFFSET + idle;
    values.delete(step.offset);
    if (!values.has(offset)) values.set(offset, { ...step, offset });
  }
  return values;
}

function load(board: Board, values: Values): void {
  for (const { offset, value, line } of values.values()) {
    const port = board.ceu.registers.ports.get(offset);
    if (!port || NOT_LOADED.includes(port.register.name)) continue;
    board.validator.line = line;
    board.write(offset, value);
  }
  board.validator.line = undefined;
}

/** Assumed: a unit whose clock is stopped reads 0 throughout. */
function reportIfBlank({ validator }: Board, values: Values): void {
  if (values.size < ESSENTIAL.length || [...values.values()].some(({ value }) => value !== 0)) return;
  const problem =
    "Every register reads 0. The unit's module clock may be stopped, in which case writes are lost, or the dump was taken before the driver ran.";
  validator.report({ rule: READING_RULES.blank, at: null, problem });
}

/** A dump is often taken before the driver has a buffer. Gives the registers that were filled in. */
function standInAddresses(board: Board, values: Values): RegisterName[] {
  const { A: registers } = board.ceu.registers.planes;
  const { intent } = board.validator;
  const listed = values.has(REGISTER.CDAYR.offset);
  const started = extract('CE', values.get(REGISTER.CAPSR.offset)?.value ?? 0) === 1;
  if (
    ADDRESSES.some((name) => registers.get(name) !== 0) ||
    (listed && started) ||
    intent.buffers[0]?.address === 0
  )
    return [];

  const given = setupOf(registers, {
    ...intent,
    chip: board.chip,
    signal: board.sensor.signal(),
    streamBytes: undefined,
  });
  const belowFirewall =
    given.isStream && given.firewall > STAND_IN_BYTES
      ? given.firewall + 1 - STAND_IN_BYTES
      : Number.POSITIVE_INFINITY;
  const start =
    intent.buffers[0]?.address ??
    (Number.isFinite(belowFirewall) ? belowFirewall : board.chip.externalRam.address);
  const setup = amended(given, { CAYR: start });
  const addresses = packedAt(setup, start);
  if (listed) {
    const problem = `no buffer address is set. That is normal before the first start; a capture started like this writes to address 0.`;
    board.validator.report({
      rule: ruleNamed('address-unset'),
      at: 'CAYR',
      problem,
      severity: 'warning',
      change: intent.buffers[0] && addresses,
    });
  }
  const filled = Object.entries({ CAYR: start, ...addresses }).filter(
    ([field]) => registers.field(field as FieldName) === 0,
  );
  return filled.map(([field, address]) => {
    const { register } = FIELD[field as FieldName];
    board.write(register, address);
    return register;
  });
}

/** A dump of the first 160 bytes cannot show plane B. */
function standInPlaneB(board: Board, values: Values): void {
  const { registers } = board.ceu;
  const used = registers.field('RC') || registers.field('RS');
  if (!used || [...values.keys()].some((offset) => offset >= PLANE_B_OFFSET)) return;
  const problem = `captures use plane B${registers.field('RC') && !registers.field('RA') ? ', the first included' : ''}, which is not in the dump. It is taken to be like plane A; make sure that it is programmed.`;
  board.validator.report({
    rule: CHIP_RULES.planeB,
    at: registers.field('RC') ? 'RC' : 'RS',
    problem,
    severity: 'warning',
  });
  for (const { name, offset, twoPlanes } of REGISTERS) {
    if (twoPlanes) board.write(offset + PLANE_B_OFFSET, registers.planes.A.get(name));
  }
}

/** Gives the address registers that hold stand-ins, and not values from the dump. */
export function replayDump(board: Board, recording: Recording): RegisterName[] {
  const values = valuesOf(recording);
  load(board, values);
  reportIfBlank(board, values);
  const flags = values.get(REGISTER.CETCR.offset);
  board.validator.line = flags?.line;
  explainFlags(board.validator, flags?.value ?? 0);
  board.validator.line = undefined;
  const standIns = standInAddresses(board, values);
  standInPlaneB(board, values);

  const missing = ESSENTIAL.filter((name) => !values.has(REGISTER[name].offset));
  if (missing.length > 0) {
    const buffer =
      standIns.length > 0
        ? ` The picture is captured to ${hex(board.ceu.registers.planes.A.get('CDAYR'))}.`
        : '';
    const problem = `Not given, and taken as reset values: ${missing.join(', ')}.${buffer}`;
    board.validator.report({ rule: INPUT_RULES.resetValues, at: null, problem });
  }
  new Pacer(board).captureOne();
  return standIns;
}
