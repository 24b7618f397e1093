/** What stops a capture before the registers come to matter: the vendor's driver refuses, or never runs. */

import { createFinding, type Finding } from '../../../base/finding.js';
import type { Edit } from '../../../base/fix.js';
import { hex } from '../../../base/notation.js';
import type { Place } from '../../../base/place.js';
import type { Severity } from '../../../base/rules/rule.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { type Instance, SPAN } from '../../../readers/fsp/instance.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import { type Refusal, refusalOf } from '../board/drivers/fsp.js';
import { ZEPHYR_SIZES, zephyrTakes } from '../board/drivers/zephyr.js';
import type { Buffer } from '../evidence/buffer.js';
import type { Project } from '../evidence/project.js';

function refused(
  message: string,
  at: Place,
  edits: readonly Edit[] = [],
  severity: Severity = 'error',
): Finding[] {
  return [createFinding('driver-refuses', message, { at, edits, severity, safe: true })];
}

function inDevicetree({ form, name, place, spans, values, unknown }: Instance): Finding[] {
  const status = spans.get(SPAN.disabled);
  if (status) {
    const edit = { file: status.file, line: status.line, name: `&${name} > status`, to: '"okay"' };
    return refused('The node is disabled, so the driver never runs.', status, [
      { ...edit, replacements: [{ at: status, text: edit.to }] },
    ]);
  }
  const size = { width: values.x_capture_pixels, height: values.y_capture_pixels };
  if (form !== 'Zephyr' || unknown.x_capture_pixels || zephyrTakes(size)) return [];
  return refused(
    `video_set_format returns -ENOTSUP for ${formatSize(size)}: Zephyr's driver takes ${ZEPHYR_SIZES}.`,
    place,
  );
}

/** A value that only the user can choose, so a patch leaves it. */
function toBeChosen({ name, place, spans }: Instance, key: string, label: string, to: string): Edit[] {
  const { file, line } = spans.get(key) ?? place;
  return [{ file, line, name: `${name} > Interrupts > ${label}`, to }];
}

export function refusals(project: Project, instance: Instance, { address, part }: Buffer): Finding[] {
  if (isDevicetree(instance)) return inDevicetree(instance);
  const refusal = refusalOf(
    {
      ...instance,
      callback: project.code?.program.outline.mentioned(/^(?:R_CEU_C|c)allbackSet$/)[0]
        ? undefined
        : instance.callback,
    },
    address,
  );
  if (!refusal) return [];
  const causes: Record<Refusal['cause'], readonly [cause: string, edits: Edit[]]> = {
    interrupt: [
      'The CEU has no interrupt, so no frame is ever reported',
      toBeChosen(instance, SPAN.interrupt, 'CEU Interrupt Priority', 'a priority, such as 12'),
    ],
    'null buffer': ['The buffer is NULL', []],
    alignment: [
      part
        ? `The buffer begins ${part.value.offset} bytes into ${part.value.array.name}, so it is not aligned to 8 bytes`
        : `The buffer at ${hex(address)} is not aligned to 8 bytes, as BSP_ALIGN_VARIABLE(8) would have it`,
      [],
    ],
    callback: [
      'There is no callback to hear of a frame',
      toBeChosen(instance, SPAN.callback, 'Callback', 'the name of your function'),
    ],
  };
  const [cause, edits] = causes[refusal.cause];
  const { checksParameters } = project;
  const state = checksParameters === false ? 'turned on' : 'on';
  const when = checksParameters ? '' : ` if Parameter Checking is ${state}`;
  // Without the check, a program that polls may well get its frames.
  const severity = checksParameters === false && refusal.cause !== 'null buffer' ? 'warning' : 'error';
  return refused(
    `${cause}. ${refusal.by} returns ${refusal.error}${when}.`,
    (refusal.cause === 'alignment' && part) || instance.place,
    edits,
    severity,
  );
}
