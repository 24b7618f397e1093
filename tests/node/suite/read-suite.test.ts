import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { suiteJsonSchema } from '../../../node/suite/format.js';
import { readSuite } from '../../../node/suite/read-suite.js';
import { select } from '../../../node/suite/select.js';
import { ROOT } from '../../support/cli.js';
import { suiteFile } from '../../support/suite.js';

const read = (content) => readSuite(suiteFile(content).path);
const names = (scenarios) => scenarios.map(({ name }) => name);

test('a matrix gives every combination, and its values fill the name of the golden', () => {
  const matrix = { signal: ['64x48:UYVY', '32x24:YUYV'], size: '16x16', format: ['NV12', 'NV16'] };
  const { folder, path } = suiteFile([{ name: 'm', matrix, expect: { golden: 'g/{signal}_{format}.png' } }]);
  const scenarios = readSuite(path);
  expect(names(scenarios)).toEqual([
    'm 64x48:UYVY 16x16 NV12',
    'm 64x48:UYVY 16x16 NV16',
    'm 32x24:YUYV 16x16 NV12',
    'm 32x24:YUYV 16x16 NV16',
  ]);
  expect(scenarios[2]).toMatchObject({
    options: { signal: '32x24:YUYV', size: { width: 16, height: 16 }, format: 'NV12' },
    expect: { golden: join(folder, 'g/32x24-YUYV_NV12.png') },
  });
});

test('a default gives way to a key that excludes it', () => {
  const [sensor, dump] = read(`
defaults: { signal: 64x48:UYVY, size: 32x24, expect: { events: CPE } }
scenarios: [{ sensor: ov772x, expect: { no-events: VBP } }, { dump: a.txt }]`);
  expect(sensor).toMatchObject({
    options: { sensor: 'ov772x', signal: undefined, size: { width: 32 } },
    expect: { events: ['CPE'], noEvents: ['VBP'] },
  });
  expect(dump.options).not.toHaveProperty('size');
});

describe('as people save and type them', () => {
  const TEXT = `scenarios:
  - name: café
    image: photos\\été 1.png
    size: 640X480
    format: nv12
    stride: 0x400
    expect:
      events: cpe
      golden: a.png
      min-psnr: 40 dB
      registers: { cfszr: 0X01E0_0280, camcr.dtary: 2 }
`;
  const windows = `\ufeff${TEXT.replaceAll('\n', '\r\n')}`;
  test.each([
    ['UTF-8', TEXT],
    ['a byte-order mark and CRLF', windows],
    ['UTF-16LE', Buffer.from(windows, 'utf16le')],
    ['UTF-16BE', Buffer.from(windows, 'utf16le').swap16()],
    ['JSON', JSON.stringify(parse(TEXT), null, '\t')],
  ])('%s', (_, bytes) => {
    const { folder, path } = suiteFile(bytes);
    expect(readSuite(path)).toMatchObject([
      {
        name: 'café',
        options: {
          image: [join(folder, 'photos/été 1.png')],
          size: { width: 640, height: 480 },
          format: 'NV12',
          stride: 1024,
        },
        expect: {
          events: ['CPE'],
          minPsnr: 40,
          registers: [
            { register: 'CFSZR', value: 0x01e00280 },
            { register: 'CAMCR', field: 'DTARY', value: 2 },
          ],
        },
      },
    ]);
  });
});

test.each([
  ['{ senser: ov2640 }', 'scenarios.1.senser: unknown key; did you mean "sensor"?'],
  ['{ matrix: { sizes: [64x48] } }', 'did you mean "size"?'],
  ['{ matrix: { size: [] } }', 'the list is empty'],
  ['{ size: 8x8, matrix: { size: [64x48] } }', 'is in the matrix too'],
  ['{ size: huge }', '"huge" is not a size'],
  ['{ sensor: a, signal: b }', 'give sensor or signal, not both'],
  ['{ dump: a, crop: 8x8 }', 'give dump or crop, not both'],
  ['{ calls: [{ crop: 8x8, size: 8x8 }] }', 'make it two'],
  ['{ expect: { events: [CPEE] } }', 'did you mean "CPE"?'],
  ['{ expect: { registers: { CAPWRR: 1 } } }', 'did you mean "CAPWR"?'],
  ['{ expect: { registers: { CAMCR.DTARY: 4 } } }', 'from 0 to 3'],
  ['{ expect: { findings: scaled-output-to-large } }', 'did you mean "scaled-output-too-large"?'],
  ['{ expect: { golden: a.jpg } }', 'name it .png'],
  ['{ expect: { golden: "{size}.png" } }', '{size} is not a key of the matrix'],
  ['{ expect: { max-error: 2 } }', 'a tolerance needs a golden'],
  ['{ name: first }', 'the scenario at line 2 has this name too'],
  ['just words', 'expected "key: value" lines'],
  ['', 'expected "key: value" lines'],
])('the scenario %j is malformed, and its neighbours are not', (text, message) => {
  const problems = read(`scenarios:\n- name: first\n- ${text}\n- name: last\n`).map(({ problem }) => problem);
  expect(problems).toEqual([undefined, expect.stringContaining(message), undefined]);
  expect(problems[1]).toContain('suite.yaml:3: ');
});

test.each([
  ['', 'is empty'],
  ['version: 2\nscenarios: []', 'only version 1'],
  ['scenario: []', 'did you mean "scenarios"?'],
  ['scenarios: { a: 1 }', 'expected a list of scenarios'],
  ['defaults: { size: big }\nscenarios: []', 'suite.yaml:1: defaults.size'],
])('the suite %j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a value in a legacy code page is refused, and a comment in one is not', () => {
  const [comment, value] = read(Buffer.from('scenarios:\n- name: a # café\n- image: café.png\n', 'latin1'));
  expect([comment.problem, value.problem]).toEqual([
    undefined,
    expect.stringContaining('save the file as UTF-8'),
  ]);
});

test('more than 100,000 scenarios are refused, whether listed or multiplied', () => {
  const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
  const matrix = { frames: upTo(1000), stride: upTo(100) };
  expect(() => read([{ matrix }, { name: 'one more' }])).toThrow('more than 100,000 scenarios');
  // The syntax error is never reached.
  expect(() => read(`scenarios:\n${'  - size: 8x8\n'.repeat(100_001)}]`)).toThrow(
    'more than 100,000 scenarios',
  );
});

describe('selection', () => {
  const all = ['ov2640 NV12', 'ov2640 NV16', 'ov772x NV12', 'a (b)', 'last'].map((name) => ({ name }));

  test('a filter is plain text in any case, with * for any text', () => {
    expect(names(select(all, { filter: 'OV*nv12' }, 's'))).toEqual(['ov2640 NV12', 'ov772x NV12']);
    expect(names(select(all, { filter: ['(b', 'last'] }, 's'))).toEqual(['a (b)', 'last']);
  });

  test('shards are even, and hold each scenario once', () => {
    const shards = ['1/3', '2/3', '3/3'].map((shard) => names(select(all, { shard }, 's')));
    expect(shards.map((shard) => shard.length)).toEqual([2, 2, 1]);
    expect(shards.flat().sort()).toEqual(names(all).sort());
  });

  test.each([
    [{ filter: 'none' }, 'no scenario of s matches "none"'],
    [{ shard: '6/8' }, 'shard 6/8 is empty'],
    [{ shard: '0/8' }, 'is not a shard'],
    [{ shard: '9/8' }, 'is not a shard'],
  ])('%j is refused', (selection, message) => {
    expect(() => select(all, selection, 's')).toThrow(message);
  });
});

describe('the JSON Schema', () => {
  const PUBLISHED = join(ROOT, 'schemas/suite.schema.json');

  test('is published as the code makes it; `npx vitest run --update` renews it', async () => {
    await expect(`${JSON.stringify(suiteJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(PUBLISHED);
  });

  test("takes the project's suites, and not a misspelt key", () => {
    const schema = z.fromJSONSchema(suiteJsonSchema());
    for (const path of ['examples/suite/suite.yaml', 'test-images/goldens/suite.yaml'])
      expect(schema.safeParse(parse(readFileSync(join(ROOT, path), 'utf8'))).error).toBeUndefined();
    expect(schema.safeParse({ scenarios: [{ expect: { goldn: 'a.png' } }] }).success).toBe(false);
  });
});

test.each([
  [{ name: '..', expect: { golden: '{name}/a.png' } }, '--/a.png'],
  [{ name: '.', expect: { golden: 'goldens/.{name}/a.png' } }, 'goldens/--/a.png'],
  [{ name: '../up', expect: { golden: '{name}.png' } }, '..-up.png'],
  [{ name: 'v1..2', expect: { golden: 'a/../{name}.png' } }, 'v1..2.png'],
])('the name of %j cannot take its golden out of the folder', (scenario, golden) => {
  const { folder, path } = suiteFile([scenario]);
  expect(readSuite(path)[0].expect.golden).toBe(join(folder, golden));
});
