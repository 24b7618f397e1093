/** Where the application captures to. Only the linker knows an array's address, so one in the right RAM stands in. */

import type { Finding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { Chip } from '../../emulator/ceu/chips.js';
import type { AddressRange } from '../../emulator/ceu/memory-maps.js';
import type { ArrayPart } from '../../readers/fsp/application.js';
import type { Instance, Stated } from '../../readers/fsp/instance.js';
import { MODE } from '../../readers/fsp/settings.js';
import type { Account } from './account.js';
import type { Project } from './project.js';

export interface Buffer {
  readonly address: number;
  /** The address is made up. */
  readonly standsIn: boolean;
  /** What the application owns, where that is known. */
  readonly ranges: readonly AddressRange[] | undefined;
  readonly part?: Stated<ArrayPart>;
}

const ALIGNMENT = 8;

const roomIn = ({ array, offset }: ArrayPart): number => Math.max(0, (array.bytes ?? 0) - offset);

const nameOf = ({ array, offset }: ArrayPart): string =>
  offset === 0 ? array.name : `${array.name} from its byte ${offset}`;

export function bufferOf(
  project: Project,
  instance: Instance,
  given: readonly AddressRange[] | undefined,
  chip: Chip,
  account: Account,
): Buffer {
  const [first] = given ?? [];
  if (first) {
    account.take('buffer', `${first.length} bytes at ${hex(first.address)}`, '--buffer');
    return { address: first.address, standsIn: false, ranges: given };
  }
  const { address } = chip.frameRam;
  const buffers = project.application.starts
    .filter(
      (start) =>
        start.instance === instance.name || (start.instance === undefined && project.instances.length === 1),
    )
    .flatMap(({ buffer }) => buffer ?? []);
  const parts = buffers.filter((buffer): buffer is Stated<ArrayPart> => typeof buffer.value !== 'number');
  // Of buffers that take turns, the smallest is the one that a frame may overrun.
  const part =
    parts.find(({ value }) => value.offset % ALIGNMENT !== 0) ??
    parts.sort((a, b) => roomIn(a.value) - roomIn(b.value))[0];
  if (part) {
    const { name, attributes, typeName } = part.value.array;
    const [start, length] = [address + part.value.offset, roomIn(part.value)];
    const section = /"(\.[^"]*)"/.exec(attributes.join())?.[1];
    account.take('buffer', `${nameOf(part.value)}, ${length} bytes${section ? ` in ${section}` : ''}`, part);
    if (!/align/i.test(attributes.join()) && !/64/.test(typeName))
      account.note(
        'setting-assumed',
        `${name} is taken to lie on a multiple of 8, but nothing makes it: add BSP_ALIGN_VARIABLE(8).`,
        part,
      );
    return { address: start, standsIn: true, ranges: [{ address: start, length }], part };
  }
  const [fixed] = buffers;
  if (typeof fixed?.value !== 'number') return { address, standsIn: true, ranges: undefined };
  account.take('buffer', `at ${hex(fixed.value)}`, fixed);
  return { address: fixed.value, standsIn: false, ranges: undefined };
}

/** The bytes of a frame, as the settings have it. */
function frameBytes({ values }: Instance): number {
  const { capture_format: mode, x_capture_pixels: width, y_capture_pixels: height } = values;
  if (mode === MODE.dataEnable) return values.image_area_size;
  if (mode !== MODE.imageCapture) return width * height * values.bytes_per_pixel;
  return (
    (values.h_output_size || width) * (values.v_output_size || height) * (values.output_format ? 2 : 1.5)
  );
}

/** An overrun that no setting fixes is the array's fault. Its size is the user's to write, so a patch leaves it. */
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
