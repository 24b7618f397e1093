import { element, unknownName } from '../base/errors.js';
import { fillPicture, type Picture, type Rgb } from '../pipeline/picture.js';
import type { Scene } from '../pipeline/scene.js';
import { BARS, grey, wave } from './drawing.js';
import { movingScene } from './moving.js';
import { drawTestCard } from './test-card.js';

export interface Pattern {
  readonly name: string;
  readonly summary: string;
  /** Drawn at the size of the array, so never resized. */
  readonly scene: () => Scene;
}

function still(name: string, summary: string, draw: (canvas: Picture) => void): Pattern {
  return { name, summary, scene: () => ({ momentAt: () => 0, paint: draw }) };
}

function shaded(
  name: string,
  summary: string,
  colourAt: (x: number, y: number, array: Picture) => Rgb,
): Pattern {
  return still(name, summary, (canvas) => fillPicture(canvas, (x, y) => colourAt(x, y, canvas)));
}

/** Rises a level a pixel for 255 pixels, then falls likewise. Having no jump, it survives scaling. */
const triangle = (position: number): number => 255 - Math.abs((position % 510) - 255);

export const PATTERNS: readonly Pattern[] = [
  still('card', 'the test card: named cells, circles and named colours', drawTestCard),
  shaded(
    'bars',
    'eight full colour bars',
    (x, _, { width }) => element(BARS, Math.floor((x * BARS.length) / width))[1],
  ),
  shaded(
    'zone-plate',
    'rings that reach two pixels a cycle at the sides; shows aliasing',
    (x, y, { width, height }) => {
      const [across, down] = [x - width / 2, y - height / 2];
      return grey(wave((across * across + down * down) / (2 * width) + 0.5));
    },
  ),
  shaded('ramps', 'coarse position: red rises to the right and green downward', (x, y, { width, height }) => [
    Math.floor((256 * x) / width),
    Math.floor((256 * y) / height),
    128,
  ]),
  shaded('ramp-x', 'fine position: grey goes up and down a level a column', (x) => grey(triangle(x))),
  shaded('ramp-y', 'fine position: grey goes up and down a level a row', (_, y) => grey(triangle(y))),
  { name: 'moving', summary: 'the test card with a sweeping bar and a frame counter', scene: movingScene },
];

export const DEFAULT_PATTERN = 'card';

export function patternScene(name: string): Scene {
  const pattern = PATTERNS.find((candidate) => candidate.name === name.toLowerCase());
  if (!pattern)
    throw unknownName(
      'pattern',
      name,
      PATTERNS.map((known) => known.name),
    );
  return pattern.scene();
}
