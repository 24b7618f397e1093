/** Rules that are decided by watching: single accesses, their order, the flags that rise, and the input itself. */
import { rule } from '../rule.js';

export const CHIP_RULES = {
  modeAbsent: rule(
    'feature-absent',
    'error',
    'manual',
    'On RZ/A1L, JPG is not 2 and the edge selects are 0.',
  ),
  busAbsent: rule('wide-bus-absent', 'error', 'manual', 'DTIF is 0 on chips with only 8 data pins.'),
  planeB: rule(
    'plane-b-unprogrammed',
    'error',
    'manual',
    'Plane B is programmed before a capture uses it. With RC = 1 the first one does.',
  ),
};

export const ACCESS_RULES = {
  access: rule(
    'bad-access',
    'warning',
    'manual',
    'Accesses are 32 bits wide, at offsets where the chip has a register.',
  ),
  reserved: rule(
    'reserved-bits',
    'warning',
    'manual',
    'Reserved and read-only bits are written 0, except in CETCR.',
  ),
  windowLines: rule('window-height-unit', 'warning', 'manual', 'VWDTH is a multiple of 4.'),
  scaleStep: rule('scale-unit', 'warning', 'manual', 'The fractions in CFLCR are multiples of 8.'),
};

export const SEQUENCE_RULES = {
  interfaceChange: rule(
    'interface-changed-while-running',
    'warning',
    'manual',
    'The interface, the polarities and the clock change only while the unit is stopped.',
  ),
  continuousChange: rule(
    'frame-drop-changed-while-running',
    'warning',
    'manual',
    'CTNCP and FDRP are left alone while CE is 1.',
  ),
  protectedWrite: rule(
    'protected-write',
    'warning',
    'manual',
    'CAPCR, CAMCR, CMCYR, CAIFR, CRCMPR, CSTSR and CDSSR are not written between CE and CPE.',
  ),
  killWithStart: rule('reset-with-start', 'warning', 'manual', 'CPKIL is written with CE = 0.'),
  startInReset: rule(
    'start-during-reset',
    'warning',
    'drivers',
    'After CPKIL, no start until CPTON and CPKIL read 0.',
  ),
  notStopped: rule(
    'capture-not-stopped',
    'warning',
    'inferred',
    'A capture is stopped with CPKIL, or has ended, before its buffer is given up. Masking its interrupt stops nothing.',
  ),
  staleEnd: rule(
    'stale-cpe',
    'warning',
    'manual',
    'CPE is cleared before the next one-shot capture, also after CPKIL has stopped one.',
  ),
  settling: rule(
    'start-too-soon',
    'note',
    'manual',
    '10 camera clocks pass between a change of CAMCR or CMCYR and a start.',
  ),
  polarityFlags: {
    ...rule(
      'polarity-change-unsettled',
      'warning',
      'manual',
      'After a change of polarity, HD and VD are cleared and a VD passes before the start.',
    ),
    guessesIntent: true,
  },
  flagsUndefined: rule(
    'flags-not-cleared',
    'note',
    'manual',
    'CETCR is cleared between power-on and the first start.',
  ),
};

export const EVENT_RULES = {
  overflow: rule(
    'memory-too-slow',
    'error',
    'manual',
    'Memory keeps up with the camera, and the write buffer empties before the next VD.',
  ),
  unfinished: rule('frame-not-ended', 'error', 'manual', 'A capture ends before the next VD.'),
  cutShort: rule(
    'stream-cut-short',
    'error',
    'comparison',
    'In data enable fetch the sensor sends all of its frame.',
  ),
  ragged: rule(
    'stream-not-multiple-of-4',
    'warning',
    'drivers',
    'In data enable fetch the camera sends a multiple of 4 bytes.',
  ),
  firewall: rule('firewall-hit', 'error', 'manual', 'No write runs into the firewall.'),
  sync: rule('irregular-sync', 'warning', 'manual', 'HD and VD keep their periods.'),
};

/** These come before all others, since they put the rest in doubt. */
export const READING_RULES = {
  unreadable: rule(
    'unreadable-line',
    'warning',
    'input',
    'Every line that sets a register can be understood.',
  ),
  blank: rule('blank-dump', 'error', 'input', 'Some register of a whole dump is not 0.'),
};

export const SOURCE_RULES = {
  unresolved: rule(
    'value-unknown',
    'warning',
    'input',
    'Every value that C gives a register can be worked out, but for the address of a buffer.',
  ),
  declined: rule(
    'line-declined',
    'note',
    'input',
    'What looks like the values of registers is not a list of their offsets.',
  ),
  byOffset: rule(
    'offset-misnamed',
    'warning',
    'input',
    'A write by offset reaches the register that its comment speaks of.',
  ),
};

export const INPUT_RULES = {
  recordedFlag: rule(
    'recorded-flag',
    'warning',
    'input',
    'CETCR, as dumped or as read in a trace, shows no error flag.',
  ),
  noInterrupt: rule(
    'interrupt-missing',
    'warning',
    'input',
    'Where a trace waits for the interrupt, it comes.',
  ),
  noFrame: rule(
    'no-frame',
    'warning',
    'input',
    'A trace or a program that starts a capture lets at least one frame finish, or as many as `--frames` asks for.',
  ),
  unusedFault: rule('fault-unused', 'warning', 'input', 'Every fault that was asked for happens.'),
  suppliedStart: rule('start-supplied', 'note', 'input', 'A trace starts a capture.'),
  conditional: rule(
    'conditional-code',
    'note',
    'input',
    'Every condition that decides what C writes can be worked out.',
  ),
  guessedBase: rule('number-base', 'note', 'input', 'It is plain whether numbers are decimal or hex.'),
  resetValues: rule(
    'reset-values',
    'note',
    'input',
    'A dump gives every register that the capture depends on. Nothing is blamed on one that a printed list leaves out.',
  ),
  assumedSignal: rule(
    'signal-assumed',
    'note',
    'input',
    'The signal is stated. One that is taken from the registers cannot disagree with them.',
  ),
};
