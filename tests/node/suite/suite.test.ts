import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { loadPicture, savePng } from '../../../node/pictures.js';
import { runSuite } from '../../../node/suite/suite.js';
import { ROOT } from '../../support/cli.js';
import { SMALL, suiteFile } from '../../support/suite.js';

const problemsOf = ({ scenarios }) => scenarios.map(({ problems }) => problems.join('\n'));
const writtenBy = ({ scenarios }) => scenarios.map(({ golden }) => golden.written);
const has = (text) => expect.stringContaining(text);
const golden = (path, more = {}) => ({ expect: { golden: path, ...more } });

describe('goldens', () => {
  test('a missing one fails, until an update writes it', async () => {
    const { folder, path } = suiteFile([golden('new/a.png')]);
    expect(problemsOf(await runSuite(path))).toEqual([has('is missing')]);
    expect(existsSync(join(folder, 'new'))).toBe(false);
    expect(writtenBy(await runSuite(path, { update: true }))).toEqual(['created']);
    expect(await runSuite(path)).toMatchObject({ passed: 1, failed: 0 });
  });

  test('one level in one pixel fails, unless a tolerance allows it', async () => {
    const { folder, path } = suiteFile([
      golden('a.png'),
      golden('a.png', { 'max-error': 1 }),
      golden('a.png', { 'min-psnr': 80 }),
      golden('a.png', { 'min-psnr': 90 }),
      { size: '32x24', ...golden('a.png') },
    ]);
    // The PSNR is 10 log10(255 * 255 * 3 * 64 * 48), or 87.8 dB.
    const { picture } = await capture(SMALL);
    picture.data[4 * (64 * 5 + 7)] ^= 1;
    await savePng(join(folder, 'a.png'), picture);
    expect(problemsOf(await runSuite(path))).toEqual([
      has('1 pixel within 1x1+7+5'),
      '',
      '',
      has('87.78 dB'),
      has('is 32x24, but'),
    ]);
  });

  test('an update touches only those that do not match, and none of a scenario that fails otherwise', async () => {
    const { folder, path, write } = suiteFile(['a', 'b', 'c', 'd'].map((name) => golden(`${name}.png`)));
    await runSuite(path, { update: true });
    const files = () => ['a.png', 'd.png'].map((name) => statSync(join(folder, name)).ino);
    const before = files();
    writeFileSync(join(folder, 'c.png'), 'not a picture');
    const image = 'pattern:ramps';
    write([
      golden('a.png'),
      { image, ...golden('b.png') },
      golden('c.png'),
      { image, ...golden('d.png', { events: 'VBP' }) },
    ]);
    expect(writtenBy(await runSuite(path, { update: true }))).toEqual([null, 'changed', 'changed', null]);
    expect(files()).toEqual(before);
  });

  test('a shared one is written by its first scenario, and the others are held to it', async () => {
    const { path } = suiteFile([
      golden('a.png'),
      { format: 'NV21', ...golden('a.png') },
      { name: 'odd', size: '32x24', ...golden('a.png') },
    ]);
    const result = await runSuite(path, { update: true, workers: 2 });
    expect(writtenBy(result)).toEqual(['created', null, null]);
    expect(problemsOf(result)).toEqual(['', '', has("an earlier scenario's")]);
    expect(writtenBy(await runSuite(path, { update: true, filter: 'odd' }))).toEqual([null]);
  });

  test('one that is also an input is never written', async () => {
    const { folder, path } = suiteFile([{ image: 'photo.png', ...golden('./photo.png') }]);
    await savePng(join(folder, 'photo.png'), (await capture({ signal: '32x24:UYVY' })).picture);
    const before = readFileSync(join(folder, 'photo.png'));
    expect(await runSuite(path, { update: true })).toMatchObject({ failed: 1 });
    expect(readFileSync(join(folder, 'photo.png'))).toEqual(before);
  });

  test('an input that was edited is read again by the next run', async () => {
    const { folder, path } = suiteFile([{ image: 'photo.png', ...golden('a.png') }]);
    for (const [image, written] of [
      ['pattern:bars', 'created'],
      ['pattern:ramps', 'changed'],
    ]) {
      await savePng(join(folder, 'photo.png'), (await capture({ ...SMALL, image })).picture);
      expect(writtenBy(await runSuite(path, { update: true }))).toEqual([written]);
    }
  });

  test.each([0, 2])('with %i workers, each is the picture of a separate capture', async (workers) => {
    const matrix = {
      frames: [1, 3],
      signal: ['64x48:UYVY', '96x64:YUYV,fields=TB'],
      image: ['pattern:moving', 'pattern:ramps'],
      size: ['32x24', '48x32'],
    };
    const { path } = suiteFile([{ matrix, ...golden('{name}.png') }]);
    const { scenarios } = await runSuite(path, { update: true, workers });
    expect(scenarios).toHaveLength(16);
    for (const { name, golden } of scenarios) {
      const [frames, signal, image, size] = name.split(' ');
      const { picture } = await capture({ frames: Number(frames), signal, image, size });
      expect(Buffer.compare((await loadPicture(golden.path)).data, picture.data), name).toBe(0);
    }
  });
});

const BROKEN = { fault: 'break-off,line=8', frames: 2 };
const TOO_LARGE = { signal: '1280x960:UYVY', size: '800x600' };

test.each([
  [{ size: '32x24', expect: { registers: { CFSZR: 0x00180020, 'CAPWR.HWDTH': 128 } } }, ''],
  [{ expect: { registers: { CFSZR: 1 } } }, 'CFSZR is 0x00300040, expected 0x00000001'],
  [{ sharpness: 0, expect: { registers: { 'CLFCR.LPF': 0 } } }, 'CLFCR.LPF is 1, expected 0'],
  [{ expect: { events: 'VBP' } }, has('VBP was not raised')],
  [{ expect: { 'no-events': 'CPE' } }, 'CPE was raised'],
  [BROKEN, has('spoilt by VBP')],
  [{ ...TOO_LARGE }, ''],
  [{ ...TOO_LARGE, expect: { findings: 'scaled-output-too-large' } }, ''],
  [{ ...TOO_LARGE, expect: { findings: [] } }, has('unexpected warning')],
  [{ ...TOO_LARGE, ignore: 'scaled-output-too-large', expect: { findings: [] } }, ''],
  [{ expect: { findings: 'scaled-output-too-large' } }, has('scaled-output-too-large was not found')],
  [
    {
      calls: [{ size: '16x12' }, { crop: '32x24+8+4' }],
      expect: { registers: { CFSZR: 0x000c0010, 'CAMOR.VOFST': 4 } },
    },
    '',
  ],
])('%j gives the problem %j', async (scenario, problem) => {
  expect(problemsOf(await runSuite(suiteFile([scenario]).path))).toEqual([problem]);
});

test('a trace and a dump are held to the same expectations as the driver', async () => {
  const { folder, path } = suiteFile([
    { size: '32x24', ...golden('a.png') },
    { trace: 'a.trace', ...golden('a.png', { events: 'CPE', registers: { CFSZR: 0x00180020 } }) },
    { dump: 'dump.txt', signal: '320x240:UYVY', format: 'NV12' },
    { dump: 'dump.txt', signal: '320x240:UYVY', format: 'NV16' },
    { dump: 'dump.txt', signal: '320x200:UYVY', ...golden('b.png') },
  ]);
  await capture({ ...SMALL, size: '32x24', trace: join(folder, 'a.trace') });
  copyFileSync(join(ROOT, 'examples/suite/registers.txt'), join(folder, 'dump.txt'));
  expect(problemsOf(await runSuite(path, { update: true }))).toEqual([
    '',
    '',
    '',
    has('unexpected error'),
    has('no frame was finished'),
  ]);
});

test('a scenario that cannot run does not stop the rest', async () => {
  const { path } = suiteFile([
    { image: 'lost.png' },
    { sise: '8x8' },
    { sensor: 'ov9999' },
    { dump: 'lost.txt' },
    {},
  ]);
  const result = await runSuite(path);
  expect(result).toMatchObject({ passed: 1, failed: 0, errors: 4 });
  expect(problemsOf(result)).toEqual([has('lost.png'), has('"size"'), has('ov9999'), has('lost.txt'), '']);
});
