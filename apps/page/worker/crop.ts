/** The jobs of the view "Crop and scale". */

import { CeuError } from '../../../base/errors.js';
import { type Board, sensorFor } from '../../../emulator/board.js';
import { CAMERA_OPTIONS } from '../../../emulator/board-options.js';
import { chipNamed, DEFAULT_CHIP } from '../../../emulator/ceu/chips.js';
import type { Negotiation } from '../../../emulator/driver/negotiation/log.js';
import { listOffers } from '../../../emulator/driver/offers.js';
import { formatSize, type Rect } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { scenePicture } from '../../../pipeline/scene.js';
import { type CaptureResult, captureOn } from '../../../workbench/capture.js';
import { emitPlan } from '../../../workbench/emit/plan.js';
import type { Negotiated } from '../../../workbench/negotiate.js';
import { describePlan, EMIT_KINDS } from '../../../workbench/plan.js';
import { html } from '../../../workbench/report/html.js';
import { axesView } from '../../../workbench/report/views/axes.js';
import { preview } from '../../../workbench/report/views/image.js';
import { negotiationView } from '../../../workbench/report/views/negotiation.js';
import { type Outline, onArray } from '../../../workbench/report/views/outlines.js';
import { registerListView } from '../../../workbench/report/views/registers.js';
import { factsView, problemsView } from '../../../workbench/report/views/summary.js';
import { REQUEST_OPTIONS } from '../../../workbench/request.js';
import { withBoard } from '../../../workbench/set-up.js';
import { outcomeRows } from '../../../workbench/text/plan.js';
import type { ViewSettings } from '../address.js';
import { formatChoice } from './choices.js';
import { codecs } from './codecs.js';
import { commandLine, flagWords, readFlags } from './flags.js';
import { type Photograph, sceneOf } from './scenes.js';

export interface CropInput {
  readonly settings: ViewSettings;
  readonly photograph: Photograph | undefined;
}

export interface SensorArray {
  readonly bounds: Rect;
  readonly picture: Picture;
  /** Those that this sensor offers on this chip, the default first. */
  readonly formats: readonly (readonly [code: string, label: string])[];
}

export async function scene({ settings, photograph }: CropInput): Promise<SensorArray> {
  const camera = readFlags(CAMERA_OPTIONS, settings);
  const sensor = sensorFor(camera);
  const offers = listOffers(sensor, chipNamed(camera.chip ?? DEFAULT_CHIP));
  const footage = await sceneOf(settings.image, photograph);
  return {
    bounds: sensor.bounds,
    picture: preview(scenePicture(footage, sensor.bounds, 0, new PixelRunner({ workers: 0 }))),
    formats: [...new Map(offers.map(({ format }) => formatChoice(format)))],
  };
}

/** The set-up in one form, or the reason why that form cannot hold it. */
export interface EmittedCode {
  readonly title: string;
  readonly text?: string;
  readonly refusal?: string;
}

const TITLES = { c: 'C', fsp: 'FSP', devicetree: 'Devicetree' };

function codeOf(title: string, write: () => readonly string[]): EmittedCode {
  try {
    return { title, text: `${write().join('\n')}\n` };
  } catch (error) {
    if (error instanceof CeuError) return { title, refusal: error.message };
    throw error;
  }
}

function captureCommand({ settings, photograph }: CropInput): string {
  const image = photograph?.name ?? settings.image;
  const flags = flagWords({ ...CAMERA_OPTIONS, ...REQUEST_OPTIONS }, settings);
  return commandLine([
    'capture',
    ...(image ? [image.replace(/^-/, './-')] : []),
    ...flags,
    '-o',
    'frame.png',
  ]);
}

interface CropPlan {
  readonly crop: Rect;
  readonly outlines: readonly Outline[];
  readonly views: Readonly<Record<'facts' | 'axes' | 'negotiation' | 'registers', string>>;
  readonly code: readonly EmittedCode[];
}

/** The size that an earlier call leaves is replaced by the next one, so its adjustment is of no consequence. */
function withLastingAdjustments(
  call: Negotiation,
  index: number,
  calls: readonly Negotiation[],
): Negotiation {
  const isLast = index === calls.length - 1;
  return { ...call, adjustments: call.adjustments.filter(({ of }) => isLast || of === 'crop') };
}

function planFor(board: Board, negotiated: Negotiated, input: CropInput): CropPlan {
  const result = describePlan(board, negotiated);
  const { crop, sensorCrop, sensorFormat, registers } = result.state;
  return {
    crop,
    outlines: [
      { kind: 'sensor', rect: sensorCrop },
      { kind: 'window', rect: onArray(result.ceu.window, sensorFormat, sensorCrop) },
      { kind: 'user', rect: crop },
    ],
    views: {
      facts: html`${factsView([], result)}`.source,
      axes: axesView(board.sensor.bounds, result).source,
      negotiation: negotiationView(result.negotiations.map(withLastingAdjustments)).source,
      registers: registerListView(registers).source,
    },
    code: [
      ...EMIT_KINDS.map((kind) =>
        codeOf(TITLES[kind], () => emitPlan(kind, board, negotiated.driver, result)),
      ),
      codeOf('Command', () => [captureCommand(input)]),
    ],
  };
}

export interface CropFrame {
  readonly picture: Picture;
  readonly raw: Uint8Array;
  readonly format: string;
  /** The part of the array that it really shows. */
  readonly shown: string;
  /** Why it is not what was asked for. */
  readonly reasons: readonly string[];
  readonly findings: string;
}

function frameOf(result: CaptureResult): CropFrame {
  const { picture, raw, state, findings } = result;
  const rows = outcomeRows(result);
  return {
    picture,
    raw,
    format: `${formatSize(state.format)} ${state.format.pixelformat.trim()}`,
    shown: rows.find(([label]) => label === 'shown')?.[1] ?? '',
    reasons: rows.flatMap(([label, reason = '']) => (label ? [] : [reason])),
    findings: html`${problemsView([], findings)}`.source,
  };
}

interface Cropped {
  readonly plan: CropPlan | undefined;
  readonly frame: CropFrame;
}

/** Plan and frame are one answer, so that the page is laid out and painted once for both. */
export async function crop(input: CropInput): Promise<Cropped> {
  const { settings, photograph } = input;
  const [camera, request] = [readFlags(CAMERA_OPTIONS, settings), readFlags(REQUEST_OPTIONS, settings)];
  const setUp = { board: { ...camera, footage: await sceneOf(settings.image, photograph) }, codecs };
  return withBoard(setUp, async (board) => {
    let plan: CropPlan | undefined;
    const onStart = (negotiated: Negotiated): void => {
      plan = planFor(board, negotiated, input);
    };
    const frame = frameOf(await captureOn(board, request, { codecs, onStart }));
    return { plan, frame };
  });
}
