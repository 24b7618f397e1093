/** Commands on picture files, against scripts that only decode them and against odiff. */
import { execFile } from 'node:child_process';
import { linkSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp, { type Sharp } from 'sharp';
import { race, timedAsync } from '../node/bench/timing.js';
import type { Size } from '../pipeline/geometry.js';
import { CEU, inScratchFolder, type Measurement, runNode, runNodeExpecting } from './measurement.js';

const require = createRequire(import.meta.url);
const PAIRS = 200;
const FULL_HD = { width: 1920, height: 1080 };

/** Smooth shapes under fine grain, which compress about as a photograph does. */
async function photograph({ width, height }: Size): Promise<Sharp> {
  const noise = (across: number, down: number, sigma: number): Sharp =>
    sharp({
      create: {
        width: across,
        height: down,
        channels: 3,
        background: 'grey',
        noise: { type: 'gaussian', mean: 128, sigma },
      },
    });
  const shapes = await noise(width >> 5, height >> 5, 50)
    .png()
    .toBuffer();
  const grain = await noise(width, height, 3).png({ compressionLevel: 0 }).toBuffer();
  const mixed = sharp(shapes)
    .resize(width, height, { fit: 'fill' })
    .composite([{ input: grain, blend: 'overlay' }]);
  return sharp(await mixed.png({ compressionLevel: 0 }).toBuffer()).removeAlpha();
}

/** The files are decoded side by side. */
function decodeOnly(...paths: readonly string[]): () => number {
  const script = `import sharp from '${pathToFileURL(require.resolve('sharp'))}';
    await Promise.all(${JSON.stringify(paths)}.map((path) => sharp(path).raw().toBuffer()));`;
  return () => runNode('--input-type=module', '-e', script).ms;
}

async function againstBaseline(
  name: string,
  ours: () => number,
  baseline: () => number,
  atMost: number,
): Promise<Measurement> {
  const { median } = await race({ ours, baseline }, 15, 200);
  return { name: `${name}: time`, value: median.ours / median.baseline, unit: 'x', target: { atMost } };
}

async function odiffTwoAtATime(pairs: readonly (readonly [string, string])[]): Promise<void> {
  const DIFFERENT = 22;
  const binary: string = require('odiff-bin/binary.js').findBinary();
  const left = [...pairs];
  const lane = async (): Promise<void> => {
    for (let pair = left.pop(); pair; pair = left.pop()) {
      const status = await new Promise((resolve) =>
        execFile(binary, [...pair, '--threshold=0'], (error) => resolve(error?.code)),
      );
      if (status !== DIFFERENT) throw new Error(`odiff ended with ${status}`);
    }
  };
  await Promise.all([lane(), lane()]);
}

async function folders(folder: string, files: readonly [string, string]): Promise<Measurement> {
  const [a, b] = [join(folder, 'a'), join(folder, 'b')];
  const pairs = Array.from(
    { length: PAIRS },
    (_, index) => [join(a, `${index}.png`), join(b, `${index}.png`)] as const,
  );
  for (const path of [a, b]) mkdirSync(path);
  for (const pair of pairs) for (const side of [0, 1] as const) linkSync(files[side], pair[side]);
  const { best } = await race(
    {
      ours: () => runNodeExpecting(1, CEU, 'diff', a, b).ms,
      odiff: timedAsync(() => odiffTwoAtATime(pairs)),
    },
    2,
    1,
  );
  const name = `ceu diff of ${PAIRS} such pairs against odiff, two at a time: time`;
  return { name, value: best.ours / best.odiff, unit: 'x', target: { atMost: 1 } };
}

export function measure(): Promise<Measurement[]> {
  return inScratchFolder(async (folder) => {
    const [jpeg, a, b, out] = [
      join(folder, 'photo.jpg'),
      join(folder, 'a.png'),
      join(folder, 'b.png'),
      join(folder, 'out.png'),
    ];
    await (await photograph({ width: 4608, height: 3456 })).jpeg({ quality: 90 }).toFile(jpeg);
    const picture = await photograph(FULL_HD);
    await picture.clone().png().toFile(a);
    await picture.linear(1, 1).png().toFile(b);
    return [
      await againstBaseline(
        'ceu capture of a 16-megapixel JPEG to a VGA PNG against decoding it',
        () => runNode(CEU, 'capture', jpeg, '--size', '640x480', '-o', out).ms,
        decodeOnly(jpeg),
        1.2,
      ),
      await againstBaseline(
        'ceu diff of two 1080p PNGs against decoding them',
        () => runNodeExpecting(1, CEU, 'diff', a, b).ms,
        decodeOnly(a, b),
        1.2,
      ),
      await againstBaseline(
        'ceu capture -o out.png against node -e 0',
        () => runNode(CEU, 'capture', '-o', out).ms,
        () => runNode('-e', '0').ms,
        3,
      ),
      await folders(folder, [a, b]),
    ];
  });
}
