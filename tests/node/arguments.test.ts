/** The library takes the forms that are natural in a program, and names the argument that it cannot take. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import {
  Board,
  CeuError,
  capture,
  check,
  diffPictures,
  explainRegister,
  heatMap,
  loadPicture,
  plan,
  run,
  runSuite,
  savePng,
  view,
} from '../../index.js';
import { drawPicture, pixelAt } from '../../pipeline/picture.js';
import { ROOT, scratchFolder } from '../support/cli.js';

const SMALL = { signal: '64x48:UYVY' };
const plain = (colour) => drawPicture({ width: 64, height: 48 }, () => colour);
const [BLACK, WHITE] = [plain([0, 0, 0]), plain([255, 255, 255])];

async function refusal(call) {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CeuError);
  return error.message;
}

test.each([
  [
    'two paths',
    () => diffPictures('a.png', 'b.png'),
    /^a, the first picture: .*not "a.png"; read a file with await loadPicture/,
  ],
  [
    'two promises',
    () => diffPictures(Promise.resolve(BLACK), Promise.resolve(WHITE)),
    /^a, .*a promise \(await it first\)/,
  ],
  ['one picture', () => heatMap(BLACK), /^b, the second picture: .*not undefined/],
  [
    'RGB for RGBA',
    () => diffPictures(BLACK, { ...BLACK, data: new Uint8Array(64 * 48 * 3) }),
    /^b, .*four bytes a pixel/,
  ],
  [
    'a tolerance as a number',
    () => diffPictures(BLACK, WHITE, 2),
    /options: expected an object of options, not 2/,
  ],
  ['exchanged arguments', () => savePng(BLACK, 'a.png'), /^path: expected the path of a file/],
  [
    'a size as a number',
    () => plan({ size: 640 }),
    /^size: expected "640x480" or \{ width, height \}, not 640/,
  ],
  ['a crop with x and y', () => plan({ crop: { x: 1, y: 2, width: 64, height: 48 } }), /^crop: expected/],
  [
    'an image on the web',
    () => capture({ image: new URL('https://example.com/a.png') }),
    /^image: .*download it first/,
  ],
  ['an image as a number', () => capture({ image: 7 }), /^image: expected the path of a file, or its bytes/],
  [
    'a family of formats',
    () => plan({ format: 'yuv422' }),
    /^format: .*YUYV, UYVY, YVYU or VYUY .* NV16 or NV61/,
  ],
  [
    'an address without 0x',
    () => new Board({ buffer: '22040000+153600' }),
    /^buffer: .*write 0x22040000 if it is hex, or 0x01504dc0/,
  ],
  ['a command as a number', () => run({ command: 7 }), /^command: expected text/],
  ['a suite as an object', () => runSuite({ scenarios: [] }), /^path: expected the path of a file/],
])('%s is refused by name', async (_, call, message) => {
  expect(await refusal(call)).toMatch(message);
});

test('two capture results are compared by their pictures', async () => {
  const [black, white] = [
    await capture({ ...SMALL, image: BLACK }),
    await capture({ ...SMALL, image: WHITE }),
  ];
  expect(diffPictures(black, white)).toMatchObject({
    identical: false,
    maxError: 255,
    differingPixels: 64 * 48,
  });
});

test('an image may be the first argument, bytes or a URL', async () => {
  const path = join(scratchFolder(), 'white.png');
  await savePng(path, WHITE);
  for (const image of [
    path,
    readFileSync(path),
    pathToFileURL(path),
    await loadPicture(pathToFileURL(path)),
  ]) {
    expect(diffPictures(await capture({ ...SMALL, image }), WHITE).identical).toBe(true);
    expect(diffPictures(await capture(image, SMALL), WHITE).identical).toBe(true);
  }
  expect(pixelAt((await capture(path)).picture, 800, 600)).toEqual([255, 255, 255]);
});

test('a size may be text', async () => {
  const { raw } = await capture({ signal: '320x240:UYVY', format: 'NV16' });
  for (const size of ['320x240', 'QVGA', [320, 240]])
    expect((await view(raw, { size, format: 'NV16' })).picture).toMatchObject({ width: 320, height: 240 });
});

test('one rule to ignore need not be in a list', async () => {
  const options = { file: join(ROOT, 'examples/green-frame.txt'), signal: '320x240:YUYV' };
  const rules = async (more) => (await check({ ...options, ...more })).findings.map(({ rule }) => rule);
  expect(await rules({})).toContain('clip-empty');
  expect(await rules({ ignore: 'clip-empty' })).not.toContain('clip-empty');
});

test('an unknown option is ignored, with one warning that gives the nearest name', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const [first] = [await plan({ ...SMALL, fromat: 'NV16' }), await plan({ ...SMALL, fromat: 'NV16' })];
  expect(first.state).toEqual((await plan(SMALL)).state);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/plan has no option "fromat".*did you mean "format"/)],
  ]);
  warn.mockRestore();
});

test('options are not lost in a second argument, or under a wrong name in a format', async () => {
  const input = { file: join(ROOT, 'examples/green-frame.txt') };
  expect((await check(input, { signal: '320x240:YVYU' })).signal).toBe('320x240:YVYU');
  expect((await capture(SMALL, { format: 'NV16' })).state.format.pixelformat).toBe('NV16');
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const board = new Board(SMALL);
  const driver = board.openDriver();
  driver.setFormat(driver.getFormat());
  driver.setFormat({ width: 64, height: 48, pixelFormat: 'NV16' });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"pixelFormat".*did you mean "pixelformat"/)]]);
  warn.mockRestore();
  board.close();
});

test('a board takes times as text, and any view of memory as its bytes', () => {
  const board = new Board(SMALL);
  board.advance('2ms');
  expect(board.now).toBe(2e6);
  expect(() => board.waitFor('CPE', '3ms')).toThrow(/gave up waiting for CPE after 3 ms/);
  board.writeMemory(0, new Uint32Array([0x11223344]));
  board.writeMemory(4, [5, 6]);
  expect([...board.readMemory(0, 6)]).toEqual([0x44, 0x33, 0x22, 0x11, 5, 6]);
  expect(() => board.write('CAPWR', '0x10')).toThrow('"0x10" is not a 32-bit value');
  expect(() => board.waitUntil(true)).toThrow(CeuError);
  expect(explainRegister(0x14, 5).register).toBe('CAPWR');
  board.close();
});
