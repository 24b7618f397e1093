/** Findings about the dump or trace itself: what could not be read, what was guessed, and the flags that it shows. */

import { hex } from '../../../base/notation.js';
import type { RuleId } from '../../../base/rules/catalogue.js';
import {
  eventMask,
  eventsIn,
  extract,
  FIELD,
  REGISTER,
  REGISTERS,
  type RegisterName,
} from '../../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../../emulator/ceu/registers/table.js';
import { FLAG_CAUSES } from '../../../emulator/validator/flag-causes.js';
import { fieldsOf } from '../../../emulator/validator/unknown.js';
import type { Validator } from '../../../emulator/validator/validator.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { placeIn, type Step } from '../../../readers/registers/recording.js';
import { registerAt } from './gaps.js';

const SHOWN_CHARACTERS = 80;

export const ERROR_FLAGS = eventMask(...(Object.keys(FLAG_CAUSES) as EventFlag[]));

/** Words for a register that a comment uses in place of its name. */
const NICKNAMES: readonly (readonly [words: RegExp, register: RegisterName])[] = [
  [/\bflags?\b/i, 'CETCR'],
  [/\b(interrupts?|irqs?)\b.*\b(enabl|mask)|\b(enabl|mask)\w*\b.*\b(interrupts?|irqs?)\b/i, 'CEIER'],
  [/\bswap/i, 'CDOCR'],
  [/\bstride\b/i, 'CDWDR'],
];

type Report = (at: Pick<Step, 'file' | 'line'> | undefined, rule: RuleId, problem: string) => void;

/** Each line is a finding of its own, up to a point. */
function unreadableLines(report: Report, { unreadable, unreadableCount, unknown = [] }: Recording): void {
  for (const [index, { file, line, text, why }] of unreadable.entries()) {
    if (unknown.some((value) => value.line === line)) continue;
    const more = index === unreadable.length - 1 ? unreadableCount - unreadable.length : 0;
    const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text;
    const problem = `Line ${line} is not used, because ${why}: ${shown}${more > 0 ? ` (and ${more} later lines)` : ''}`;
    report({ file, line }, 'unreadable-line', problem);
  }
}

/** The register that a comment speaks of, unless it mentions the one that is written. */
function otherRegisterIn(comment: string, written: RegisterName): RegisterName | undefined {
  const words: readonly string[] = comment.toUpperCase().match(/\w+/g) ?? [];
  if ([written, ...fieldsOf(written)].some((name) => words.includes(name))) return undefined;
  const named = REGISTERS.find(({ name }) => words.includes(name))?.name;
  const nicknamed = NICKNAMES.filter(([pattern]) => pattern.test(comment)).map(([, name]) => name);
  return named ?? (nicknamed.includes(written) ? undefined : nicknamed[0]);
}

function misnamedOffsets(report: Report, { byAddress = [] }: Recording): void {
  for (const { offset, file, line, comment } of byAddress) {
    const written = registerAt(offset);
    const meant = written && otherRegisterIn(comment, written);
    if (!meant) continue;
    const problem = `The write to offset ${hex(offset, 2)} reaches ${written}, not ${meant} as its comment suggests. ${meant} is at offset ${hex(REGISTER[meant].offset, 2)}.`;
    report({ file, line }, 'offset-misnamed', problem);
  }
}

export function reportReading(validator: Validator, recording: Recording): void {
  const { assumptions = [], declined = [], guessedBase } = recording;
  const report: Report = (at, rule, problem) => {
    validator.place = at && placeIn(recording, at);
    validator.report({ rule, at: null, problem, apart: at?.line });
    validator.place = undefined;
  };
  unreadableLines(report, recording);
  misnamedOffsets(report, recording);
  for (const { file, line, text } of assumptions) report({ file, line }, 'conditional-code', text);
  for (const { line, why } of declined)
    report({ line }, 'line-declined', `Line ${line} is not used, because ${why}.`);
  if (guessedBase === 'hex')
    report(
      undefined,
      'number-base',
      'Digits without 0x are taken as hex, since in decimal they set bits that do not exist.',
    );
  if (guessedBase === 'decimal')
    report(undefined, 'number-base', 'Digits without 0x are taken as decimal. Put 0x before hex.');
}

/** Real sensors and FSP raise these in every good frame. */
const HARMLESS_WITH_A_FRAME: readonly EventFlag[] = ['IGHS', 'IGVS', 'NHD'];

/** Explains the error flags of a CETCR that was read on the board, or of the event word that a handler was given. */
export function explainFlags(validator: Validator, flags: number, isEventWord = false): void {
  const overflowed = extract('CDTOF', flags) === 1;
  for (const flag of eventsIn(flags & ERROR_FLAGS)) {
    if (flag === 'VBP' && overflowed) continue;
    const seen = isEventWord ? `The event word ${hex(flags)} says ${flag}` : `${flag} was set on the board`;
    const meaning = flag === 'NVD' ? 'No VD arrives' : FIELD[flag].meaning;
    const causes = FLAG_CAUSES[flag] ?? [];
    const consequence =
      flag === 'CDTOF' && extract('VBP', flags) ? ' The VBP beside it follows from the overflow.' : '';
    validator.report(
      {
        rule: 'recorded-flag',
        at: isEventWord ? null : flag,
        problem: `${seen}. ${meaning}. Likely ${causes.length > 1 ? 'causes' : 'cause'}: ${causes.join('; ')}.${consequence}`,
        severity: extract('CPE', flags) && HARMLESS_WITH_A_FRAME.includes(flag) ? 'note' : undefined,
        reports: flag,
      },
      flags,
    );
  }
}
