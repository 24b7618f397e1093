/** The registers with the fixes made. */

import type { Finding, HexValues } from '../../../base/finding.js';
import { isFault } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import { REGISTER, type RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { table } from '../../text/layout.js';
import { isAddress } from '../board/gaps.js';
import type { Judgement } from '../result.js';

type Judged = Pick<Judgement, 'registers' | 'findings'> & Partial<Pick<Judgement, 'unknown'>>;

/**
 * The set-up with the fix of every error and warning applied. Notes may be deliberate, and are left alone.
 * Registers that are not known are left out.
 */
export function correctedRegisters({ registers, findings, unknown = [] }: Judged): HexValues {
  const corrected: Record<string, number> = {};
  for (const [name, value] of Object.entries(registers))
    if (!unknown.includes(name as RegisterName)) corrected[name] = Number(value);
  // Two fixes of one register each change their own bits of it.
  for (const { fix } of findings.filter(isFault)) {
    for (const [name, value] of Object.entries(fix)) {
      const before = Number(registers[name as RegisterName] ?? 0);
      const bits = Number(value) ^ before;
      corrected[name] = (((corrected[name] ?? before) & ~bits) | (Number(value) & bits)) >>> 0;
    }
  }
  return Object.fromEntries(Object.entries(corrected).map(([name, value]) => [name, hex(value)]));
}

/** A dump is one state, so all of its errors and warnings give one value for a register. */
export function inAgreement(judged: Judged): Finding[] {
  const corrected = correctedRegisters(judged);
  return judged.findings.map((finding) => {
    if (!isFault(finding)) return finding;
    const names = Object.keys(finding.fix) as RegisterName[];
    return { ...finding, fix: Object.fromEntries(names.map((name) => [name, corrected[name]])) };
  });
}

/** The corrected registers as a dump that `check` can read back, headed by the chip, the signal and the format. */
export function correctedLines(result: Judgement): string[] {
  const { premises, registers, unknown } = result;
  const rows = Object.entries(correctedRegisters(result)).flatMap(([label, value]) => {
    const { name, access, fields } = REGISTER[label.replace(/_B$/, '') as RegisterName];
    const before = registers[label as RegisterName];
    const unused = Number(value) === 0 && value === before && isAddress(name);
    if (access || name === 'CAPSR' || name === 'CRCMPR' || fields.length === 0 || unused) return [];
    return [[label, `= ${value}`, value === before ? '' : `# was ${before ?? 0}`]];
  });
  return [
    ...Object.entries(premises).flatMap(([key, value]) =>
      value === undefined ? [] : [`# ${key}: ${value}`],
    ),
    ...(unknown.length > 0 ? [`# Not known, and so left out: ${unknown.join(', ')}`] : []),
    ...table(rows),
  ];
}
