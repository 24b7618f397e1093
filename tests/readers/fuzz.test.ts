/** Damaged files give a verdict or a message, never a crash. `FUZZ_RUNS=5000` runs it for longer. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CeuError } from '../../base/errors.js';
import { loadCParser } from '../../node/c-parser.js';
import { codecs } from '../../node/codecs.js';
import { checkProject } from '../../workbench/check/check.js';
import { ROOT } from '../support/cli.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 120);

const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => statSync(join(ROOT, folder, name)).isFile() && !/\.(json|md)$/.test(name))
    .sort()
    .map((name) => ({
      name: name.replaceAll('\\', '/'),
      text: readFileSync(join(ROOT, folder, name), 'utf8'),
    }));

const PROJECT = filesIn('examples/fsp-project');
const PYTHON = {
  name: 'init.py',
  text: 'FORMAT = const(0x4300)\nregs = [(0x3008, 0x42), (FORMAT, 6 << 4), (0x501f, 1)]\n',
};
const SAMPLES = [
  ...['configurations', 'faults/check', 'recordings/dumps'].flatMap((folder) =>
    filesIn(`tests/fixtures/${folder}`),
  ),
  PYTHON,
].map((file) => [file]);

const WORDS = [
  '0',
  '-1',
  '0xffffffff',
  '99999999999999999999',
  '1e9',
  '{',
  '}',
  '(',
  ')',
  '[',
  ']',
  '<',
  '>',
  ';',
  ',',
  '"',
  '*',
  '&',
  '/0',
  '<< 40',
  '\n#if ',
  '\n#endif\n',
  '\n#define ',
  '/*',
  'sizeof',
  'NULL',
  '__proto__',
  'constructor',
  '',
];
/** Each replaces one token with a word, or with another of the file's tokens. */
const damage = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...WORDS), fc.nat())), {
  minLength: 1,
  maxLength: 5,
});

function damaged(text, changes) {
  const tokens = text.match(/\s*(?:\w+|[^\w\s])/g) ?? [''];
  for (const [at, word] of changes)
    tokens[at % tokens.length] = typeof word === 'string' ? word : tokens[word % tokens.length];
  return tokens.join('');
}

test(
  'any damage to a project, a dump or a table gives a result with its patch, or a CeuError',
  () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.constant(PROJECT), fc.constantFrom(...SAMPLES), fc.constantFrom(...SAMPLES)),
        fc.nat(),
        damage,
        async (files, which, changes) => {
          const given = files.map(({ name, text }, index) => ({
            name,
            found: files.length > 1,
            bytes: Buffer.from(index === which % files.length ? damaged(text, changes) : text),
          }));
          const outcome = await checkProject(given, {
            board: { workers: 0 },
            codecs,
            loadParser: loadCParser,
          }).then(
            ({ patch }) => patch,
            (error) => error,
          );
          expect(outcome instanceof Uint8Array || outcome instanceof CeuError, outcome.stack).toBe(true);
        },
      ),
      { numRuns: RUNS },
    ),
  1000 * RUNS,
);

test('image capture in a version of FSP that has none gives a result', async () => {
  const files = PROJECT.map(({ name, text }) => ({
    name,
    bytes: Buffer.from(
      text.replace('6.3.0', '5.9.0').replace('format.data_synchronous', 'format.image_capture'),
    ),
  }));
  const { findings } = await checkProject(files, { board: { workers: 0 }, codecs, loadParser: loadCParser });
  expect(findings.some(({ severity }) => severity === 'error')).toBe(true);
});
