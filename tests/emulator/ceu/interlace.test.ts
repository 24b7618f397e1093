import { expect, test } from 'vitest';
import {
  advanceTo,
  bytesAt,
  C,
  CLOCK,
  captureFrame,
  FIELD,
  FIRST_VD,
  HEIGHT,
  IMAGE,
  LINE,
  list,
  rig,
  sent,
  timeOf,
  Y,
} from '../../support/rig.js';

const [BOTTOM_Y, BOTTOM_C] = [0x0c200000, 0x0c300000];
const FIELDS = { ...IMAGE, CAPWR: 0x00300100, CFSZR: 0x00300080, CDBYR: BOTTOM_Y, CDBCR: BOTTOM_C };
const endOfField = (index) => index * FIELD + FIRST_VD + 47 * LINE + 256 * CLOCK;
/** The first luma and chroma byte of a line of the woven frame. */
const firstBytes = (line, frame = 0) => [sent(line, 1, frame), sent(line, 0, frame)];
const storedAt = (board, luma, chroma) => [...bytesAt(board, luma, 1), ...bytesAt(board, chroma, 1)];

test('with IFS = 0 a capture is one VD period, stored at CDAYR and CDACR, with CPE alone', () => {
  const board = captureFrame(rig(FIELDS, 'fields=BT'));
  expect([board.now, board.events]).toEqual([endOfField(0), ['CPE', 'HD', 'VD']]);
  expect([storedAt(board, Y, C), storedAt(board, BOTTOM_Y, BOTTOM_C)]).toEqual([firstBytes(1), [0, 0]]);
});

test.each([
  ['whichever is next', 0, 0],
  ['the top one', 1, 0],
  ['the bottom one', 2, 1],
])(
  'with IFS = 1 and CIM = 1 a capture is one field, %s, stored at CDAYR and CDACR, with CPE alone',
  (_, fci, field) => {
    const board = captureFrame(rig({ ...FIELDS, CAIFR: 0x110 | fci }, 'fields=TB'));
    expect([board.now, board.events]).toEqual([endOfField(field), ['CPE', 'HD', 'VD']]);
    expect([storedAt(board, Y, C), storedAt(board, BOTTOM_Y, BOTTOM_C)]).toEqual([firstBytes(field), [0, 0]]);
  },
);

test.each(['TB', 'BT'])(
  'with IFS = 1 and CIM = 0 a capture is two fields (%s): CFE after the first, CFE and CPE after the second',
  (order) => {
    const board = rig({ ...FIELDS, CAIFR: 0x100, CAPSR: 1 }, `fields=${order}`);
    board.waitFor('CFE');
    expect([board.now, board.events]).toEqual([endOfField(0), ['CFE', 'HD', 'VD']]);
    expect(board.read('CSTSR')).toBe(order === 'TB' ? 0x10001 : 0x00001);
    board.write('CETCR', 0);
    board.waitFor('CFE');
    expect([board.now, board.events]).toEqual([endOfField(1), ['CPE', 'CFE', 'HD', 'VD']]);
    expect([storedAt(board, Y, C), storedAt(board, BOTTOM_Y, BOTTOM_C)]).toEqual([
      firstBytes(0),
      firstBytes(1),
    ]);
  },
);

test('waiting for the field that comes second pairs it with the next frame', () => {
  const board = captureFrame(rig({ ...FIELDS, CAIFR: 0x102 }, 'fields=TB'));
  expect([storedAt(board, Y, C), storedAt(board, BOTTOM_Y, BOTTOM_C)]).toEqual([
    firstBytes(0, 1),
    firstBytes(1, 0),
  ]);
});

test('FLDPOL exchanges top and bottom', () => {
  const board = captureFrame(rig({ ...FIELDS, CAMCR: 0x10000, CAIFR: 0x100 }, 'fields=TB'));
  expect(storedAt(board, Y, C)).toEqual(firstBytes(1));
});

test('a double stride and addresses a line apart weave a frame', () => {
  const board = captureFrame(
    rig({ ...FIELDS, CAIFR: 0x101, CDWDR: 0x100, CDBYR: Y + 128, CDBCR: C + 128 }, 'fields=TB'),
  );
  expect(list(HEIGHT, (line) => storedAt(board, Y + 128 * line, C + 128 * line))).toEqual(
    list(HEIGHT, (line) => firstBytes(line)),
  );
});

test('continuous one-field capture keeps to the parity that it first met, and drops in those fields', () => {
  const board = rig({ ...FIELDS, CAIFR: 0x110, CAPCR: 0x01010000 }, 'fields=TB');
  advanceTo(board, FIELD);
  board.write('CAPSR', 1);
  expect(list(3, () => timeOf(board, 'CPE'))).toEqual([1, 5, 9].map(endOfField));
});

test('continuous both-field capture drops whole pairs', () => {
  const board = rig({ ...FIELDS, CAIFR: 0x100, CAPCR: 0x01010000, CAPSR: 1 }, 'fields=TB');
  expect(list(2, () => timeOf(board, 'CPE'))).toEqual([1, 5].map(endOfField));
});

test('a progressive source never shows the top field, so a unit that waits for it stays armed', () => {
  const board = rig({ ...FIELDS, CAIFR: 0x101, CAPSR: 1 });
  board.advance(3600e9);
  expect([board.read('CAPSR'), board.events]).toEqual([1, ['HD', 'VD']]);
});
