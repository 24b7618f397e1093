/** The test card with a bar that sweeps across it and a frame counter, so that dropped frames and field order show. */
import { type Rect, type Size, sameSize } from '../pipeline/geometry.js';
import { blankPicture, type Picture } from '../pipeline/picture.js';
import type { Scene } from '../pipeline/scene.js';
import { BLACK, copyRect, drawText, fillRect, WHITE } from './drawing.js';
import { drawTestCard } from './test-card.js';

const FRAMES_PER_SWEEP = 30;

function barAt(size: Size, time: number): Rect {
  const left = ((time % FRAMES_PER_SWEEP) * size.width) / FRAMES_PER_SWEEP;
  return { left, top: 0, width: size.width / FRAMES_PER_SWEEP, height: size.height };
}

const dotOf = ({ width, height }: Size): number =>
  Math.max(1, Math.round(Math.min(width / 160, height / 120)));

function counterOn(size: Size): Rect {
  const dot = dotOf(size);
  return {
    left: size.width / 2 - 14 * dot,
    top: size.height / 2 + 3 * dot,
    width: 28 * dot,
    height: 10 * dot,
  };
}

function drawCounter(canvas: Picture, frame: number): void {
  const dot = dotOf(canvas);
  fillRect(canvas, counterOn(canvas), BLACK);
  const centre = { x: canvas.width / 2, y: canvas.height / 2 + 8 * dot };
  drawText(canvas, String(frame % 10_000).padStart(4, '0'), centre, dot, WHITE);
}

export function movingScene(): Scene {
  let card: Picture | undefined;
  return {
    momentAt: (time) => time,
    changes: (size, time, previous) => [barAt(size, previous), barAt(size, time), counterOn(size)],
    paint(canvas, time, previous) {
      if (!card || !sameSize(card, canvas)) {
        card = blankPicture(canvas);
        drawTestCard(card);
      }
      if (previous === undefined) canvas.data.set(card.data);
      else copyRect(canvas, card, barAt(canvas, previous));
      fillRect(canvas, barAt(canvas, time), [255, 128, 0]);
      drawCounter(canvas, Math.floor(time));
    },
  };
}
