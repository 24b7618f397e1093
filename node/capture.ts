import {
  type Checked,
  checkOptions,
  type Given,
  isPlainObject,
  option,
  pick,
  withoutFlags,
} from '../base/options.js';
import { callback } from '../base/values.js';
import type { FilledBuffer } from '../emulator/driver/buffers.js';
import { layoutOf } from '../emulator/driver/configuration.js';
import type { Driver } from '../emulator/driver/driver.js';
import { INTENT_OPTIONS } from '../emulator/validator/intent.js';
import { DEFAULT_PATTERN } from '../test-images/patterns.js';
import { type CaptureResult, captureOn, FRAMES_OPTIONS } from '../workbench/capture.js';
import { pictureOf } from '../workbench/codecs.js';
import { REQUEST_OPTIONS } from '../workbench/request.js';
import { withBoard } from '../workbench/set-up.js';
import { codecs } from './codecs.js';
import { type ImageSource, path, RECORDING_OPTIONS, REPORT_OPTIONS } from './file-options.js';
import { VideoWriter } from './files/formats/y4m-writer.js';
import { loadSetUp, OPEN_OPTIONS } from './open-board.js';
import { withRecorders } from './recorders.js';

export const CAPTURE_OPTIONS = {
  ...OPEN_OPTIONS,
  ...withoutFlags(INTENT_OPTIONS),
  ...REQUEST_OPTIONS,
  ...FRAMES_OPTIONS,
  ...RECORDING_OPTIONS,
  ...REPORT_OPTIONS,
  video: option(
    undefined,
    path,
    'a Y4M file for every frame that the driver hands over, or - for standard output',
  ),
  onFrame: option(
    undefined,
    callback<(buffer: FilledBuffer, driver: Driver) => void>(),
    'called with each buffer before it is queued again; the driver can read it, or change the crop',
  ),
};

export type CaptureOptions = Given<typeof CAPTURE_OPTIONS>;
export type CaptureSettings = Checked<typeof CAPTURE_OPTIONS>;

function sceneName([first = `pattern:${DEFAULT_PATTERN}`, ...more]: readonly ImageSource[] = []): string {
  return `${typeof first === 'string' ? first : 'a picture'}${more.length > 0 ? ` and ${more.length} more` : ''}`;
}

function addFrame(video: VideoWriter, buffer: FilledBuffer, driver: Driver): Promise<void> {
  const [raw, layout] = [driver.readBuffer(buffer), layoutOf(driver.configuration)];
  return video.add(raw, layout, driver.configuration.signal, () => pictureOf(raw, layout, codecs));
}

export async function captureToFiles(settings: CaptureSettings): Promise<CaptureResult> {
  const { frames, report } = settings;
  const setUp = await loadSetUp(settings, frames);
  const reporting = report === undefined ? undefined : await import('./report.js');
  const recorder = reporting && new reporting.ReportRecorder();
  const video = settings.video === undefined ? undefined : new VideoWriter(settings.video);
  const onFrame = async (buffer: FilledBuffer, driver: Driver): Promise<void> => {
    if (video) await addFrame(video, buffer, driver);
    settings.onFrame?.(buffer, driver);
  };
  try {
    return await withBoard(setUp, async (board) => {
      recorder?.watch(board);
      const result = await withRecorders(board, settings, () =>
        captureOn(board, pick(REQUEST_OPTIONS, settings), { frames, onFrame, codecs }),
      );
      video?.file.commit();
      if (report === undefined || !recorder) return result;
      const { captureSection } = await import('../workbench/report/capture.js');
      await reporting.writeReport(report, 'ceu capture', [
        captureSection(sceneName(settings.image), result, recorder),
      ]);
      return result;
    });
  } finally {
    video?.file.discard();
  }
}

/** Negotiates, streams, and gives the last frame. */
export function capture(options?: CaptureOptions): Promise<CaptureResult>;
export function capture(image: CaptureOptions['image'], options?: CaptureOptions): Promise<CaptureResult>;
export async function capture(first?: unknown, second?: unknown): Promise<CaptureResult> {
  const isImage = isPlainObject(first)
    ? 'data' in first || 'picture' in first
    : first !== undefined && first !== null;
  // As the callback of `map`, it is given an index too.
  const options = typeof second === 'number' ? undefined : second;
  return captureToFiles({
    ...checkOptions('capture', CAPTURE_OPTIONS, options),
    ...checkOptions('capture', CAPTURE_OPTIONS, isImage ? { image: first } : first),
  });
}
