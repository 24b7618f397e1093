import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';

function importsOf(folder) {
  const files = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(0);
  return files.flatMap((name) => {
    const file = join(folder, name);
    return [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(
      ([, path]) => ({
        file,
        target: path.startsWith('.') ? join(dirname(file), path) : path,
      }),
    );
  });
}

const DATA_OF_THE_UNIT = ['emulator/ceu/chips', 'emulator/ceu/registers/', 'emulator/ceu/settings'];

test.each([
  ['pipeline', ['node:', 'piscina', 'fastest-levenshtein']],
  ['sensors', ['pipeline']],
  ['test-images', ['pipeline']],
  ['emulator', ['sensors', 'test-images', 'pipeline']],
  ['emulator/ceu', ['sensors/bus', 'pipeline']],
  ['emulator/driver', [...DATA_OF_THE_UNIT, 'sensors', 'pipeline']],
])('%s imports only from %j', (folder, allowed) => {
  expect(
    importsOf(folder).filter(
      ({ target }) => ![folder, ...allowed].some((prefix) => target.startsWith(prefix)),
    ),
  ).toEqual([]);
});
