import { expect, test } from 'vitest';
import { decodeAs } from '../../../emulator/cpu/instructions/table.js';
import { randomCases } from './cases.js';
import { caseRunner } from './compiled-instructions.js';
import { randomInstruction, randomSource, TABLE } from './random-instructions.js';

test('every encoding has instructions, and no other encoding takes them', () => {
  const random = randomSource();
  const context = { address: 0, inItBlock: false };
  const shared = TABLE.flatMap((encoding) =>
    Array.from({ length: 40 }, () => randomInstruction(random, encoding, context))
      .filter(({ word }) => TABLE.filter((other) => decodeAs(other, word, context)).length !== 1)
      .map(({ text }) => text),
  );
  expect(shared).toEqual([]);
});

test('compiled code leaves the registers, memory and cycles that the interpreter does, for every encoding', () => {
  const interpreter = caseRunner({ compile: false });
  const compiler = caseRunner({ thresholds: { warm: 2, hot: 2 } });
  const wrong = randomCases(randomSource(), Number(process.env.CPU_CASES ?? 4)).flatMap((one) => {
    const [expected, got] = [interpreter.run(one), compiler.run(one)];
    const names = Object.keys(expected).filter((name) => got[name] !== expected[name]);
    return names.length > 0 ? [`${one.text}: ${names}`] : [];
  });
  interpreter.close();
  compiler.close();
  expect(wrong).toEqual([]);
});
