import type { Board } from '../../emulator/board.js';
import { formatSize } from '../../pipeline/geometry.js';
import { DEFAULT_PATTERN } from '../../test-images/patterns.js';
import type { CaptureOptions, CaptureResult } from '../capture.js';
import { streamRows, wentWrong } from '../text/capture.js';
import { ReportRecorder, writeReport } from './report.js';

function nameOf(image: CaptureOptions['image'] = []): string {
  const [first = `pattern:${DEFAULT_PATTERN}`, ...more] = [image].flat();
  return `${typeof first === 'string' ? first : 'a picture'}${more.length > 0 ? ` and ${more.length} more` : ''}`;
}

/** Watches a capture, and writes its report. */
export async function reportCapture(
  path: string,
  board: Board,
  image: CaptureOptions['image'],
  run: () => Promise<CaptureResult>,
): Promise<CaptureResult> {
  const recorder = new ReportRecorder();
  recorder.watch(board);
  const result = await run();
  const { format } = result.state;
  const spoilt = result.buffers.filter(({ error }) => error);
  const causes = [...new Set(spoilt.map(({ error }) => error))].join(', ');
  await writeReport(path, 'ceu capture', [
    {
      title: `${nameOf(image)} → ${result.sensor} → ${formatSize(format)} ${format.pixelformat.trim()}`,
      passed: !wentWrong(result),
      problems:
        spoilt.length > 0 ? [`${causes} spoilt ${spoilt.length} of ${result.buffers.length} frames.`] : [],
      facts: streamRows(result),
      recorder,
      picture: result.picture,
      plan: result,
    },
  ]);
  return result;
}
