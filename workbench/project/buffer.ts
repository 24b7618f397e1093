/** Where the application captures to. Only the linker knows an array's address, so one in the right RAM stands in. */
import type { Chip } from '../../emulator/ceu/chips.js';
import type { AddressRange } from '../../emulator/ceu/memory-maps.js';
import type { Finding } from '../../emulator/validator/finding.js';
import { PROJECT_RULES } from '../../emulator/validator/rules/project.js';
import { hex } from '../../pipeline/notation.js';
import type { CVariable } from '../../readers/c/values.js';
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
  readonly array?: Stated<CVariable>;
}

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
  const arrays = buffers.filter((buffer): buffer is Stated<CVariable> => typeof buffer.value !== 'number');
  // Of buffers that take turns, the smallest is the one that a frame may overrun.
  const [array] = arrays.sort((a, b) => (a.value.bytes ?? 0) - (b.value.bytes ?? 0));
  if (array) {
    const { name, bytes = 0, attributes, typeName } = array.value;
    const section = /"(\.[^"]*)"/.exec(attributes.join())?.[1];
    account.take('buffer', `${name}, ${bytes} bytes${section ? ` in ${section}` : ''}`, array);
    if (!/align/i.test(attributes.join()) && !/64/.test(typeName))
      account.note(
        PROJECT_RULES.assumed,
        `${name} is taken to lie on a multiple of 8, but nothing makes it: add BSP_ALIGN_VARIABLE(8).`,
        array,
      );
    return { address, standsIn: true, ranges: [{ address, length: bytes }], array };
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

/** An overrun that no setting mends is the array's fault. Its size is the user's to write, so a patch leaves it. */
export function blamingArray(finding: Finding, { array }: Buffer, instance: Instance): Finding {
  if (!array || finding.rule !== 'buffer-overrun' || finding.edits?.length) return finding;
  const { file, line, value } = array;
  const to = `${frameBytes(instance)}`;
  return {
    ...finding,
    message: `A frame takes ${to} bytes and ${value.name} holds ${value.bytes}, so the capture overwrites whatever follows it.`,
    fix: {},
    edits: [{ file, line, name: value.name, to, how: `make it at least ${to} bytes` }],
  };
}
