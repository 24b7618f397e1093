import { CeuError } from '../../pipeline/errors.js';
import type { Size } from '../../pipeline/geometry.js';
import type { Picture } from '../../pipeline/picture.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { pictureScene, type Scene, scenePicture } from '../../pipeline/scene.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { DEFAULT_PATTERN, patternScene } from '../../test-images/patterns.js';
import { encodeJpeg, loadPicture } from './images.js';
import { readBytes } from './input.js';

/** A picture, the path of one, `pattern:NAME`, or the path of a `.raw` or `.bin` file of whole frames. */
export type ImageSource = string | Picture;

const PATTERN_PREFIX = /^pattern:/i;
const isPattern = (source: ImageSource): source is string =>
  typeof source === 'string' && PATTERN_PREFIX.test(source);
const isRaw = (source: ImageSource): source is string =>
  typeof source === 'string' && /\.(raw|bin)$/i.test(source);

/** Several pictures or raw files are shown in turn. With none, it is the test card. */
export async function loadFootage(image: ImageSource | readonly ImageSource[] = []): Promise<Footage> {
  const sources = [image].flat();
  const [first = `pattern:${DEFAULT_PATTERN}`] = sources;
  if (isPattern(first) && sources.length <= 1) return patternScene(first.replace(PATTERN_PREFIX, ''));
  if (sources.every(isRaw)) return { raw: Buffer.concat(sources.map((path) => readBytes(path))) };

  const pictures: Picture[] = [];
  for (const source of sources) {
    if (isPattern(source) || isRaw(source)) {
      throw new CeuError(
        `${source} cannot be one of several images; give one pattern, pictures only, or raw files only`,
      );
    }
    pictures.push(typeof source === 'string' ? await loadPicture(source) : source);
  }
  return pictureScene(pictures);
}

/** What a JPEG sensor sends: the frames of a scene up to where it repeats, and at most `frames`. */
export async function encodeScene(scene: Scene, size: Size, frames: number): Promise<Footage> {
  const runner = new PixelRunner({ workers: 0 });
  const streams: Uint8Array[] = [];
  do streams.push(await encodeJpeg(scenePicture(scene, size, streams.length, runner)));
  while (streams.length < frames && scene.momentAt(streams.length) !== scene.momentAt(0));
  return { streams };
}
