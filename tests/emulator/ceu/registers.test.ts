import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CHIPS, chipNamed } from '../../../emulator/ceu/chips.js';
import { REGISTER, REGISTERS } from '../../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import { rig } from '../../support/rig.js';

const facts = JSON.parse(
  readFileSync(new URL('../../fixtures/register-facts.json', import.meta.url), 'utf8'),
);

test('the table has every register and field, in its place', () => {
  const layout = ({ name, offset, fields, twoPlanes }) => [
    name,
    Number(offset),
    Boolean(twoPlanes),
    fields.map((field) => [field.name, field.lsb, field.width]),
  ];
  expect(REGISTERS.map(layout)).toEqual(facts.registers.map(layout));
});

test('the protected registers are those that may not be written during capture', () => {
  const expected = facts.registers.filter((register) => register.writableDuringCapture === false);
  expect(REGISTERS.filter((register) => register.protected).map(({ name }) => name)).toEqual(
    expected.map(({ name }) => name),
  );
});

const plain = facts.registers.filter(({ name, access }) => access && !['CAPSR', 'CETCR'].includes(name));

test.each(plain)(
  '$name resets to $reset and keeps $writableMask of what is written',
  ({ name, reset, writableMask, chips }) => {
    const board = rig({}, '', { chip: chips.at(-1) });
    expect(board.read(name)).toBe(Number(reset));
    board.write(name, 0xffffffff);
    expect(board.read(name)).toBe(Number(writableMask));
  },
);

test('offsets with no register read 0, and so do one-plane registers on plane B', () => {
  const board = rig();
  for (const offset of [0x1c, 0x20, 0xa0, 0x1000 + REGISTER.CEIER.offset, 0x2ffc]) {
    board.write(offset, 0xffffffff);
    expect(board.read(offset)).toBe(0);
  }
  expect(board.read('CEIER')).toBe(0);
});

describe.each(Object.entries(facts.chips))('%s', (id, known) => {
  const chip = chipNamed(id);

  test('has its bases, limits, alignment and registers', () => {
    expect(chip.bases).toEqual([...known.bases, known.nonSecureBase].filter(Boolean).map(Number));
    expect(chip.largestInput).toEqual({ width: known.maxWidth, height: known.maxHeight });
    expect(known.strictAlignment ?? 'never').toContain(chip.strictAlignment);
    expect(registersOf(chip).map(({ name }) => name)).toEqual(
      facts.registers.filter(({ chips }) => chips.includes(id)).map(({ name }) => name),
    );
    // Parts of one id may differ in their RAM, and in nothing else.
    const unit = ({ ram, variant, ...rest }) => rest;
    expect(known.parts.map(chipNamed).map(unit)).toEqual(known.parts.map(() => unit(chip)));
  });

  test('drops the CAMCR bits of features that it lacks', () => {
    const board = rig({ CAMCR: 0xffffffff }, '', { chip: id });
    const absent =
      (known.busWidths.includes(16) ? 0 : 0x1000) |
      (known.edgeSelect === false ? 0x0f000000 : 0) |
      (known.dataEnableFetch === false ? 0x20 : 0);
    expect(board.read('CAMCR')).toBe(0x0f011333 & ~absent);
  });
});

test('there is no other chip, and an unknown one gets the list', () => {
  expect(CHIPS.map(({ id }) => id)).toEqual(Object.keys(facts.chips));
  expect(() => chipNamed('stm32')).toThrow(/unknown chip "stm32".*ra8d1/);
});
