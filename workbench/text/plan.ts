/** A negotiation's outcome, and its steps, as text. */
import type { Negotiation, SensorCall } from '../../emulator/driver/negotiation/log.js';
import { formatRatio } from '../../emulator/driver/negotiation/ratio.js';
import { formatRect, formatSize, sameRect, sameSize } from '../../pipeline/geometry.js';
import type { PlanResult } from '../plan.js';

/** The reasons for what the user ends up with. The size that S_CROP left is replaced by S_FMT, so is not among them. */
function reasons({ asked, state, negotiations }: PlanResult): string[] {
  const changed = { crop: !sameRect(asked.crop, state.crop), size: !sameSize(asked.size, state.format) };
  return negotiations.flatMap(({ ioctl, adjustments }) =>
    adjustments
      .filter(({ of }) => changed[of] && (of === 'crop' || ioctl === 'S_FMT'))
      .map(({ reason }) => reason),
  );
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

function callLine({ op, request, ret, crop, frame }: SensorCall): string {
  const asked = 'code' in request ? `${formatSize(request)} ${request.code}` : formatRect(request);
  return `      sensor ${op} ${asked} -> ${ret === 0 ? '' : `${ret}; `}crop ${formatRect(crop)}, frame ${formatSize(frame)}`;
}

export function explanationLines({ ioctl, request, steps, adjustments }: Negotiation): string[] {
  return [
    `${ioctl} ${request}`,
    ...steps.flatMap(({ number, title, result, calls }) => [
      `${`${number}.`.padStart(5)} ${title}: ${result}`,
      ...calls.map(callLine),
    ]),
    ...adjustments.map(({ reason }) => `  Adjusted: ${reason}.`),
    '',
  ];
}
