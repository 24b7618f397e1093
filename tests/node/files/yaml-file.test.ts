import { expect, test } from 'vitest';
import { YamlFile } from '../../../node/files/yaml-file.js';

const read = (text) => new YamlFile('a.yaml', text).data;

test('one anchor may be merged into thousands of items', () => {
  const items = read(`- &base { a: 1, b: 2 }\n${'- { <<: *base, b: 3 }\n'.repeat(3000)}`);
  expect(items).toHaveLength(3001);
  expect(items.at(-1)).toEqual({ a: 1, b: 3 });
});

test('an alias means the latest anchor of its name', () => {
  expect(read('[&a 1, *a, &a 2, *a]')).toEqual([1, 1, 2, 2]);
});

test('aliases that multiply are refused before they are expanded', () => {
  const levels = Array.from({ length: 12 }, (_, n) => `- &n${n + 1} [${Array(10).fill(`*n${n}`)}]\n`);
  expect(() => read(`- &n0 x\n${levels.join('')}`)).toThrow(
    'a.yaml:8: aliases stand for more than 2,000,000 values',
  );
});

test.each([
  ['a: &a [1, *a]', 'a.yaml:1: *a is inside its own anchor'],
  ['a: 1\nb: *c', 'a.yaml:2: *c has no &c before it'],
  ['a:\n\tb: 1', 'a.yaml:2: YAML is indented with spaces, not tabs'],
  ['a: 1\na: 2', 'a.yaml:2: this key is given twice'],
  ['a: 1\n---\na: 2', 'a.yaml:2: a second document'],
  ['a: "C:\\images"', 'a.yaml:1: a backslash'],
])('%j is refused with its line', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
