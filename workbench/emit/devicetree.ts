/** A plan as an overlay for Zephyr. */
import { formatSize, type Size } from '../../pipeline/geometry.js';
import { DEVICETREE_SETTINGS, deletionOf } from '../../readers/devicetree/binding.js';
import { MODE, settingValue, type Values } from '../../readers/fsp/settings.js';
import { ZEPHYR_SIZES, zephyrTakes } from '../check/board/drivers/zephyr.js';
import { type Planned, plannedSettings, refuse } from './settings.js';

const DRIVER = "Zephyr's driver";

const properties = (part: 'node' | 'endpoint', values: Values): string[] =>
  DEVICETREE_SETTINGS.flatMap((setting) => {
    const { names = [], on, cells } = setting.devicetree ?? {};
    const value = settingValue(setting, values);
    if (on !== part) return [];
    return names.map((name, bit) =>
      cells ? `${name} = <${cells[value]}>;` : `${(value >> bit) & 1 ? name : deletionOf(name)};`,
    );
  });

export function devicetreeLines(planned: Planned): string[] {
  const values = plannedSettings(planned, DRIVER);
  const { output, offer } = planned.configuration;
  const size: Size = output;
  if (values.capture_format !== MODE.dataSynchronous)
    refuse(DRIVER, `has only data synchronous fetch, and ${offer.format.fourcc.trim()} needs ${offer.mode}`);
  if (values.x_capture_start_pixel > 0 || values.y_capture_start_pixel > 0)
    refuse(DRIVER, 'has no offsets, and this plan crops in the CEU');
  if (!zephyrTakes(size)) refuse(DRIVER, `takes ${ZEPHYR_SIZES}, and not ${formatSize(size)}`);
  return [
    `/* The application sets the format: video_set_format() with ${formatSize(size)} and ${offer.format.fourcc.trim()}. */`,
    '&ceu {',
    '\tstatus = "okay";',
    ...properties('node', values).map((line) => `\t${line}`),
    '',
    '\tport {',
    '\t\tendpoint {',
    "\t\t\t/* Add remote-endpoint-label with the label of the sensor's endpoint, unless a shield does. */",
    ...properties('endpoint', values).map((line) => `\t\t\t${line}`),
    '\t\t};',
    '\t};',
    '};',
  ];
}
