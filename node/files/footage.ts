import { CeuError } from '../../pipeline/errors.js';
import type { Size } from '../../pipeline/geometry.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import type { Picture } from '../../pipeline/picture.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { type Canvas, pictureScene, type Scene, scenePicture } from '../../pipeline/scene.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { DEFAULT_PATTERN, patternScene } from '../../test-images/patterns.js';
import type { Video } from './formats/y4m-reader.js';
import { readBytes } from './input.js';

/** A picture, the path of one or of a Y4M video, `pattern:NAME`, or the path of a `.raw` or `.bin` file of whole frames. */
export type ImageSource = string | Picture;

const PATTERN_PREFIX = /^pattern:/i;
const isPattern = (source: ImageSource): source is string =>
  typeof source === 'string' && PATTERN_PREFIX.test(source);
const isRaw = (source: ImageSource): source is string =>
  typeof source === 'string' && /\.(raw|bin)$/i.test(source);

/** A file starts again after its last frame, as a list of pictures does. */
/** @internal */
export class VideoScene implements Scene {
  constructor(private readonly video: Video) {}

  momentAt(time: number): number {
    return Math.floor(time) % (this.video.length ?? Number.POSITIVE_INFINITY);
  }

  paint(canvas: Canvas, moment: number, _previous: number | undefined, runner: JobRunner): void {
    pictureScene([this.video.frame(moment)]).paint(canvas, 0, undefined, runner);
  }
}

/** Several pictures or raw files are shown in turn. With none, it is the test card. */
export async function loadFootage(image: ImageSource | readonly ImageSource[] = []): Promise<Footage> {
  const sources = [image].flat();
  const [first = `pattern:${DEFAULT_PATTERN}`] = sources;
  if (isPattern(first) && sources.length <= 1) return patternScene(first.replace(PATTERN_PREFIX, ''));
  if (sources.every(isRaw)) return { raw: Buffer.concat(sources.map((path) => readBytes(path))) };

  // Loaded only now, so that commands without a picture start quickly.
  const { loadPicture, loadPictureOrVideo } = await import('./images.js');
  if (typeof first === 'string' && sources.length === 1) {
    const loaded = await loadPictureOrVideo(first);
    return 'frame' in loaded ? new VideoScene(loaded) : pictureScene([loaded]);
  }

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
  const { encodeJpeg } = await import('./images.js');
  const runner = new PixelRunner({ workers: 0 });
  const streams: Uint8Array[] = [];
  do streams.push(await encodeJpeg(scenePicture(scene, size, streams.length, runner)));
  while (streams.length < frames && scene.momentAt(streams.length) !== scene.momentAt(0));
  return { streams };
}
