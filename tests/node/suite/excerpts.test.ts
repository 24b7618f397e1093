import { expect, test } from 'vitest';
import { readSuite } from '../../../node/suite/read-suite.js';
import { select } from '../../../node/suite/select.js';
import { suiteFile } from '../../support/suite.js';

const ODD = [
  '  - &wide { name: anchored, size: 128x48 }',
  '  - { <<: *wide, name: merged }',
  '  - name: 0x4d',
  '  - name: "sev\\x65nty"',
  '  - size: 32x32',
  '  # - name: commented out',
  '  - name: varied\n    matrix: { stride: [0x400] }',
  '  - name: >\n      folded\n      - name',
  '  - name: misspelt\n    sizes: 8x8',
  '  - name: plain 7',
];
const ITEMS = Array.from({ length: 1200 }, (_, index) => `  - name: plain ${index}`);
const BODY = `${[ODD[0], ...ITEMS, ...ODD.slice(1)].join('\n')}\ndefaults: { format: NV16 }\n`;

/** With its key in quotes the list is not found by its text, so the file is parsed whole. */
function inExcerptsAndWhole(reading) {
  const { path, write } = suiteFile(`scenarios:\n${BODY}`);
  const excerpted = readSuite(path, reading);
  write(`"scenarios":\n${BODY}`);
  return [excerpted, readSuite(path)];
}

test('a long suite, read in excerpts, is what it is when read whole, and tells its progress', () => {
  const progress = [];
  const [excerpted, whole] = inExcerptsAndWhole({ onRead: (done, total) => progress.push([done, total]) });
  expect(excerpted).toEqual(whole);
  expect(whole.filter(({ problem }) => problem).map(({ name }) => name)).toEqual(['misspelt', 'plain 7']);
  expect(progress).toEqual([
    [0, 1209],
    [1000, 1209],
  ]);
});

test('a filter spares the parser most of a long suite, and selects the same', () => {
  const filter = [
    'MERGED',
    '77',
    'seventy',
    'scenario 12',
    'varied 1024',
    'folded - name',
    'missp*t',
    'plain 7',
  ];
  const [excerpted, whole] = inExcerptsAndWhole({ filter });
  expect(excerpted.length).toBeLessThan(whole.length / 3);
  for (const one of filter)
    expect(select(excerpted, { filter: one }, 's')).toEqual(select(whole, { filter: one }, 's'));
});
