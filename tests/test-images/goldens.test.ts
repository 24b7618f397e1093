import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { ceu, ROOT } from '../support/cli.js';

const FOLDER = join(ROOT, 'test-images/goldens');

test('every golden of the project is matched exactly by a scenario', () => {
  const { scenarios } = JSON.parse(ceu(['test', join(FOLDER, 'suite.yaml'), '--json']).stdout);
  expect(scenarios.flatMap(({ problems }) => problems)).toEqual([]);
  const matched = scenarios
    .filter(({ golden }) => golden.difference.identical)
    .map(({ golden }) => basename(golden.path));
  expect(matched.sort()).toEqual(
    readdirSync(FOLDER)
      .filter((name) => name.endsWith('.png'))
      .sort(),
  );
});
