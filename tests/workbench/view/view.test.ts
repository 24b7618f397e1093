import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { loadPicture } from '../../../node/pictures.js';
import { view } from '../../../node/view.js';
import { ceu, expectRefusal, scratchFolder } from '../../support/cli.js';
import { checkDump, IMAGE } from '../../support/set-ups.js';

const size = { width: 128, height: 96 };
const frameOf = (code, format, stride) => capture({ signal: `128x96:${code}`, format, stride, workers: 0 });
const same = (a, b) => Buffer.from(a.data).equals(Buffer.from(b.data));

test('a padded buffer gives the picture that was captured', async () => {
  const [file, png] = ['buffer.bin', 'out.png'].map((name) => join(scratchFolder(), name));
  const { raw, picture } = await frameOf('UYVY', 'NV12', 160);
  writeFileSync(file, raw);
  expect(
    ceu(['view', file, '--size', '128x96', '--format', 'nv12', '--stride', '160', '-o', png]).status,
  ).toBe(0);
  expect(same(await loadPicture(png), picture)).toBe(true);

  expect(ceu(['view', file, '--size', '128x96', '--guess']).stdout).toMatch(
    /^1 +NV(12|21) +160 .*set CDWDR to 128/m,
  );
  expectRefusal(
    ceu(['view', file, '--size', '640x480', '--format', 'NV12']),
    /has 23040 bytes, but 640x480 NV12 needs 460800/,
  );
  expectRefusal(ceu(['view', file, '--size', '128x96']), /--format.*--guess/);
  expectRefusal(ceu(['view', file, '--format', 'NV12']), /--size/);
  expectRefusal(
    ceu(['view', file, '--size', '128x96', '--format', 'YUYV', '--stride', '128']),
    /less than a line/,
  );
});

test.each([
  ['UYVY', 'NV12', 7],
  ['UYVY', 'NV16', 1],
  ['YUYV', 'YUYV', 1],
  ['YUYV', 'YUYV', 7],
  ['RGB565_LE', 'RGBP', 6],
  ['GREY', 'GREY', 3],
])('a guess undoes the swap of %s stored as %s with bytes at i ^ %i', async (code, format, swap) => {
  const { raw, picture } = await frameOf(code, format);
  const result = await view(
    raw.map((_, index) => raw[index ^ swap]),
    { size, format, guess: true },
  );
  expect(result.guesses[0]).toMatchObject({
    format,
    swaps: 7 - swap,
    remedies: [expect.stringContaining(`CDOCR[2:0] is ${7 - swap}`)],
  });
  expect(same(result.picture, picture)).toBe(true);
});

test('a guess finds luma and chroma exchanged, and names DTARY', async () => {
  const { raw } = await checkDump({ ...IMAGE, CAMCR: 0x200 });
  const result = await view(raw, { size, format: 'NV16', guess: true });
  expect(result.guesses[0].remedies).toEqual([expect.stringContaining('bit 1 of CAMCR.DTARY')]);
  expect(same(result.picture, (await checkDump(IMAGE)).picture)).toBe(true);
});

test('a guess overrules a format that the pixels contradict', async () => {
  const { guesses } = await view((await frameOf('RGB565_LE', 'RGBP')).raw, {
    size,
    format: 'NV12',
    guess: true,
  });
  expect(guesses[0]).toMatchObject({
    format: 'RGBP',
    swaps: 7,
    remedies: [expect.stringContaining("sensor's output")],
  });
});

test('a JPEG buffer needs no size', async () => {
  expect((await view((await frameOf('JPEG')).raw, { guess: true })).picture).toMatchObject(size);
});
