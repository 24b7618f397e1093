/** How often `--guess` is right. `FRAMES=200` takes more frames of each kind, and prints the shares. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { view } from '../../../node/view.js';
import { patternScene } from '../../../test-images/patterns.js';
import { lacksShared, SHARED } from '../../support/cli.js';
import { DAMAGE, damagedFrame } from '../../support/damaged-frames.js';

const FRAMES = Number(process.env.FRAMES ?? 70);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);

const remembered =
  (make, made = new Map()) =>
  (size) => {
    const key = `${size.width}x${size.height}`;
    return made.get(key) ?? made.set(key, make(size)).get(key);
  };
const photograph =
  (name) =>
  async ({ width, height }) => ({
    width,
    height,
    data: await sharp(join(SHARED, 'photos', name))
      .resize(width, height)
      .toColourspace('srgb')
      .ensureAlpha()
      .raw()
      .toBuffer(),
  });
const pattern =
  (name) =>
  ({ width, height }) => {
    const canvas = { width, height, data: new Uint8Array(4 * width * height) };
    patternScene(name).paint(canvas, 0);
    return canvas;
  };

describe.skipIf(lacksShared)('on photographs and patterns with noise', () => {
  const photographs = lacksShared
    ? []
    : readdirSync(join(SHARED, 'photos')).filter((name) => /\.(png|jpg)$/.test(name));
  const sources = Object.fromEntries([
    ...photographs.map((name) => [name, remembered(photograph(name))]),
    ...['card', 'bars'].map((name) => [name, remembered(pattern(name))]),
  ]);

  async function shareOf(label, kind, isRight, counts = () => true) {
    const missed = [];
    for (let [seed, taken] = [FIRST_SEED, 0]; taken < FRAMES; seed++) {
      const frame = await damagedFrame(kind, seed, sources);
      if (!counts(frame)) continue;
      taken++;
      if (!(await isRight(frame))) missed.push(`${seed} ${frame.source} ${frame.width} ${frame.format}`);
    }
    if (process.env.FRAMES)
      console.log(`${label}: ${FRAMES - missed.length} of ${FRAMES}`, missed.slice(0, 8).join('; '));
    return 1 - missed.length / FRAMES;
  }

  const shareRight = (kind) =>
    shareOf(kind, kind, async ({ bytes, width, height, format, rule, words = '' }) => {
      const { findings } = await view(bytes, { size: { width, height }, format, guess: true });
      const first = findings.find(({ severity }) => severity !== 'note');
      return first?.rule === rule && (first?.message ?? '').includes(words);
    });
  const sound = Object.keys(DAMAGE).filter((kind) => kind.startsWith('sound'));

  test.each(Object.keys(DAMAGE).filter((kind) => !sound.includes(kind)))(
    'the cause comes first in 90% of frames that are %s',
    async (kind) => expect(await shareRight(kind)).toBeGreaterThanOrEqual(0.9),
  );

  test('at most 2% of sound frames get a warning', async () => {
    let warned = 0;
    for (const kind of sound) warned += (1 - (await shareRight(kind))) / sound.length;
    expect(warned).toBeLessThanOrEqual(0.02);
  });

  /** As the application would show it. Its format is stated only if it has planes, which a picture cannot show. */
  async function viewOfPng({ bytes, width, height, format }) {
    const { picture } = await view(bytes, { size: { width, height }, format, binary: true });
    const png = await sharp(picture.data, { raw: { width, height, channels: 4 } })
      .png({ compressionLevel: 1 })
      .toBuffer();
    return view(png, { guess: true, ...(format.startsWith('NV') && { format }) });
  }

  /** YCbCr that is far out of range is clipped when it is drawn, and grey that lies too low is merely dark. */
  function survives(kind, { format, bytes, words }) {
    if (format.startsWith('RGB')) return true;
    if (format === 'GREY') return kind !== 'shifted' || bytes.some((byte) => byte >= 128);
    const hasPlanesAstray = format.startsWith('NV') && /repeated|padded/.test(kind);
    return !(/shifted|reversed/.test(kind) || words?.startsWith('D7') || hasPlanesAstray);
  }

  const shareRightInPng = (kind) =>
    shareOf(
      `PNG, ${kind}`,
      kind,
      async (frame) =>
        (await viewOfPng(frame)).findings.find(({ severity }) => severity !== 'note')?.rule === frame.rule,
      (frame) => survives(kind, frame),
    );

  test.each(Object.keys(DAMAGE).filter((kind) => !sound.includes(kind)))(
    'the cause comes first in 90% of PNGs of frames that are %s, where it survives in them',
    async (kind) => expect(await shareRightInPng(kind)).toBeGreaterThanOrEqual(0.9),
  );

  test(
    'at most 2% of PNGs of sound frames get a warning',
    async () => {
      let warned = 0;
      for (const kind of sound) warned += (1 - (await shareRightInPng(kind))) / sound.length;
      expect(warned).toBeLessThanOrEqual(0.02);
    },
    5000 * FRAMES,
  );

  test('the size is found from the bytes alone', async () => {
    const share = await shareOf('size found', 'sound', async ({ bytes, width, height }) => {
      const { picture } = await view(bytes, { guess: true });
      return picture.width === width && picture.height === height;
    });
    expect(share).toBeGreaterThanOrEqual(0.9);
  });
});
