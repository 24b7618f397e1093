import { CeuError, element } from '../base/errors.js';
import { arena, type Block } from './arena.js';
import { type Rect, rectOf, resizedAboutCentre, type Size, sameSize } from './geometry.js';
import type { JobRunner } from './jobs.js';
import type { Decoded, Picture } from './picture.js';
import { bandsOf, stageWithAlpha, withRoom } from './picture-kernels.js';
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
  /** @internal One that outlasts the boards, so that each need not paint the scene again. */
  readonly easel?: Easel;
  /** Where painting `moment` over `previous` changes an array of this size. Without it, that is everywhere. */
  changes?(size: Size, moment: number, previous: number): readonly Rect[];
}

/** Holds one scene's canvas in the arena, and paints it only when another moment or size is asked for. */
export class Easel {
  private held: { readonly block: Block; readonly size: Size; moment?: number } | undefined;

  show(scene: Scene, { width, height }: Size, moment: number, runner: JobRunner): Canvas {
    if (this.held && !sameSize(this.held.size, { width, height })) this.close();
    this.held ??= { block: arena.allocate(4 * width * height), size: { width, height } };
    const { block, moment: previous } = this.held;
    const canvas = { width, height, data: arena.view(block), address: block.address };
    if (previous !== moment) scene.paint(canvas, moment, previous, runner);
    this.held.moment = moment;
    return canvas;
  }

  close(): void {
    if (this.held) arena.free(this.held.block);
    this.held = undefined;
  }
}

/** Few enough for the processor's cache, even of a large photograph. */
const SOURCE_LINES_PER_BAND = 24;

/** The largest centred part of a picture that has the shape of `size`. */
function coveringRegion(picture: Size, size: Size): Rect {
  const width = Math.min(picture.width, Math.round((picture.height * size.width) / size.height));
  const height = Math.min(picture.height, Math.round((picture.width * size.height) / size.width));
  return resizedAboutCentre(rectOf(picture), { width: Math.max(width, 1), height: Math.max(height, 1) });
}

function paintCovering(canvas: Canvas, picture: Decoded, runner: JobRunner): void {
  const resampler = new Resampler(coveringRegion(picture, canvas), canvas);
  const stride = 4 * picture.width;
  const target = { address: canvas.address, stride: 4 * canvas.width };
  const band = Math.ceil((SOURCE_LINES_PER_BAND * canvas.height) / Math.max(picture.height, canvas.height));
  for (const [top, bottom] of bandsOf(canvas.height, band)) {
    const [first, end] = resampler.sourceLines(top, bottom);
    withRoom([(end - first) * stride], ([address]) => {
      stageWithAlpha(picture, first, end, address);
      const part = { left: 0, top, width: canvas.width, height: bottom - top };
      resampler.run(runner, { address: address - first * stride, stride }, target, 'RGBA', part);
    });
  }
  resampler.close();
}

/** Shows the pictures in turn, one a frame, and starts again. Each is scaled to cover the array. */
export function pictureScene(pictures: readonly Decoded[]): Scene {
  if (pictures.length === 0) throw new CeuError('a scene needs at least one picture');
  for (const { width, height, data, channels = 4 } of pictures) {
    if (width < 1 || height < 1 || data.length !== channels * width * height) {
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
  const easel = scene.easel ?? new Easel();
  try {
    const { width, height, data } = easel.show(scene, size, scene.momentAt(time), runner);
    return { width, height, data: new Uint8Array(data) };
  } finally {
    if (!scene.easel) easel.close();
  }
}
