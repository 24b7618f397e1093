/** The sizes that sensors and small displays come in. They only settle what the pixels leave open. */
import type { Size } from '../../pipeline/geometry.js';

const SIDES = [
  [640, 480],
  [320, 240],
  [160, 120],
  [1280, 720],
  [800, 600],
  [1024, 768],
  [1280, 960],
  [1280, 1024],
  [1600, 1200],
  [1920, 1080],
  [2048, 1536],
  [2560, 1920],
  [352, 288],
  [176, 144],
  [128, 96],
  [256, 192],
  [80, 60],
  [64, 48],
  [96, 96],
  [128, 128],
  [240, 240],
  [320, 320],
  [324, 244],
  [400, 296],
  [480, 272],
  [480, 320],
  [640, 360],
  [640, 400],
  [720, 480],
  [720, 576],
  [752, 480],
  [800, 480],
  [1024, 600],
] as const;

export const USUAL_SIZES: readonly Size[] = SIDES.map(([width, height]) => ({ width, height }));

export const LARGEST_SIDE = 8192;
export const USUAL_ASPECT = 4 / 3;
/** What any other size has, even of the usual shape. */
const LEAST_ODDNESS = 0.5;

/** 0 for a usual size, and more the less it is shaped like one. */
export function oddness({ width, height }: Size): number {
  if (USUAL_SIZES.some((usual) => usual.width === width && usual.height === height)) return 0;
  return LEAST_ODDNESS + Math.abs(Math.log2(width / height / USUAL_ASPECT));
}
