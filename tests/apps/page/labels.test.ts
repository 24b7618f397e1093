import { expect, test } from 'vitest';
import { inPageTerms } from '../../../apps/page/labels.js';

test.each([
  ['Give --sensor with --sensor-init, or --signal.', 'Give “Sensor” with “Sensor tables”, or “Signal”.'],
  [
    'give the keys on standard input, as in `echo 1 | ceu run ...`.',
    'send it from “Console”, which starts the firmware again.',
  ],
  ['objcopy --change-addresses 0', 'objcopy --change-addresses 0'],
  ['320x240  (--size)', '320x240  (“Size”)'],
  ['a.txt holds a frame; ceu view --guess shows it', 'a.txt holds a frame; “View a buffer” shows it'],
  ['and 3 more, which --json lists', "and 3 more, which the command's --json lists"],
  ['cannot read my--size.txt or --size.txt', 'cannot read my--size.txt or --size.txt'],
])('%s', (message, expected) => expect(inPageTerms(message)).toBe(expected));
