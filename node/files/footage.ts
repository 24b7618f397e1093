import { CeuError } from '../../base/errors.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import type { Decoded } from '../../pipeline/picture.js';
import { type Canvas, pictureScene, type Scene } from '../../pipeline/scene.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { DEFAULT_PATTERN, patternScene } from '../../test-images/patterns.js';
import type { ImageSource } from '../file-options.js';
import type { Video } from './formats/y4m-reader.js';
import { readBytes } from './input.js';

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
export async function loadFootage(sources: readonly ImageSource[] = []): Promise<Footage> {
  const [first = `pattern:${DEFAULT_PATTERN}`] = sources;
  if (isPattern(first) && sources.length <= 1) return patternScene(first.replace(PATTERN_PREFIX, ''));
  if (sources.every(isRaw)) return { raw: Buffer.concat(sources.map((path) => readBytes(path))) };

  // Loaded only now, so that commands without a picture start quickly.
  const { decodeFile, loadPictureOrVideo, readDecoded } = await import('./images.js');
  if (typeof first === 'string' && sources.length === 1) {
    const loaded = await loadPictureOrVideo(first);
    return 'frame' in loaded ? new VideoScene(loaded) : pictureScene([loaded]);
  }

  const pictures: Decoded[] = [];
  for (const source of sources) {
    if (isPattern(source) || isRaw(source)) {
      throw new CeuError(
        `${source} cannot be one of several images; give one pattern, pictures only, or raw files only`,
      );
    }
    if (typeof source === 'string') pictures.push(await readDecoded(source));
    else pictures.push(source instanceof Uint8Array ? await decodeFile(source, 'the image') : source);
  }
  return pictureScene(pictures);
}
