import { formatRect, type Rect, rectByAxis, spanOf } from '../../../pipeline/geometry.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { scenePicture } from '../../../pipeline/scene.js';
import { fieldsPerFrame } from '../../../sensors/bus/signal.js';
import type { Codecs } from '../../codecs.js';
import type { PlanResult } from '../../plan.js';
import { type Content, html, panel, percent } from '../html.js';
import { placeWindow } from '../placement.js';
import type { Recording, Snapshot } from '../recorder.js';
import { busStage } from '../stages.js';
import { image, preview } from './image.js';

/** The window in array pixels, through the sensor's crop and scale. */
function windowOnArray(snapshot: Snapshot): Rect | undefined {
  const { sensorCrop, capture } = snapshot;
  const window = placeWindow(snapshot)?.inFrame;
  if (!window) return undefined;
  return rectByAxis((axis) => {
    const scale = sensorCrop[axis] / capture.frame.signal[axis];
    const { start, length } = spanOf(window, axis);
    return {
      start: spanOf(sensorCrop, axis).start + Math.round(start * scale),
      length: Math.round(length * scale),
    };
  });
}

export async function sceneView(
  { board, snapshot }: Recording,
  plan: PlanResult | undefined,
  codecs: Codecs,
): Promise<Content> {
  const { footage, sensor } = board;
  const frame = snapshot?.capture.frame;
  const sensorCrop = snapshot?.sensorCrop ?? sensor.getCrop();
  // Raw frames and JPEG streams have no scene behind them, so what was sent stands in for it.
  const isScene = 'paint' in footage;
  const time = frame ? frame.index / fieldsPerFrame(frame.signal) : 0;
  const picture = isScene
    ? scenePicture(footage, sensor.bounds, time, new PixelRunner({ workers: 0 }))
    : snapshot && (await busStage(snapshot, codecs)).picture;
  if (!picture) return undefined;

  const shown = isScene ? sensor.bounds : sensorCrop;
  const outlines = [
    { kind: 'sensor', name: 'Sensor crop', rect: sensorCrop },
    { kind: 'window', name: 'CEU window', rect: snapshot && windowOnArray(snapshot) },
    { kind: 'user', name: 'User crop', rect: plan?.state.crop },
  ].flatMap(({ rect, ...outline }) => (rect ? [{ ...outline, rect }] : []));
  const boxes = outlines.map(({ kind, rect }) => {
    const [left, width] = [rect.left - shown.left, rect.width].map((x) => percent(x / shown.width));
    const [top, height] = [rect.top - shown.top, rect.height].map((y) => percent(y / shown.height));
    return html`<i class="outline ${kind}" style="left:${left};top:${top};width:${width};height:${height}"></i>`;
  });
  const legend = outlines.map(
    ({ kind, name, rect }) =>
      html`<li><i class="key ${kind}"></i>${name} <code>${formatRect(rect)}</code></li>`,
  );
  return panel(
    'scene',
    'Scene',
    `${isScene ? 'The array' : 'The frame sent'}, ${formatRect(shown)}`,
    html`<div class="canvas" style="--shape:${shown.width / shown.height}">${await image(preview(picture), 'The scene', codecs)}${boxes}</div>
      <ul class="legend">${legend}</ul>`,
  );
}
