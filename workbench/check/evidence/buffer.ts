/** Where the application captures to. Only the linker knows an array's address, so one in the right RAM stands in. */

import { hex } from '../../../base/notation.js';
import { formatPlace } from '../../../base/place.js';
import type { Chip } from '../../../emulator/ceu/chips.js';
import type { AddressRange } from '../../../emulator/ceu/memory-maps.js';
import type { ArrayPart } from '../../../readers/application/driver.js';
import type { Stated } from '../../../readers/fsp/instance.js';
import { capturesOf } from './frames.js';
import type { EvidenceLog } from './log.js';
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

export const roomIn = ({ offset, end }: ArrayPart): number => Math.max(0, end - offset);

export const nameOf = ({ array, offset }: ArrayPart): string =>
  offset === 0 ? array.name : `${array.name} from its byte ${offset}`;

export function bufferOf(
  project: Project,
  instance: string | undefined,
  given: readonly AddressRange[] | undefined,
  chip: Chip,
  log: EvidenceLog,
): Buffer {
  const [first] = given ?? [];
  if (first) {
    log.take('buffer', `${first.length} bytes at ${hex(first.address)}`, '--buffer');
    return { address: first.address, standsIn: false, ranges: given };
  }
  const { address } = chip.frameRam;
  const captures = capturesOf(project, instance);
  const buffers = captures.flatMap(({ buffer }) => buffer ?? []);
  const lost = captures.find(
    ({ buffer, isFirst }) => typeof buffer?.value !== 'object' && (isFirst || buffers.length === 0),
  );
  const why = lost
    ? `The size of the buffer at ${formatPlace(lost.at)} is not known`
    : 'The code is not seen to start a capture';
  if (lost || (project.code && instance && captures.length === 0))
    log.leaveUnchecked('buffer', `${why}. Give the buffer with --buffer ADDRESS+BYTES.`);
  const parts = buffers.filter((buffer): buffer is Stated<ArrayPart> => typeof buffer.value !== 'number');
  // Of buffers that take turns, the smallest is the one that a frame may overrun.
  const part =
    parts.find(({ value }) => value.offset % ALIGNMENT !== 0) ??
    parts.sort((a, b) => roomIn(a.value) - roomIn(b.value))[0];
  if (part) {
    const { name, attributes, typeName, storage } = part.value.array;
    const [start, length] = [address + part.value.offset, roomIn(part.value)];
    const section = /"(\.[^"]*)"/.exec(attributes.join())?.[1];
    log.take('buffer', `${nameOf(part.value)}, ${length} bytes${section ? ` in ${section}` : ''}`, part);
    if (instance && storage !== 'heap' && !/align/i.test(attributes.join()) && !/64/.test(typeName))
      log.note(
        'setting-assumed',
        `${name} is taken to lie on a multiple of 8, but nothing makes it: add BSP_ALIGN_VARIABLE(8).`,
        part,
      );
    return { address: start, standsIn: true, ranges: [{ address: start, length }], part };
  }
  const [fixed] = buffers;
  if (typeof fixed?.value !== 'number') return { address, standsIn: true, ranges: undefined };
  log.take('buffer', `at ${hex(fixed.value)}`, fixed);
  return { address: fixed.value, standsIn: false, ranges: undefined };
}
