import { arena } from './arena.js';
import { CeuError, element } from './errors.js';
import { type Rect, rectOf, resizedAboutCentre, type Size } from './geometry.js';
import type { JobRunner } from './jobs.js';
import type { Picture } from './picture.js';
import { Resampler } from './resample.js';

/** A picture the size of a sensor's array, lying in the arena. */
export interface Canvas extends Picture {
  readonly address: number;
}

/** What a sensor looks at. */
export interface Scene {
  /** Which moment shows at `time`, in frames; a second field is at a half. Equal moments look alike. */
  momentAt(time: number): number;
  /** Paints a moment over `previous`, the moment that the canvas shows now, if any. */
  paint(canvas: Canvas, moment: number, previous: number | undefined, runner: JobRunner): void;
}

/** The largest centred part of a picture that has the shape of `size`. */
function coveringRegion(picture: Size, size: Size): Rect {
  const width = Math.min(picture.width, Math.round((picture.height * size.width) / size.height));
  const height = Math.min(picture.height, Math.round((picture.width * size.height) / size.width));
  return resizedAboutCentre(rectOf(picture), { width: Math.max(width, 1), height: Math.max(height, 1) });
}

function paintCovering(canvas: Canvas, picture: Picture, runner: JobRunner): void {
  const resampler = new Resampler(coveringRegion(picture, canvas), canvas);
  arena.borrow(picture.data.length, (copy) => {
    arena.view(copy).set(picture.data);
    const source = { address: copy.address, stride: 4 * picture.width };
    resampler.run(runner, source, { address: canvas.address, stride: 4 * canvas.width }, 'RGBA');
  });
  resampler.close();
}

/** Shows the pictures in turn, one a frame, and starts again. Each is scaled to cover the array. */
export function pictureScene(pictures: readonly Picture[]): Scene {
  if (pictures.length === 0) throw new CeuError('a scene needs at least one picture');
  for (const { width, height, data } of pictures) {
    if (width < 1 || height < 1 || data.length !== 4 * width * height) {
      throw new CeuError(
        `a ${width}x${height} picture needs ${4 * width * height} RGBA bytes, not ${data.length}`,
      );
    }
  }
  return {
    momentAt: (time) => Math.floor(time) % pictures.length,
    paint: (canvas, moment, _previous, runner) => paintCovering(canvas, element(pictures, moment), runner),
  };
}

/** A scene as an array of the given size sees it. */
export function scenePicture(scene: Scene, size: Size, time: number, runner: JobRunner): Picture {
  const { width, height } = size;
  return arena.borrow(4 * width * height, (block) => {
    const data = arena.view(block);
    scene.paint({ width, height, data, address: block.address }, scene.momentAt(time), undefined, runner);
    return { width, height, data: new Uint8Array(data) };
  });
}
