/** Whatever a logger adds, every reader gives the clean file's result or refuses with a cause. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CeuError } from '../../../base/errors.js';
import { loadCParser } from '../../../node/c-parser.js';
import { codecs } from '../../../node/codecs.js';
import { readBuffer } from '../../../readers/buffers/buffer.js';
import { readRecording } from '../../../readers/registers/read.js';
import { pickWrites, readTables } from '../../../readers/sensor-tables/read.js';
import { decodeFile, encodeFile } from '../../../readers/source-file.js';
import { findChip } from '../../../sensors/chips/catalogue.js';
import { checkProject } from '../../../workbench/check/check.js';
import { ROOT } from '../../support/cli.js';
import { FORMS } from '../buffers/samples.js';
import { TABLES } from '../sensor-tables/samples.js';
import { saved, saving } from './loggers.js';

const RUNS = Number(process.env.FC_RUNS ?? 8);

const filesIn = (folder) =>
  readdirSync(join(ROOT, 'tests/fixtures', folder)).map((name) => [
    name,
    name,
    readFileSync(join(ROOT, 'tests/fixtures', folder, name), 'utf8'),
  ]);

function buffer(name, bytes) {
  const dump = readBuffer(bytes, name);
  return [dump.bytes.length, createHash('md5').update(dump.bytes).digest('hex'), dump.losses];
}

async function table(name, bytes) {
  const tables = await readTables(decodeFile(name, bytes), {
    chip: findChip('ov5640'),
    loadParser: loadCParser,
  });
  return pickWrites(tables, name).map(({ register, value, line }) => [register, value, line]);
}

async function registers(name, bytes) {
  const { steps, unreadable } = await readRecording(decodeFile(name, bytes), { loadParser: loadCParser });
  return [[...steps].map(({ kind, offset, value, line }) => [kind, offset, value, line]), unreadable.length];
}

async function settings(name, bytes) {
  const { registers, findings } = await checkProject([{ name, bytes }], {
    board: { workers: 0 },
    codecs,
    loadParser: loadCParser,
  });
  return [registers, findings.map(({ rule, line }) => [rule, line])];
}

const SAMPLES = [
  ...['2-new-fsp-rewrapped', '5-new-fsp', '6-summary', '7-merged', '8-overlay'].flatMap((folder) =>
    filesIn(`configurations/${folder}`).map((sample) => [...sample, settings]),
  ),
  ...FORMS.map(([title, , text]) => [title, 'dump.txt', text, buffer]),
  ...TABLES.map((sample) => [...sample, table]),
  ...[...filesIn('recordings/dumps'), ...filesIn('recordings/firmware').slice(0, 1)].map((sample) => [
    ...sample,
    registers,
  ]),
];

/** Nothing logs a source file, and a few of its lines are too few to show a prefix. */
const mayBeRefused = (name, text) =>
  !/\.(?:txt|log|csv|trace)$/.test(name) || /[{]|^FSP Configuration/.test(text);

test.each(SAMPLES)('%s', async (_, name, text, read) => {
  const clean = await read(name, Buffer.from(text));
  await fc.assert(
    fc.asyncProperty(saving, async (way) => {
      const bytes = saved(text, way);
      expect(bytes.equals(encodeFile(decodeFile(name, bytes)))).toBe(true);
      try {
        expect(await read(name, bytes)).toEqual(clean);
      } catch (error) {
        if (!(error instanceof CeuError && mayBeRefused(name, text))) throw error;
      }
    }),
    { numRuns: RUNS },
  );
});
