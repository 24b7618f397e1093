/** Blames an overrun on the array, where no setting fixes it. */

import { createFinding, type Finding } from '../../../base/finding.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { MODE } from '../../../readers/fsp/settings.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { type Buffer, nameOf, roomIn } from '../evidence/buffer.js';
import type { Judgement } from '../result.js';

/** The bytes of a frame, as the settings have it. */
function frameBytes({ values }: Instance): number {
  const { capture_format: mode, x_capture_pixels: width, y_capture_pixels: height } = values;
  if (mode === MODE.dataEnable) return values.image_area_size;
  if (mode !== MODE.imageCapture) return width * height * values.bytes_per_pixel;
  return (
    (values.h_output_size || width) * (values.v_output_size || height) * (values.output_format ? 2 : 1.5)
  );
}

/** The array's size is the user's to write, so a patch leaves it. */
function tooSmall(part: NonNullable<Buffer['part']>, bytes: number): Pick<Finding, 'message' | 'edits'> {
  const { file, line, value } = part;
  const to = `${value.offset + bytes}`;
  return {
    message: `A frame takes ${bytes} bytes and ${nameOf(value)} holds ${roomIn(value)}, so the capture overwrites whatever follows it.`,
    edits: [{ file, line, name: value.array.name, to, how: `make it at least ${to} bytes` }],
  };
}

export function blamingArray(finding: Finding, { part }: Buffer, instance: Instance): Finding {
  if (!part || finding.rule !== 'buffer-overrun' || finding.edits?.length) return finding;
  return { ...finding, ...tooSmall(part, frameBytes(instance)), fix: {} };
}

/** For code that puts an array into CDAYR. Chroma that goes elsewhere is not in that array. */
export function arrayOverrun(
  part: Buffer['part'],
  { unknown = [] }: Recording,
  { raw, frames }: Judgement,
): Finding[] {
  const isShared = unknown.every(({ buffer }) => !buffer || buffer.symbol === part?.value.array.name);
  if (!part || !isShared || frames === 0 || raw.length <= roomIn(part.value)) return [];
  const { message, edits } = tooSmall(part, raw.length);
  return [createFinding('buffer-overrun', message, { at: part, edits })];
}
