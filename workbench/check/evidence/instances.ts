/** Says what an instance does in a line, and picks the one to check. */

import { element, unknownName } from '../../../base/errors.js';
import { MODES } from '../../../emulator/ceu/settings.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { type Member, MODE } from '../../../readers/fsp/settings.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { listed } from '../../text/lists.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import type { EvidenceLog } from './log.js';
import type { Project } from './project.js';

export function summaryOf(instance: Instance): string {
  const { values, unknown, form } = instance;
  const known = (...members: readonly Member[]): boolean => members.every((member) => !unknown[member]);
  const side = (member: Member): string => (known(member) ? `${values[member]}` : '?');
  const { capture_format: mode, x_capture_start_pixel: left, y_capture_start_pixel: top } = values;
  const swaps = [8, 16, 32].filter((_, bit) => (values.byte_swapping >> bit) & 1);
  const hasSize = !isDevicetree(instance) || values.x_capture_pixels > 0;
  return [
    mode === MODE.dataEnable
      ? `up to ${side('image_area_size')} bytes`
      : hasSize &&
        `${side('x_capture_pixels')}x${side('y_capture_pixels')}${left || top ? `+${left}+${top}` : ''}`,
    mode === MODE.imageCapture &&
      values.scale_down_factor !== 0 &&
      `scaled to ${values.h_output_size || values.x_capture_pixels}x${values.v_output_size || values.y_capture_pixels}`,
    values.bytes_per_pixel !== 2 && known('bytes_per_pixel') && `${values.bytes_per_pixel}-byte pixels`,
    known('capture_format') && form !== 'Linux' && MODES[mode],
    values.data_bus_width === 1 && '16-bit bus',
    values.hsync_polarity === 1 && 'HSYNC low',
    values.vsync_polarity === 1 && 'VSYNC low',
    known('byte_swapping') &&
      form !== 'Linux' &&
      (swaps.length > 0 ? `swaps ${swaps.join('+')}` : 'no swaps'),
  ]
    .filter(Boolean)
    .join(', ');
}

/** Those that the application names, and first the one that it is seen to open. */
function usedInstances({ instances, application, code }: Project): readonly Instance[] {
  const opened = instances.filter(({ name }) =>
    application.openings.some((opening) => opening.name === name),
  );
  const copied = opened.map(({ copyOf }) => copyOf?.original.name);
  const named = instances.filter(
    ({ name }) =>
      !copied.includes(name) &&
      code?.program.functions.some(({ mentions }) => mentions.has(name) || mentions.has(`${name}_cfg`)),
  );
  return opened.length + named.length > 0 ? [...new Set([...opened, ...named])] : instances;
}

/** `sent` is what the sensor sends, if that is known. */
export function chooseInstance(
  project: Project,
  wanted: string | undefined,
  sent: Signal | undefined,
  log: EvidenceLog,
): Instance {
  const { instances } = project;
  if (wanted !== undefined) {
    const named =
      instances.find(({ name }) => name === wanted) ??
      instances.find(({ name }) => `${name}_cfg` === wanted || `&${name}` === wanted);
    if (named) return named;
    throw unknownName(
      'instance',
      wanted,
      instances.map(({ name }) => name),
    );
  }
  const used = usedInstances(project);
  const fitting = used.filter(({ values }) =>
    sent?.code.encoding.kind === 'jpeg'
      ? values.capture_format === MODE.dataEnable
      : values.x_capture_pixels === sent?.width && values.y_capture_pixels === sent.height,
  );
  const [chosen = element(used, 0)] = fitting;
  if (used.length > 1) {
    const why =
      fitting.length > 0
        ? 'which suits what the sensor sends'
        : project.application.openings.some(({ name }) => name === chosen.name)
          ? 'which is opened first'
          : 'the first';
    log.leaveOpen(
      `Any of ${listed(used.map(({ name }) => name))} may be in use. This check is of ${chosen.name}, ${why}; --instance picks another.`,
      used.map((instance) => ({ flag: '--instance', value: instance.name, note: summaryOf(instance) })),
    );
  }
  return chosen;
}
