/** Rules about the input itself: what could not be read, and what had to be assumed. */
import type { RuleGroup } from './rule.js';

export const READING_RULES = {
  'unreadable-line': {
    severity: 'warning',
    evidence: 'input',
    summary: 'Every line that sets a register can be understood.',
  },
  'blank-dump': {
    severity: 'error',
    evidence: 'input',
    summary: 'Some register of a whole dump is not 0.',
  },
} satisfies RuleGroup;

export const SOURCE_TEXT_RULES = {
  'value-unknown': {
    severity: 'warning',
    evidence: 'input',
    summary: 'Every value that C gives a register can be worked out, but for the address of a buffer.',
  },
  'line-declined': {
    severity: 'note',
    evidence: 'input',
    summary: 'What looks like the values of registers is not a list of their offsets.',
  },
  'offset-misnamed': {
    severity: 'warning',
    evidence: 'input',
    summary: 'A write by offset reaches the register that its comment speaks of.',
  },
} satisfies RuleGroup;

export const INPUT_RULES = {
  'recorded-flag': {
    severity: 'warning',
    evidence: 'input',
    summary: 'CETCR, as dumped or as read in a trace, shows no error flag.',
  },
  'interrupt-missing': {
    severity: 'warning',
    evidence: 'input',
    summary: 'Where a trace waits for the interrupt, it comes.',
  },
  'no-frame': {
    severity: 'warning',
    evidence: 'input',
    summary:
      'A trace or a program that starts a capture lets at least one frame finish, or as many as `--frames` asks for.',
  },
  'fault-unused': {
    severity: 'warning',
    evidence: 'input',
    summary: 'Every fault that was asked for happens.',
  },
  'start-supplied': {
    severity: 'note',
    evidence: 'input',
    summary: 'A trace starts a capture.',
  },
  'conditional-code': {
    severity: 'note',
    evidence: 'input',
    summary: 'Every condition that decides what C writes can be worked out.',
  },
  'number-base': {
    severity: 'note',
    evidence: 'input',
    summary: 'It is plain whether numbers are decimal or hex.',
  },
  'reset-values': {
    severity: 'note',
    evidence: 'input',
    summary:
      'A dump gives every register that the capture depends on. Nothing is blamed on one that a printed list leaves out.',
  },
  'signal-assumed': {
    severity: 'note',
    evidence: 'input',
    summary: 'The signal is stated. One that is taken from the registers cannot disagree with them.',
  },
} satisfies RuleGroup;

export const SUITE_RULES = {
  'scenario-failed': {
    severity: 'error',
    evidence: 'comparison',
    summary:
      'A scenario of `ceu test` meets its expectations. Only `--output-format` reports that as a finding.',
  },
} satisfies RuleGroup;
