import { formatSize } from '../../pipeline/geometry.js';
import type { CaptureResult } from '../capture.js';
import { streamRows, wentWrong } from '../text/capture.js';
import type { ReportRecorder } from './recorder.js';
import type { ReportSection } from './section.js';

/** `scene` names what the sensor saw. */
export function captureSection(
  scene: string,
  result: CaptureResult,
  recorder: ReportRecorder,
): ReportSection {
  const { format } = result.state;
  const spoilt = result.buffers.filter(({ error }) => error);
  const causes = [...new Set(spoilt.map(({ error }) => error))].join(', ');
  return {
    title: `${scene} → ${result.sensor} → ${formatSize(format)} ${format.pixelformat.trim()}`,
    passed: !wentWrong(result),
    problems:
      spoilt.length > 0 ? [`${causes} spoilt ${spoilt.length} of ${result.buffers.length} frames.`] : [],
    facts: streamRows(result),
    recorder,
    picture: result.picture,
    plan: result,
  };
}
