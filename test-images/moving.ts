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

function drawCounter(canvas: Picture, frame: number): void {
  const dot = Math.max(1, Math.round(Math.min(canvas.width / 160, canvas.height / 120)));
  const centre = { x: canvas.width / 2, y: canvas.height / 2 + 8 * dot };
  fillRect(
    canvas,
    { left: centre.x - 14 * dot, top: centre.y - 5 * dot, width: 28 * dot, height: 10 * dot },
    BLACK,
  );
  drawText(canvas, String(frame % 10_000).padStart(4, '0'), centre, dot, WHITE);
}

export function movingScene(): Scene {
  let card: Picture | undefined;
  return {
    momentAt: (time) => time,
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
