/** Says what an instance does in a line, and picks the one to check. */

import { element, unknownName } from '../../../base/errors.js';
import { MODES } from '../../../emulator/ceu/settings.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { type Member, MODE } from '../../../readers/fsp/settings.js';
import type { Signal } from '../../../sensors/bus/signal.js';
import { listed } from '../../text/lists.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import { capturesOf } from './frames.js';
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

/** Those that the application is seen to open or, failing that, those that its code names. */
function usedInstances({ instances, openings, code }: Project): readonly Instance[] {
  const opened = [
    ...new Set(openings.flatMap((opening) => instances.filter(({ name }) => name === opening.name))),
  ];
  const isNamed = (name: string): boolean =>
    code?.program.outline
      .using(name)
      .some(({ file, names }) => !/(?:^|\/)ra_gen\//.test(file.name) && !names.includes(name)) === true;
  const named = instances.filter(({ name }) => isNamed(name) || isNamed(`${name}_cfg`));
  return [opened, named].find(({ length }) => length > 0) ?? instances;
}

/** The one that `--instance` names, or else the first that the code captures with. */
export function evidentInstance(project: Project, wanted: string | undefined): Instance | undefined {
  const { instances } = project;
  if (wanted === undefined)
    return capturesOf(project, undefined).flatMap(({ opening }) =>
      instances.filter(({ name }) => name === opening?.name),
    )[0];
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

/** `sent` is what the sensor sends, if that is known. */
export function chooseInstance(
  project: Project,
  wanted: string | undefined,
  sent: Signal | undefined,
  log: EvidenceLog,
): Instance {
  const evident = evidentInstance(project, wanted);
  if (evident && wanted !== undefined) return evident;
  const used = usedInstances(project);
  const fitting = used.filter(({ values }) =>
    sent?.code.encoding.kind === 'jpeg'
      ? values.capture_format === MODE.dataEnable
      : values.x_capture_pixels === sent?.width && values.y_capture_pixels === sent.height,
  );
  const chosen = evident ?? fitting[0] ?? element(used, 0);
  if (used.length > 1) {
    const otherwise = fitting.length > 0 ? 'which suits what the sensor sends' : 'the first';
    const why = evident ? 'which the code comes to first' : otherwise;
    log.leaveOpen(
      `Any of ${listed(used.map(({ name }) => name))} may be in use. This check is of ${chosen.name}, ${why}; --instance picks another.`,
      used.map((instance) => ({ flag: '--instance', value: instance.name, note: summaryOf(instance) })),
    );
  }
  return chosen;
}
