/** Blames an overrun on the array, where no setting fixes it. */
import type { Finding } from '../../../base/finding.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { MODE } from '../../../readers/fsp/settings.js';
import { type Buffer, nameOf, roomIn } from '../evidence/buffer.js';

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
export function blamingArray(finding: Finding, { part }: Buffer, instance: Instance): Finding {
  if (!part || finding.rule !== 'buffer-overrun' || finding.edits?.length) return finding;
  const { file, line, value } = part;
  const to = `${value.offset + frameBytes(instance)}`;
  return {
    ...finding,
    message: `A frame takes ${frameBytes(instance)} bytes and ${nameOf(value)} holds ${roomIn(value)}, so the capture overwrites whatever follows it.`,
    fix: {},
    edits: [{ file, line, name: value.array.name, to, how: `make it at least ${to} bytes` }],
  };
}
