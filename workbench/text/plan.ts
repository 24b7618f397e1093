/** A negotiation's outcome, and its steps, as text. */

import { hex } from '../../base/notation.js';
import type { Negotiation, SensorCall } from '../../emulator/driver/negotiation/log.js';
import { formatRatio } from '../../emulator/driver/negotiation/ratio.js';
import { worstEdgeError } from '../../emulator/driver/negotiation/shown.js';
import { formatRect, formatSize, rectByAxis, sameRect, sameSize, spanOf } from '../../pipeline/geometry.js';
import type { SensorWrite } from '../../sensors/registers/write.js';
import type { Sensor } from '../../sensors/sensor.js';
import type { PlanResult } from '../plan.js';

/** Why the result differs from the request. S_FMT replaces the size that S_CROP left, so that size is not explained. */
function reasons({ asked, state, negotiations }: PlanResult): string[] {
  const changed = { crop: !sameRect(asked.crop, state.crop), size: !sameSize(asked.size, state.format) };
  return negotiations.flatMap(({ ioctl, adjustments }, index) =>
    adjustments
      .filter(({ of }) =>
        of === 'stride'
          ? index === negotiations.length - 1
          : changed[of] && (of === 'crop' || ioctl === 'S_FMT'),
      )
      .map(({ reason }) => reason),
  );
}

function describeShown({ shown, state }: PlanResult): string {
  const tenths = (value: number): number => Number(value.toFixed(1)) + 0;
  const rect = rectByAxis((axis) => ({
    start: tenths(spanOf(shown, axis).start),
    length: tenths(shown[axis]),
  }));
  const error = tenths(worstEdgeError(shown, state.crop, state.format));
  const miss = `; its worst edge is ${error} output pixel${error === 1 ? '' : 's'} off the crop`;
  return `${formatRect(rect)} of the array${error === 0 ? '' : miss}`;
}

export function outcomeRows(result: PlanResult): string[][] {
  const { asked, state, ceu } = result;
  const { format, sensorFormat } = state;
  const scaled = ceu.scale.width !== 0 || ceu.scale.height !== 0;
  const granted = `${formatSize(format)} ${format.pixelformat.trim()}${format.field === 'NONE' ? '' : ` ${format.field}`}`;
  return [
    ['asked', `crop ${formatRect(asked.crop)}, ${formatSize(asked.size)} ${asked.format.trim()}`],
    [
      'granted',
      `crop ${formatRect(state.crop)}, ${granted}, stride ${format.bytesperline}, ${format.sizeimage} bytes`,
    ],
    ...reasons(result).map((reason) => ['', reason]),
    ['shown', describeShown(result)],
    [
      'sensor',
      `${result.sensor} reads ${formatRect(state.sensorCrop)} and sends ${formatSize(sensorFormat)} ${sensorFormat.code}`,
    ],
    [
      'CEU',
      `${result.chip}, ${ceu.mode}: takes ${formatRect(ceu.window)}, ${scaled ? `divides by ${formatRatio(ceu.scale)}` : 'unscaled'}`,
    ],
  ];
}

const WRITES_A_LINE = 6;

function writeLines(writes: readonly SensorWrite[]): string[] {
  const pairs = writes.map(
    ({ register, value }) => `${hex(register, register > 0xff ? 4 : 2)} ${hex(value, 2)}`,
  );
  return Array.from({ length: Math.ceil(pairs.length / WRITES_A_LINE) }, (_, line) => {
    const some = pairs.slice(line * WRITES_A_LINE, (line + 1) * WRITES_A_LINE);
    return `        I²C ${some.join(', ')}`;
  });
}

/** A call lists only the registers that it changed. These are all of them. */
export function initTableLines(sensor: Sensor): string[] {
  const writes = sensor.initTable();
  return writes.length === 0
    ? []
    : [`${sensor.name}'s registers from reset, as far as they are modelled`, ...writeLines(writes), ''];
}

function callLines({ op, request, ret, crop, frame, writes = [] }: SensorCall): string[] {
  const asked = 'code' in request ? `${formatSize(request)} ${request.code}` : formatRect(request);
  return [
    `      sensor ${op} ${asked} -> ${ret === 0 ? '' : `${ret}; `}crop ${formatRect(crop)}, frame ${formatSize(frame)}`,
    ...writeLines(writes),
  ];
}

export function explanationLines({ ioctl, request, steps, adjustments }: Negotiation): string[] {
  return [
    `${ioctl} ${request}`,
    ...steps.flatMap(({ number, title, result, calls }) => [
      `${`${number}.`.padStart(5)} ${title}: ${result}`,
      ...calls.flatMap(callLines),
    ]),
    ...adjustments.map(({ reason }) => `  Adjusted: ${reason}.`),
    '',
  ];
}
