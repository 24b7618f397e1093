import { formatRect, type Rect } from '../../../pipeline/geometry.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { scenePicture } from '../../../pipeline/scene.js';
import { fieldsPerFrame } from '../../../sensors/bus/signal.js';
import type { Codecs } from '../../codecs.js';
import type { PlanResult } from '../../plan.js';
import { type Content, html, panel } from '../html.js';
import { placeWindow } from '../placement.js';
import type { CaptureSnapshot, ReportRecording } from '../recorder.js';
import { busStage } from '../stages.js';
import { image, preview } from './image.js';
import { legendView, type Outline, onArray, outlinesView } from './outlines.js';

function windowOnArray(snapshot: CaptureSnapshot): Rect | undefined {
  const window = placeWindow(snapshot)?.inFrame;
  return window && onArray(window, snapshot.capture.frame.signal, snapshot.sensorCrop);
}

function outlinesOf({ board, snapshot }: ReportRecording, plan: PlanResult | undefined): Outline[] {
  const rects = [
    ['sensor', snapshot?.sensorCrop ?? board.sensor.getCrop()],
    ['window', snapshot && windowOnArray(snapshot)],
    ['user', plan?.state.crop],
  ] as const;
  return rects.flatMap(([kind, rect]) => (rect ? [{ kind, rect }] : []));
}

export async function sceneView(
  recording: ReportRecording,
  plan: PlanResult | undefined,
  codecs: Codecs,
): Promise<Content> {
  const { board, snapshot } = recording;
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
  const outlines = outlinesOf(recording, plan);
  return panel(
    'scene',
    'Scene',
    `${isScene ? 'The array' : 'The frame sent'}, ${formatRect(shown)}`,
    html`<div class="canvas" style="--shape:${shown.width / shown.height}">${await image(preview(picture), 'The scene', codecs)}${outlinesView(shown, outlines)}</div>
      ${legendView(outlines)}`,
  );
}
