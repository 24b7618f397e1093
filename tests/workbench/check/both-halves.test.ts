/** The sensor's table and the unit's registers, judged together. */
import { describe, expect, test } from 'vitest';
import { hex } from '../../../base/notation.js';
import { sensorFor } from '../../../emulator/board.js';
import { check } from '../../../node/check.js';
import { busCode } from '../../../pipeline/formats.js';
import { pixelAt } from '../../../pipeline/picture.js';
import { correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { findingLines } from '../../../workbench/text/findings.js';
import { recorded } from '../../support/recordings.js';
import { asDump, asWrites, errorsOf, faultsOf } from '../../support/set-ups.js';

const BOARDS = recorded('boards');
const boardNamed = (id) => BOARDS.find((board) => board.id === id);

const [INNER, OUTER] = [
  [200, 60, 40],
  [40, 90, 200],
];
/** A red stripe down the middle of blue, which looks the same mirrored, flipped or cropped about its centre. */
const stripe = {
  width: 64,
  height: 48,
  data: Uint8Array.from(
    { length: 4 * 64 * 48 },
    (_, i) => [...(Math.abs(((i >> 2) % 64) - 31.5) < 8 ? INNER : OUTER), 255][i % 4],
  ),
};

function checkBoard({ chip, sensor, xclk, writes, registers, reads }, options = {}) {
  const sensorInit = writes.map(([register, value], index) => ({
    register,
    value,
    file: 'init.txt',
    line: index + 1,
  }));
  return check({
    text: asDump(registers),
    chip,
    sensor: sensorFor({ sensor, xclk, sensorInit }),
    expect: busCode(reads.code).fourcc,
    image: stripe,
    workers: 0,
    ...options,
  });
}

const distance = (pixel, colour) =>
  Math.max(...colour.map((value, channel) => Math.abs(pixel[channel] - value)));

function expectStripe({ picture }, { width, height }) {
  expect([picture.width, picture.height]).toEqual([width, height]);
  for (const y of [0, height >> 1, height - 1]) {
    const row = Array.from({ length: width }, (_, x) => pixelAt(picture, x, y));
    const kinds = row
      .map((pixel) => 'RB'[[INNER, OUTER].findIndex((colour) => distance(pixel, colour) < 12)] ?? '.')
      .join('');
    expect(kinds).toMatch(/^B+\.*R+\.*B+$/);
    expect(Math.abs(kinds.indexOf('R') + kinds.lastIndexOf('R') - width)).toBeLessThan(width / 20);
  }
}

describe('published projects', () => {
  test.each(BOARDS.filter(({ doubt, unsettled }) => !doubt && !unsettled))(
    '$id captures its picture with no error or warning',
    async (board) => {
      const result = await checkBoard(board);
      expect([result.frames, faultsOf(result)]).toEqual([1, []]);
      if (!board.line) return expectStripe(result, board.reads);
      const bar = (index) => pixelAt(result.picture, Math.floor(((index + 0.5) * board.reads.width) / 8), 0);
      const lit = (index) =>
        bar(index)
          .map((level) => Number(level > 128))
          .join('');
      expect([0, 1, 2, 3, 4, 5, 6, 7].map(lit)).toEqual([
        '111',
        '110',
        '011',
        '010',
        '101',
        '100',
        '001',
        '000',
      ]);
    },
  );

  test.each(BOARDS.filter(({ doubt }) => doubt))(
    '$id gets a finding, whose fix gives the picture',
    async (board) => {
      const result = await checkBoard(board);
      expect(errorsOf(result)).toMatchObject([{ rule: 'byte-order', fix: { CDOCR: '0x00000016' } }]);
      const { CAPSR, CETCR, ...registers } = correctedRegisters(result);
      expectStripe(await checkBoard({ ...board, registers }), board.reads);
    },
  );

  test.each(BOARDS.filter(({ unsettled }) => unsettled))(
    '$id is told that its byte order is uncertain',
    async (board) => {
      const result = await checkBoard(board);
      expect([result.frames, faultsOf(result)]).toMatchObject([
        1,
        [{ rule: 'byte-order', severity: 'warning', message: expect.stringContaining('uncertain') }],
      ]);
    },
  );
});

describe('where the sensor and the unit disagree', () => {
  const board = boardNamed('visionboard-rgb565-ov5640');
  const withRows = (from, ...rows) => ({ ...from, writes: [...from.writes, ...rows] });
  const lastValue = (register) => board.writes.findLast(([written]) => written === register)[1];

  /** The table with a finding's edits made. */
  function edited(from, edits) {
    const writes = from.writes.map(([register, value], index) => {
      const own = edits.filter(({ file, line }) => file === 'init.txt' && line === index + 1);
      const added = own.filter(({ add }) => add).map(({ name, to }) => [Number(name), Number(to)]);
      return [[register, Number(own.find(({ add }) => !add)?.to ?? value)], ...added];
    });
    return { ...from, writes: writes.flat() };
  }

  test.each([
    ['byte-order', withRows(board, [0x4300, 0x61])],
    ['hd-polarity', withRows(board, [0x4740, lastValue(0x4740) ^ 2])],
    ['window-exceeds-signal', withRows(board, [0x3808, 0], [0x3809, 160], [0x380b, 120])],
  ])('%s has a fix on each side, and either is enough', async (rule, slipped) => {
    const result = await checkBoard(slipped);
    const [finding] = errorsOf(result);
    expect(finding.rule).toBe(rule);
    expect(finding.edits.map(({ instead }) => instead)).toContain(true);
    expect(findingLines([finding]).join('\n')).toMatch(
      /Set C\w+ = .*\n +Or change the sensor instead:\n +init\.txt:\d+ {2}0x/s,
    );

    const { CAPSR, CETCR, ...registers } = correctedRegisters(result);
    expect(faultsOf(await checkBoard({ ...slipped, registers }))).toEqual([]);
    const fixed = await checkBoard(edited(slipped, finding.edits));
    expect(faultsOf(fixed)).toEqual([]);
    expectStripe(fixed, board.reads);
  });

  test('a format that no register can make is fixed at the sensor alone', async () => {
    const [finding] = errorsOf(await checkBoard(board, { expect: 'YUYV' }));
    expect([finding.rule, finding.fix, finding.edits.some(({ instead }) => instead)]).toEqual([
      'format-unreachable',
      {},
      false,
    ]);
    expect(faultsOf(await checkBoard(edited(board, finding.edits), { expect: 'YUYV' }))).toEqual([]);
  });

  test("a silent sensor is the one finding, and its rule can be ignored like the unit's", async () => {
    const asleep = withRows(board, [0x3008, 0x42]);
    const result = await checkBoard(asleep);
    expect([result.frames, faultsOf(result).map(({ rule }) => rule)]).toEqual([0, ['sensor-asleep']]);
    expect(errorsOf(await checkBoard(asleep, { ignore: ['sensor-asleep'] }))).toEqual([]);
  });

  test('without a table, the first finding says that the sensor is in its initial state', async () => {
    const { findings } = await check({
      text: asDump(board.registers),
      sensor: 'ov2640',
      expect: 'RGB565',
      workers: 0,
    });
    expect(findings.slice(0, 2)).toMatchObject([
      { message: expect.stringContaining('initial state') },
      { severity: 'error' },
    ]);
  });

  test("a trace's I²C lines program the sensor that they give away", async () => {
    const bytes = ([register, value]) =>
      [register >> 8, register & 0xff, value].map((byte) => hex(byte, 2).slice(2));
    const i2c = (rows) => rows.map((row) => `I2C W 0x3c ${bytes(row).join(' ')}\n`).join('');
    const frame = `${asWrites({ ...board.registers, CEIER: 0x00100001, CDAYR: 0x68000000, CETCR: 0, CAPSR: 1 })}IRQ\n`;
    const options = { chip: 'ra8d1', expect: 'RGB565', image: stripe, workers: 0 };
    const result = await check({ text: i2c(board.writes) + frame + i2c([[0x3008, 0x42]]), ...options });
    expect(faultsOf(result)).toEqual([]);
    expectStripe(result, board.reads);

    const changed = await check({
      text: i2c(board.writes) + frame + i2c([[0x4300, 0x61]]) + frame,
      ...options,
    });
    expect([changed.frames, errorsOf(changed)]).toMatchObject([2, [{ rule: 'byte-order', count: 1 }]]);
  });
});
