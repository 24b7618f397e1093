/** The core's registers as GDB is told of them. Their order here gives their numbers. */
import type { CoreRegister } from '../../../emulator/cpu/core.js';
import { GENERAL_REGISTERS } from '../../../workbench/run/call-stack.js';

export interface GdbRegister {
  readonly feature: string;
  readonly name: string;
  readonly type: string;
  /** 32 bits each, lowest first. */
  readonly parts: readonly CoreRegister[];
}

const TYPES: Readonly<Record<string, string>> = {
  sp: 'data_ptr',
  msp: 'data_ptr',
  psp: 'data_ptr',
  pc: 'code_ptr',
};

const plain = (feature: string, names: readonly CoreRegister[]): GdbRegister[] =>
  names.map((name) => ({ feature, name, type: TYPES[name] ?? 'uint32', parts: [name] }));

export const GDB_REGISTERS: readonly GdbRegister[] = [
  ...plain('m-profile', [...GENERAL_REGISTERS, 'xpsr']),
  ...plain('m-system', ['msp', 'psp', 'primask', 'basepri', 'faultmask', 'control', 'msplim', 'psplim']),
  // GDB makes the S and Q registers from these.
  ...Array.from({ length: 16 }, (_, number) => ({
    feature: 'vfp',
    name: `d${number}`,
    type: 'ieee_double',
    parts: [`s${2 * number}`, `s${2 * number + 1}`] as CoreRegister[],
  })),
  ...plain('vfp', ['fpscr']),
  ...plain('m-profile-mve', ['vpr']),
];

function featureXml(feature: string): string {
  const registers = GDB_REGISTERS.flatMap(({ name, type, parts, ...register }, number) =>
    register.feature === feature
      ? `<reg name="${name}" bitsize="${32 * parts.length}" regnum="${number}" type="${type}"/>`
      : [],
  );
  return `<feature name="org.gnu.gdb.arm.${feature}">${registers.join('')}</feature>`;
}

const FEATURES = [...new Set(GDB_REGISTERS.map(({ feature }) => feature))];

export const TARGET_XML = `<?xml version="1.0"?><target version="1.0"><architecture>arm</architecture>${FEATURES.map(featureXml).join('')}</target>`;
