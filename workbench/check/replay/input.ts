/** Findings about the dump or trace itself: what could not be read, what was guessed, and the flags that it shows. */
import {
  eventMask,
  eventsIn,
  extract,
  FIELD,
  PLANE_B_OFFSET,
  REGISTERS,
} from '../../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../../emulator/ceu/registers/table.js';
import { FLAG_CAUSES } from '../../../emulator/validator/flag-causes.js';
import { INPUT_RULES, READING_RULES } from '../../../emulator/validator/rules/observed.js';
import type { Validator } from '../../../emulator/validator/validator.js';
import type { Recording } from '../../../readers/registers/recording.js';

const SHOWN_CHARACTERS = 80;

export const ERROR_FLAGS = eventMask(...(Object.keys(FLAG_CAUSES) as EventFlag[]));

/** Each line is a finding of its own, up to a point. */
function unreadableLines(validator: Validator, { unreadable, unreadableCount }: Recording): void {
  for (const [index, { line, text, why, offset = -1 }] of unreadable.entries()) {
    const more = index === unreadable.length - 1 ? unreadableCount - unreadable.length : 0;
    const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text;
    const hides = REGISTERS.find((register) => register.offset === offset % PLANE_B_OFFSET)?.name;
    // Only the linker knows where a buffer is, and a stand-in does as well.
    const isPointer = /^CD[AB][YC]R/.test(hides ?? '') && why.includes('is not known');
    validator.line = line;
    validator.report({
      rule: READING_RULES.unreadable,
      at: null,
      problem: `Line ${line} is not used, because ${why}: ${shown}${more > 0 ? ` (and ${more} later lines)` : ''}`,
      severity: isPointer ? 'note' : undefined,
      apart: line,
      hides,
    });
  }
}

export function reportReading(validator: Validator, recording: Recording): void {
  const { condition, guessedBase } = recording;
  unreadableLines(validator, recording);
  validator.line = condition;
  if (condition !== undefined) {
    const problem =
      'Conditions are not followed: every branch is applied, and the last value of a register counts.';
    validator.report({ rule: INPUT_RULES.conditional, at: null, problem });
  }
  validator.line = undefined;
  if (guessedBase !== undefined) {
    const why =
      guessedBase === 'hex' ? ', since in decimal they set bits that do not exist' : '; put 0x before hex';
    validator.report({
      rule: INPUT_RULES.guessedBase,
      at: null,
      problem: `Digits without 0x are taken as ${guessedBase}${why}.`,
    });
  }
}

/** Explains the error flags of a CETCR that was read on the board. */
export function explainFlags(validator: Validator, flags: number): void {
  const overflowed = extract('CDTOF', flags) === 1;
  for (const flag of eventsIn(flags & ERROR_FLAGS)) {
    if (flag === 'VBP' && overflowed) continue;
    const echo =
      flag === 'CDTOF' && extract('VBP', flags) ? ' The VBP beside it follows from the overflow.' : '';
    const problem = `${flag} was set on the board. ${FIELD[flag].meaning}. Likely causes: ${FLAG_CAUSES[flag]?.join('; ')}.${echo}`;
    validator.report({ rule: INPUT_RULES.recordedFlag, at: flag, problem, reports: flag }, flags);
  }
}
