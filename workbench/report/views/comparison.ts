import { formatRect, formatSize, sameSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import type { Codecs } from '../../codecs.js';
import {
  type CheckedTolerance,
  type Comparison,
  comparePictures,
  type Difference,
  drawHeatMap,
  explainSizes,
} from '../../diff.js';
import { type Content, type Html, html, panel } from '../html.js';
import { enlargeable, image } from './image.js';

const figure = (title: string, note: Content, body: Html): Html =>
  html`<figure><figcaption><b>${title}</b> <small>${note}</small></figcaption>${body}</figure>`;

async function withLoupe(title: string, picture: Picture, note: Content, codecs: Codecs): Promise<Html> {
  const probe = html`<div class="probe">${await image(picture, title, codecs)}<i></i></div>`;
  return figure(title, note, html`${probe}<canvas></canvas><output></output>`);
}

async function mismatchView(
  { expected, actual, names = ['expected', 'actual'] }: Comparison,
  codecs: Codecs,
): Promise<Html> {
  const figures = [
    figure('Expected', formatSize(expected), await enlargeable(expected, 'Expected', codecs)),
    figure('Actual', formatSize(actual), await enlargeable(actual, 'Actual', codecs)),
  ];
  return panel(
    'mismatch',
    'Difference',
    explainSizes(expected, actual, names),
    html`<div class="columns">${figures}</div>`,
  );
}

function tilesView(difference: Difference, { width, height }: Picture, tolerance: CheckedTolerance): Html {
  const { differingPixels, maxError, psnr, region, worst } = difference;
  const share = Number(((100 * differingPixels) / (width * height)).toPrecision(3));
  const allowed = tolerance.maxError === undefined ? '' : `; ${tolerance.maxError} allowed`;
  const needed = tolerance.minPsnr === undefined ? '' : `; ${tolerance.minPsnr} needed`;
  const tiles = [
    [differingPixels.toLocaleString('en'), `pixels differ, ${share}%`],
    [`${maxError}`, `largest error${worst ? `, at ${worst.x},${worst.y}` : ''}${allowed}`],
    [`${psnr?.toFixed(2) ?? '∞'} dB`, `PSNR${needed}`],
    [region ? formatRect(region) : 'none', 'region that differs'],
  ];
  return html`<ul class="tiles">${tiles.map(([value, label]) => html`<li><b>${value}</b><small>${label}</small></li>`)}</ul>`;
}

export async function comparisonView(comparison: Comparison, codecs: Codecs): Promise<Html> {
  const { expected, actual, tolerance = {}, names } = comparison;
  if (!sameSize(expected, actual)) return mismatchView(comparison, codecs);

  const difference = comparePictures(expected, actual, tolerance);
  const { x = expected.width >> 1, y = expected.height >> 1 } = difference.worst ?? {};
  const unlike = difference.passed ? 'Within tolerance' : 'Different';
  const verdict = difference.identical ? 'Identical' : unlike;
  const figures = [
    await withLoupe('Expected', expected, names?.[0], codecs),
    await withLoupe('Actual', actual, names?.[1], codecs),
    await withLoupe('Heat map', drawHeatMap(expected, actual), html`1 <i class="ramp"></i> 255`, codecs),
  ];
  // The script fills the slider with copies of the first two pictures, so that the file holds each once.
  return panel(
    'comparison',
    'Difference',
    `${verdict}, ${formatSize(expected)}. Point at a pixel, or use the arrow keys.`,
    html`${tilesView(difference, expected, tolerance)}
      <div class="compare" data-x="${x}" data-y="${y}" style="--shape:${expected.width / expected.height}">
        <div class="slider"><p><b>Expected</b><b>Actual</b></p><div class="wipe"></div>
          <input class="split" type="range" min="0" max="100" step="0.1" value="50" aria-label="Split"></div>
        <div class="inspect" tabindex="0"><div class="trio">${figures}</div>
          <label>Zoom <input class="zoom" type="range" min="0" max="4" value="2"><output class="place"></output></label></div>
      </div>`,
  );
}
