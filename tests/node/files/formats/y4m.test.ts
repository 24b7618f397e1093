import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { capture, diffPictures, loadPicture } from '../../../../index.js';
import { pixelAt } from '../../../../pipeline/picture.js';
import { ceu, expectRefusal, scratchFolder } from '../../../support/cli.js';

const y4m = (tags, frames, mark = 'FRAME\n') =>
  Buffer.concat(
    [`YUV4MPEG2 ${tags}\n`, ...frames.flatMap((frame) => [mark, frame])].map((part) => Buffer.from(part)),
  );

function saved(bytes) {
  const path = join(scratchFolder(), 'clip.y4m');
  writeFileSync(path, bytes);
  return path;
}

function parse(bytes, frameBytes) {
  const header = bytes.toString('latin1', 0, bytes.indexOf('\n'));
  const frames = [];
  for (let at = header.length + 1; at < bytes.length; at += 6 + frameBytes) {
    expect(bytes.toString('latin1', at, at + 6)).toBe('FRAME\n');
    frames.push(bytes.subarray(at + 6, at + 6 + frameBytes));
  }
  expect(frames.at(-1)).toHaveLength(frameBytes);
  return { header, frames };
}

const flat = (...levels) =>
  y4m(
    'W16 H16 F25:1 Cmono',
    levels.map((level) => Buffer.alloc(256, level)),
  );

describe('reading', () => {
  // BT.601's red is 81, 90, 240 at limited range and 76, 85, 255 at full range.
  test.each([
    ['W3 H1', [16, 16, 81, 128, 90, 128, 240]],
    ['W3 H2 C420mpeg2 XYSCSS=420MPEG2', [16, 16, 81, 16, 16, 16, 128, 90, 128, 240]],
    ['W3 H2 C422', [16, 16, 81, 16, 16, 16, 128, 90, 128, 128, 128, 240, 128, 128]],
    ['W3 H1 C444', [16, 16, 81, 128, 128, 90, 128, 128, 240]],
    ['W3 H1 C411', [16, 16, 81, 90, 240]],
    ['W3 H1 C444alpha', [235, 16, 81, 128, 128, 90, 128, 128, 240, 0, 0, 255]],
    ['W3 H1 C420jpeg XCOLORRANGE=FULL', [0, 0, 76, 128, 85, 128, 255]],
    ['W3 H1 C420p10', new Uint8Array(new Uint16Array([64, 64, 324, 512, 360, 512, 960]).buffer)],
  ])('%s', async (tags, planes) => {
    const picture = await loadPicture(saved(y4m(tags, [planes], 'FRAME Ip\n')));
    expect(pixelAt(picture, 2, 0)).toEqual([254, 0, 0]);
    if (!tags.includes('411')) expect(pixelAt(picture, 0, 0)).toEqual([0, 0, 0]);
  });

  test.each([
    ['YUV4MPEG2 F25:1\n', 'its first line gives no size'],
    ['YUV4MPEG2 W2 H2\n', 'it has no frames'],
    ['YUV4MPEG2 W2 H2 C410\nFRAME\n', 'unknown colour space C410'],
    ['YUV4MPEG2 W2 H2\nFRAME\n123456FRAME\n123', 'frame 1 is cut short'],
    ['YUV4MPEG2 W2 H2\nFRAME\n1234567FRAME\n123456', 'frame 1 does not begin with FRAME'],
  ])('refuses %j', async (text, cause) => {
    await expect(capture({ image: saved(text) })).rejects.toThrow(`clip.y4m as Y4M: ${cause}`);
  });

  test('diff refuses a video, as it would compare one frame only', () => {
    const path = saved(flat(10, 20));
    expectRefusal(ceu(['diff', path, path]), /is a video/);
  });

  test('a JPEG camera sends more than 30 different frames of a video', async () => {
    const image = saved(flat(...Array.from({ length: 40 }, (_, index) => 5 * index)));
    const { picture } = await capture({ image, signal: '16x16:JPEG', frames: 40 });
    expect(pixelAt(picture, 8, 8)).toEqual([195, 195, 195]);
  });
});

describe('in and out', () => {
  const GREY = ['--signal', '16x16:GREY,fps=25', '--frames', '5'];
  const levels = (bytes) => parse(bytes, 256).frames.map((frame) => frame[0]);

  test('a file is shown frame by frame, and starts again', () => {
    const output = join(scratchFolder(), 'OUT.Y4M');
    expect(ceu(['capture', saved(flat(10, 20, 30)), ...GREY, '-o', output]).status).toBe(0);
    expect(levels(readFileSync(output))).toEqual([10, 20, 30, 10, 20]);
  });

  test('a pipe holds its last frame, and standard output has the video alone', () => {
    const run = ceu(['capture', '-', ...GREY, '-o', '-'], { input: flat(10, 20, 30), encoding: 'buffer' });
    expect(parse(run.stdout, 256).header).toBe('YUV4MPEG2 W16 H16 F25:1 Ip A1:1 Cmono XCOLORRANGE=FULL');
    expect(levels(run.stdout)).toEqual([10, 20, 30, 30, 30]);
    expect(String(run.stderr)).toContain('5 good frames');
  });

  test('a pipe that breaks off leaves no output', () => {
    const cwd = scratchFolder();
    const run = ceu(['capture', '-', ...GREY, '-o', 'out.y4m'], {
      input: flat(10, 20, 30).subarray(0, -1),
      cwd,
    });
    expectRefusal(run, /standard input as Y4M: frame 2 is cut short/);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('the planes are the bytes of memory, without the padding', async () => {
    const video = join(scratchFolder(), 'out.y4m');
    const { raw } = await capture({ signal: '32x16:UYVY,fields=BT', format: 'NV21', stride: 48, video });
    const { header, frames } = parse(readFileSync(video), 768);
    const pixels = [...raw].filter((_, at) => at % 48 < 32);
    const chroma = (place) => pixels.slice(512).filter((_, at) => at % 2 === place);
    expect(header).toMatch(/^YUV4MPEG2 W32 H16 F\d+:\d+ Ib A1:1 C420mpeg2 XCOLORRANGE=LIMITED$/);
    expect([...frames[0]]).toEqual([...pixels.slice(0, 512), ...chroma(1), ...chroma(0)]);
  });

  test.each([
    ['YUYV', 'NV12', 0],
    ['YUYV', 'NV61', 0],
    ['VYUY', 'VYUY', 0],
    ['GREY', 'GREY', 0],
    ['RGB565_BE', 'RGBR', 1],
    ['SBGGR8', 'BA81', 1],
    ['JPEG', 'JPEG', 1],
  ])('%s stored as %s reads back as the picture', async (code, format, tolerance) => {
    const video = join(scratchFolder(), 'out.y4m');
    const { picture } = await capture({ signal: `64x48:${code}`, format, video });
    expect(diffPictures(picture, await loadPicture(video)).maxError).toBeLessThanOrEqual(tolerance);
  });

  test.each([
    [['capture', '-o', '-', '--json'], /both need standard output/],
    [['capture', '--raw', '-'], /give the name of a file/],
    [['diff', 'a', 'b', '-o', 'heat.y4m'], /written as PNG/],
  ])('%j is refused', (args, cause) => {
    expectRefusal(ceu(args, { cwd: scratchFolder() }), cause);
  });
});
