/**
 * The test card. Named cells and a chequered border give away a wrong crop, circles a wrong scale, and colours
 * that carry their own names a wrong component order.
 */
import { element } from '../base/errors.js';
import { clamp, formatSize, rectOf } from '../pipeline/geometry.js';
import { drawPicture, type Picture, type Rgb } from '../pipeline/picture.js';
import { BARS, BLACK, drawText, fillDisc, fillRect, grey, type Point, WHITE, wave } from './drawing.js';

const COLUMNS = 16;
const ROWS = 12;
const CELLS: readonly Rgb[] = [
  [44, 52, 70],
  [54, 64, 85],
];
const GRID: Rgb = [128, 140, 164];
const LABEL: Rgb = [196, 205, 222];
const INK: Rgb = [16, 19, 28];

const CORNERS = [
  { column: 2, row: 2, name: 'RED', colour: [214, 40, 40], ink: WHITE },
  { column: 14, row: 2, name: 'GREEN', colour: [24, 150, 64], ink: WHITE },
  { column: 2, row: 10, name: 'BLUE', colour: [32, 84, 220], ink: WHITE },
  { column: 14, row: 10, name: 'YELLOW', colour: [250, 210, 30], ink: INK },
] as const;

function drawCells(card: Picture, unit: number): void {
  const [width, height] = [card.width / COLUMNS, card.height / ROWS];
  const line = Math.max(1, Math.round(unit / 50));
  fillRect(card, rectOf(card), GRID);
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const [left, top] = [column * width, row * height];
      const cell = { left: left + line / 2, top: top + line / 2, width: width - line, height: height - line };
      fillRect(card, cell, element(CELLS, (row + column) % 2));
      const name = `${String.fromCharCode('A'.charCodeAt(0) + column)}${row + 1}`;
      drawText(card, name, { x: left + width / 2, y: top + height / 2 }, unit / 30, LABEL);
    }
  }
}

function drawBorder(card: Picture, unit: number): void {
  const depth = Math.max(1, Math.round(unit / 8));
  const [width, height] = [card.width / COLUMNS / 2, card.height / ROWS / 2];
  for (let i = 0; i < 2 * COLUMNS; i++) {
    for (const top of [0, card.height - depth]) {
      fillRect(card, { left: i * width, top, width, height: depth }, i % 2 === 0 ? WHITE : BLACK);
    }
  }
  for (let i = 0; i < 2 * ROWS; i++) {
    for (const left of [0, card.width - depth]) {
      fillRect(card, { left, top: i * height, width: depth, height }, i % 2 === 0 ? WHITE : BLACK);
    }
  }
}

/** From the top: title, colour bars, a grey ramp, a sweep of rising frequency, and the array's size. */
function drawDial(card: Picture, unit: number): void {
  const centre: Point = { x: card.width / 2, y: card.height / 2 };
  const radius = 4 * unit;
  fillDisc(card, centre, radius + unit / 12, () => WHITE);
  const stripe = (colourAt: (across: number) => Rgb): Picture =>
    drawPicture({ width: card.width, height: 1 }, (x) =>
      colourAt(clamp((x - centre.x + radius) / (2 * radius), 0, 0.9999)),
    );
  const bars = stripe((across) => element(BARS, Math.floor(across * BARS.length))[1]);
  const ramp = stripe((across) => grey(Math.floor(across * 256)));
  const sweep = stripe((across) => grey(wave(across * (4 + 44 * across))));
  fillDisc(card, centre, radius, (y) => {
    const down = (y - centre.y) / unit;
    if (down < -2 || down >= 2.25) return INK;
    if (down < 0.25) return bars;
    return down < 1.25 ? ramp : sweep;
  });
  BARS.forEach(([initial], index) => {
    const place = { x: centre.x + (index - 3.5) * unit, y: centre.y - 0.6 * unit };
    drawText(card, initial, place, unit / 14, index < 4 ? INK : WHITE);
  });
  drawText(card, 'CEU', { x: centre.x, y: centre.y - 2.85 * unit }, unit / 7, WHITE);
  drawText(card, formatSize(card), { x: centre.x, y: centre.y + 2.9 * unit }, unit / 16, WHITE);
}

export function drawTestCard(card: Picture): void {
  const unit = Math.min(card.width / COLUMNS, card.height / ROWS);
  drawCells(card, unit);
  drawBorder(card, unit);
  for (const { column, row, name, colour, ink } of CORNERS) {
    const centre = { x: (column * card.width) / COLUMNS, y: (row * card.height) / ROWS };
    fillDisc(card, centre, unit * 0.98, () => WHITE);
    fillDisc(card, centre, unit * 0.92, () => colour);
    drawText(card, name, centre, unit / 24, ink);
  }
  drawDial(card, unit);
}
