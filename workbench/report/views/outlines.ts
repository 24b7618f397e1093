/** The rectangles that are drawn over the scene. */
import { formatRect, type Rect, rectByAxis, type Size, spanOf } from '../../../pipeline/geometry.js';
import { type Html, html, percent } from '../html.js';

const NAMES = { sensor: 'Sensor crop', window: 'CEU window', user: 'User crop' } as const;

export interface Outline {
  readonly kind: keyof typeof NAMES;
  /** In array pixels. */
  readonly rect: Rect;
}

/** A part of the sensor's frame in array pixels, through the sensor's crop and scale. */
export const onArray = (part: Rect, frame: Size, sensorCrop: Rect): Rect =>
  rectByAxis((axis) => {
    const scale = sensorCrop[axis] / frame[axis];
    const { start, length } = spanOf(part, axis);
    return {
      start: spanOf(sensorCrop, axis).start + Math.round(start * scale),
      length: Math.round(length * scale),
    };
  });

/** The style that puts an element where `rect` lies in a picture of `shown`. */
export function placedIn(shown: Rect, rect: Rect): string {
  const [left, width] = [rect.left - shown.left, rect.width].map((x) => percent(x / shown.width));
  const [top, height] = [rect.top - shown.top, rect.height].map((y) => percent(y / shown.height));
  return `left:${left};top:${top};width:${width};height:${height}`;
}

export const outlinesView = (shown: Rect, outlines: readonly Outline[]): Html =>
  html`${outlines.map(({ kind, rect }) => html`<i class="outline ${kind}" style="${placedIn(shown, rect)}"></i>`)}`;

const keyView = ({ kind, rect }: Outline): Html =>
  html`<li><i class="key ${kind}"></i>${NAMES[kind]} <code>${formatRect(rect)}</code></li>`;

export const legendView = (outlines: readonly Outline[]): Html =>
  html`<ul class="legend">${outlines.map(keyView)}</ul>`;
