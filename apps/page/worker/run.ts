/** The jobs of the view "Run". A run has a worker to itself, and lasts from one job to the next. */
import type { Finding } from '../../../base/finding.js';
import type { Place } from '../../../base/place.js';
import { BOARD_OPTIONS } from '../../../emulator/board-options.js';
import type { Picture } from '../../../pipeline/picture.js';
import { type Scene, scenePicture } from '../../../pipeline/scene.js';
import { readFirmware } from '../../../readers/firmware/image.js';
import { preview } from '../../../workbench/report/views/image.js';
import { findingText } from '../../../workbench/report/views/summary.js';
import { IMAGE_RUN_OPTIONS } from '../../../workbench/run/options.js';
import { FirmwareRun } from '../../../workbench/run/run.js';
import type { ViewSettings } from '../address.js';
import { codecs } from './codecs.js';
import { readFlags } from './flags.js';
import { type Photograph, sceneOf } from './scenes.js';

export interface Firmware {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface RunInput {
  readonly firmware: Firmware;
  readonly settings: ViewSettings;
  readonly photograph: Photograph | undefined;
}

/** What the user has done since the last slice, and how far this one may go. */
export interface RunSlice {
  readonly keys: string;
  /** The setting "pin". */
  readonly pins: string;
  /** In virtual nanoseconds. */
  readonly until: number;
}

export interface RunFinding {
  readonly severity: Finding['severity'];
  readonly markup: string;
  readonly place: Place | undefined;
}

/** The frame and the scene are there only when they have changed. */
export interface RunProgress {
  readonly isOver: boolean;
  /** No time passes until a key is typed. */
  readonly awaitsKey: boolean;
  readonly time: number;
  readonly frames: number;
  readonly chip: string;
  readonly sensor: string | undefined;
  readonly assumed: readonly string[];
  readonly console: string;
  readonly findings: readonly RunFinding[];
  readonly display: Picture | undefined;
  readonly frame?: { readonly picture: Picture; readonly raw: Uint8Array };
  readonly scene?: Picture;
}

/** In real time. The page hears of the run this often, and can pause it. */
const SLICE_MS = 50;
/** The run is asked for this much at a time, so that it does not get far past the end of its slice. */
const STEP_MS = 1;
const SCENE_SIDE = 720;
/** In real time. Reducing a sensor's whole array can take longer than emulating a frame. */
const SCENE_PERIOD_MS = 150;
/** In characters. A browser lays out the whole console for each line that is added. */
const CONSOLE_SHOWN = 50_000;

const findingOf = (finding: Finding): RunFinding => ({
  severity: finding.severity,
  markup: findingText(finding).source,
  place: finding.file && finding.line ? { file: finding.file, line: finding.line } : undefined,
});

/** A scene that tells what the sensor has seen of it. */
class WatchedScene {
  readonly scene: Scene;
  private painted: Picture | undefined;
  private takenAt = Number.NEGATIVE_INFINITY;

  constructor(scene: Scene) {
    this.scene = {
      ...scene,
      paint: (canvas, ...rest) => {
        scene.paint(canvas, ...rest);
        this.painted = canvas;
      },
    };
  }

  /** Undefined if nothing has been painted since the last one, or it is too soon for another. */
  takePicture(isLast: boolean): Picture | undefined {
    if (!this.painted || (!isLast && performance.now() - this.takenAt < SCENE_PERIOD_MS)) return undefined;
    const small = preview(this.painted, SCENE_SIDE);
    this.painted = undefined;
    this.takenAt = performance.now();
    // The canvas lies in the emulator's memory, which cannot be sent.
    return { width: small.width, height: small.height, data: new Uint8Array(small.data) };
  }
}

interface Present {
  readonly run: FirmwareRun;
  readonly watched: WatchedScene;
  framesSent: number;
}

let present: Present | undefined;

async function progressOf(current: Present): Promise<RunProgress> {
  const { run, watched } = current;
  const isOver = run.ended !== undefined;
  const result = isOver ? await run.result() : undefined;
  // After VBP no frame may have finished, but what memory holds in its place is what the board would show.
  const unfinished = result?.events.includes('VBP') ? result : undefined;
  const frame = unfinished ?? (run.frames === current.framesSent ? undefined : await run.frame());
  current.framesSent = run.frames;
  const scene = watched.takePicture(isOver);
  return {
    isOver,
    awaitsKey: run.isBlocked,
    time: run.time,
    frames: run.frames,
    chip: run.chip,
    sensor: run.sensor ?? undefined,
    assumed: run.assumed,
    console: run.console.slice(-CONSOLE_SHOWN),
    findings: run.findings.map(findingOf),
    display: run.display(),
    ...(frame && frame.raw.length > 0 && { frame: { picture: frame.picture, raw: frame.raw } }),
    ...(scene && { scene }),
  };
}

export async function startRun({ firmware, settings, photograph }: RunInput): Promise<RunProgress> {
  const image = readFirmware(firmware.name, firmware.bytes);
  const watched = new WatchedScene(await sceneOf(settings.image, photograph));
  const setUp = { board: { ...readFlags(BOARD_OPTIONS, settings), footage: watched.scene }, codecs };
  const run = await FirmwareRun.start(image, setUp, readFlags(IMAGE_RUN_OPTIONS, settings), {
    // The scene is there to be seen even if the firmware never looks at it.
    watch: ({ sensor, runner }) => scenePicture(watched.scene, sensor.bounds, 0, runner),
  });
  present = { run, watched, framesSent: 0 };
  return progressOf(present);
}

export function advanceRun({ keys, pins, until }: RunSlice): Promise<RunProgress> {
  if (!present) throw new Error('no run has been started');
  const { run } = present;
  const { pin = [] } = readFlags(IMAGE_RUN_OPTIONS, { pin: pins });
  for (const { name, level } of pin) run.setPin(name, level);
  if (keys) run.type(keys);
  const deadline = performance.now() + SLICE_MS;
  while (run.advance(STEP_MS)) if (run.isBlocked || run.time >= until || performance.now() >= deadline) break;
  return progressOf(present);
}
