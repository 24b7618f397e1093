import { describe, expect, test } from 'vitest';
import { pixelAt } from '../../../pipeline/picture.js';
import {
  CEU,
  cameraOf,
  FRAME_BYTES,
  fastRig,
  HEIGHT,
  MS,
  SRAM,
  smallCamera,
  US,
  WIDTH,
  words,
} from './rig.js';

const GLCDC = 0x40342000;
const DRW = 0x40344000;
const [SCREEN, TEXTURE, LIST] = [SRAM + 0x20000, SRAM + 0x10000, SRAM + 0x400];
const [RED, GREEN, BLUE] = [0xf800, 0x07e0, 0x001f];
const pair = (high, low) => high * 0x10000 + low;

function layer(rig, index, { address, left = 0, top = 0, width, height, format = 0, bytes = 2 }) {
  rig.writeAll(GLCDC + 0x1100 + 0x100 * index, [
    [0x04, 1],
    [0x0c, address],
    [0x10, pair(width * bytes, 0)],
    [0x1c, format * 2 ** 28],
    [0x20, 3],
    [0x24, pair(3 + top, height)],
    [0x28, pair(6 + left, width)],
    [0x00, 1],
  ]);
}

/** 160x120 on a dark background. With 200x150 clocks of 8 MHz, a frame takes 3.75 ms. */
function lcdRig(options) {
  const rig = fastRig(options);
  for (const position of [4, 6, 10]) rig.startModule('C', position);
  rig.writeAll(GLCDC, [
    [0x1450, 0x141],
    [0x1004, pair(149, 199)],
    [0x100c, pair(3, 120)],
    [0x1010, pair(6, 160)],
    [0x1014, 0x102030],
  ]);
  return { ...rig, turnOn: () => rig.write(GLCDC + 0x1000, 0x10101) };
}

describe('the GLCDC', () => {
  test('blends its layers over the background, each in its place', () => {
    const rig = lcdRig();
    rig.board.writeMemory(SCREEN, Uint16Array.of(RED, GREEN, BLUE, RED));
    rig.board.writeMemory(TEXTURE, words(0x80ffffff));
    layer(rig, 0, { address: SCREEN, left: 10, top: 20, width: 2, height: 2 });
    layer(rig, 1, { address: TEXTURE, left: 11, top: 21, width: 1, height: 1, format: 4, bytes: 4 });
    expect(rig.ra8.display()).toBeUndefined();
    rig.turnOn();
    const picture = rig.ra8.display();
    expect([picture.width, picture.height]).toEqual([160, 120]);
    const places = [
      [9, 20],
      [10, 20],
      [11, 20],
      [10, 21],
      [11, 21],
    ];
    expect(places.map(([x, y]) => pixelAt(picture, x, y))).toEqual([
      [16, 32, 48],
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
      [255, 128, 128],
    ]);
  });

  test('takes a new buffer at the next frame', () => {
    const rig = lcdRig();
    rig.board.writeMemory(SCREEN, Uint16Array.of(RED, GREEN));
    layer(rig, 0, { address: SCREEN, width: 1, height: 1 });
    rig.turnOn();
    layer(rig, 0, { address: SCREEN + 2, width: 1, height: 1 });
    const after = (time) => {
      rig.wait(time);
      return [rig.read(GLCDC + 0x1100), ...pixelAt(rig.ra8.display(), 0, 0)];
    };
    expect([after(3700 * US), after(100 * US)]).toEqual([
      [1, 255, 0, 0],
      [0, 0, 255, 0],
    ]);
  });

  test('interrupts at its line', () => {
    const rig = lcdRig();
    rig.link(0, 0x1cd);
    rig.writeAll(GLCDC, [
      [0x1250, 120],
      [0x1440, 1],
      [0x1444, 1],
    ]);
    rig.turnOn();
    const after = (time) => {
      rig.wait(time * US);
      return rig.takeInterrupt(0);
    };
    expect([2950, 100, 3650, 100].map(after)).toEqual([false, true, false, true]);
  });
});

/** A display list of one write to a command, from pairs of an index and a value. */
function runList(rig, writes) {
  rig.board.writeMemory(
    LIST,
    words(...writes.flatMap(([index, value]) => [0x80808000 + index, value]), 0x03ff),
  );
  rig.write(DRW + 0xc0, 0x2e);
  rig.write(DRW + 0xc8, LIST);
  rig.wait(MS);
}

const OPAQUE_565 = (1 << 20) | (1 << 9) | (1 << 10) | (1 << 12);

/** Draws an RGB565 texture on SCREEN, `zoom` times as large. */
const blit = (width, height, zoom, color2 = 0xffffffff) => [
  [0, 0],
  [1, OPAQUE_565 | 2 | (1 << 18) | (3 << 14)],
  [25, 0xff000000],
  [26, color2],
  [37, 0x10000 / zoom],
  [42, zoom === 1 ? width : 0],
  [43, zoom === 1 ? 0 : pair(0x10000 / zoom, 0)],
  [45, width],
  [46, width * (height - 1) * 2 ** 11 + width - 1],
  [47, TEXTURE],
  [30, pair(zoom * height, zoom * width)],
  [31, zoom * width],
  [32, SCREEN],
];

describe('the D/AVE', () => {
  const screenOf = ({ board }, count) => [...new Uint16Array(board.readMemory(SCREEN, 2 * count).buffer)];

  test.each([
    ['as it is', 0xffffffff, RED],
    ['tinted', 0xff00ffff, 0],
  ])('scales a texture %s, and interrupts at the end of the list', (_, color2, red) => {
    const rig = lcdRig();
    rig.link(0, 0x1d0);
    rig.board.writeMemory(TEXTURE, Uint16Array.of(RED, GREEN, BLUE, 0));
    runList(rig, blit(2, 2, 2, color2));
    const [top, bottom] = [
      [red, red, GREEN, GREEN],
      [BLUE, BLUE, 0, 0],
    ];
    expect(screenOf(rig, 16)).toEqual([...top, ...top, ...bottom, ...bottom]);
    expect([rig.read(DRW), rig.takeInterrupt(0)]).toEqual([0x20, true]);
  });

  test('fills what lies inside its limiters', () => {
    const rig = lcdRig();
    // The distance from the diagonal, x - y + 1.
    const limiter = [
      [4, 0x10000],
      [10, 0x10000],
      [16, -0x10000],
    ];
    runList(rig, [
      [0, 1],
      [1, OPAQUE_565],
      [25, 0xff0000ff],
      ...limiter,
      [30, pair(3, 3)],
      [31, 3],
      [32, SCREEN],
    ]);
    expect(screenOf(rig, 9)).toEqual([BLUE, BLUE, BLUE, 0, BLUE, BLUE, 0, 0, BLUE]);
  });

  test('says what it does not draw', () => {
    const rig = lcdRig();
    runList(rig, [
      [0, 0x43],
      [30, pair(3, 3)],
      [32, SCREEN],
    ]);
    expect(rig.finding('block-not-modelled').message).toMatch(/circles/);
  });

  test('flags a bus error for a list in no memory', () => {
    const { write, read, wait } = lcdRig();
    write(DRW + 0xc0, 0x10);
    write(DRW + 0xc8, 0x30f00000);
    wait(US);
    expect(read(DRW)).toBe(0x40);
  });
});

test("a MIPI panel's commands complete", () => {
  const DSI = 0x40346000;
  const { read, write, wait, link, takeInterrupt } = lcdRig();
  write(DSI + 0xc10, 1);
  write(DSI + 0xc08, 0);
  write(DSI + 0x110, 0x10001);
  expect([read(DSI + 0xc1c), read(DSI + 0x114)]).toEqual([0x101, 0x31f]);
  write(DSI + 0x100, 0x300);
  expect(read(DSI + 0x114)).toBe(0x11f);
  link(0, 0x1d3);
  write(DSI + 0x5d8, 0x100);
  write(DSI + 0x5c0, 1);
  expect(read(DSI + 0x10)).toBe(1);
  wait(MS);
  expect([read(DSI + 0x10), read(DSI + 0x5d0), takeInterrupt(0)]).toEqual([0, 0x100, true]);
});

describe('the format that the application expects', () => {
  function rulesAfter(code, show, options = {}) {
    const rig = lcdRig({ board: { ...smallCamera(code), ...options } });
    layer(rig, 0, { address: SCREEN, width: WIDTH, height: HEIGHT });
    rig.turnOn();
    cameraOf(rig).capture(show ? TEXTURE : SCREEN);
    show?.(rig);
    rig.ra8.finish();
    return [
      rig.board.validator.intent.expect?.fourcc,
      ...rig.ra8.findings.filter(({ severity }) => severity === 'error').map(({ rule }) => rule),
    ];
  }
  const copy = (change) => (rig) =>
    rig.board.writeMemory(SCREEN, change(Buffer.from(rig.board.readMemory(TEXTURE, FRAME_BYTES))));

  test.each([
    ['a layer reads the buffer', undefined],
    ['the D/AVE copies it', (rig) => runList(rig, blit(WIDTH, HEIGHT, 1))],
    ['the CPU copies it', copy((bytes) => bytes)],
  ])('is RGB565 if %s', (_, show) => {
    expect(rulesAfter('RGB565_LE', show)).toEqual(['RGBP']);
    expect(rulesAfter('RGB565_BE', show)).toEqual(['RGBP', 'byte-order']);
  });

  test('stays unknown if the firmware swaps the bytes itself', () => {
    expect(
      rulesAfter(
        'RGB565_BE',
        copy((bytes) => bytes.swap16()),
      ),
    ).toEqual([undefined]);
  });

  test("is the user's, if they gave one", () => {
    expect(rulesAfter('RGB565_BE', undefined, { expect: 'RGBR' })).toEqual(['RGBR']);
  });
});

describe('bytes that the CEU stores out of order', () => {
  function findingWith(options) {
    const rig = fastRig({ board: { ...smallCamera(), ...options } });
    const camera = cameraOf(rig);
    rig.write(CEU + 0x64, 0x10);
    camera.capture(TEXTURE);
    return rig.finding('byte-order');
  }

  test('may be put right by the firmware', () => {
    const finding = findingWith({});
    expect(finding).toMatchObject({ severity: 'warning', safe: false, fix: { CDOCR: '0x00000017' } });
    expect(finding.message).toContain('each 8 bytes are reversed. The run cannot tell');
    expect(finding.message).not.toContain('scrambled');
  });

  test('are an error if a format is expected', () => {
    expect(findingWith({ expect: 'RGBP' })).toMatchObject({ severity: 'error', safe: true });
  });
});
