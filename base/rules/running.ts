/** Rules about the CEU at work: single accesses, their order, and the flags that rise. */
import type { RuleGroup } from './rule.js';

export const ACCESS_RULES = {
  'bad-access': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'Accesses are 32 bits wide, at offsets where the chip has a register.',
  },
  'reserved-bits': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'Reserved and read-only bits are written 0, except in CETCR.',
  },
  'window-height-unit': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'VWDTH is a multiple of 4.',
  },
  'scale-unit': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'The fractions in CFLCR are multiples of 8.',
  },
} satisfies RuleGroup;

export const EVENT_RULES = {
  'memory-too-slow': {
    severity: 'error',
    evidence: 'manual',
    summary: 'Memory keeps up with the camera, and the write buffer empties before the next VD.',
  },
  'errors-masked': {
    severity: 'warning',
    evidence: 'linux',
    summary: 'Software that waits for the CPE interrupt enables VBP too, or FWF in data enable fetch.',
  },
  'frame-not-ended': {
    severity: 'error',
    evidence: 'manual',
    summary: 'A capture ends before the next VD.',
  },
  'stream-cut-short': {
    severity: 'error',
    evidence: 'comparison',
    summary: 'In data enable fetch the sensor sends all of its frame.',
  },
  'stream-not-multiple-of-4': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'In data enable fetch the camera sends a multiple of 4 bytes.',
  },
  'firewall-hit': {
    severity: 'error',
    evidence: 'manual',
    summary: 'No write runs into the firewall.',
  },
  'irregular-sync': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'HD and VD keep their periods.',
  },
} satisfies RuleGroup;

export const SEQUENCE_RULES = {
  'interface-changed-while-running': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'The interface, the polarities and the clock change only while the unit is stopped.',
  },
  'frame-drop-changed-while-running': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'CTNCP and FDRP are left alone while CE is 1.',
  },
  'protected-write': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'CAPCR, CAMCR, CMCYR, CAIFR, CRCMPR, CSTSR and CDSSR are not written between CE and CPE.',
  },
  'reset-with-start': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'CPKIL is written with CE = 0.',
  },
  'start-during-reset': {
    severity: 'warning',
    evidence: 'drivers',
    summary: 'After CPKIL, no start until CPTON and CPKIL read 0.',
  },
  'capture-not-stopped': {
    severity: 'warning',
    evidence: 'inferred',
    summary:
      'A capture is stopped with CPKIL, or has ended, before its buffer is given up. Masking its interrupt stops nothing.',
  },
  'stale-cpe': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'CPE is cleared before the next one-shot capture, also after CPKIL has stopped one.',
  },
  'start-too-soon': {
    severity: 'note',
    evidence: 'manual',
    summary: '10 camera clocks pass between a change of CAMCR or CMCYR and a start.',
  },
  'polarity-change-unsettled': {
    severity: 'warning',
    evidence: 'manual',
    summary: 'After a change of polarity, HD and VD are cleared and a VD passes before the start.',
    guessesIntent: true,
  },
  'flags-not-cleared': {
    severity: 'note',
    evidence: 'manual',
    summary: 'CETCR is cleared between power-on and the first start.',
  },
} satisfies RuleGroup;
