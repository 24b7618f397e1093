/** Rules about the bytes of a frame, which `ceu view --guess` and `ceu check --gdb` apply. */
import type { RuleGroup } from './rule.js';

export const BUFFER_RULES = {
  'dump-incomplete': {
    severity: 'warning',
    evidence: 'input',
    summary: 'A buffer that is given as text has all its rows, undamaged.',
  },
  'blocks-repeated': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'No block of the buffer stands several times, in place of those that should follow it.',
  },
  'lines-slipped': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'No band of lines is a byte out of step with the rest.',
  },
  'bus-shifted': {
    severity: 'warning',
    evidence: 'buffer',
    summary: "The sensor's top data pin is on VIO_D7.",
  },
  'bus-reversed': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'The data pins are in order.',
  },
  'bus-stuck': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'Every data pin changes.',
  },
  'frame-incomplete': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'The frame fills its buffer to the last line, and a JPEG has its end marker.',
  },
  'size-differs': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'The lines in the buffer are as long as the application expects.',
  },
  'format-differs': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'The buffer holds the pixel format that the application reads.',
  },
  'jpeg-markers': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'A JPEG begins with its start marker, at the start of the buffer.',
  },
  'no-picture': {
    severity: 'warning',
    evidence: 'buffer',
    summary: 'Some reading of the buffer looks like a picture.',
  },
  'picture-inexact': {
    severity: 'note',
    evidence: 'input',
    summary: "A picture of a frame still shows the frame's bytes: it was not compressed or smoothed.",
  },
  'buffer-unread': {
    severity: 'error',
    evidence: 'buffer',
    summary: "A board's buffer can be read where its registers point.",
  },
  'colour-bars': {
    severity: 'note',
    evidence: 'buffer',
    summary: "A sensor's colour bars in the buffer are those of its model.",
  },
} satisfies RuleGroup;
