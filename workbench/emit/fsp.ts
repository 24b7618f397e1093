/** A plan as FSP's two structures. */
import { formatOf } from '../../emulator/driver/configuration.js';
import {
  isExtended,
  MEMBERS,
  type Member,
  MODE,
  NEW_MEMBERS,
  SETTINGS,
  settingText,
  type Values,
} from '../../readers/fsp/settings.js';
import { memberTexts } from '../check/explain/edits/members.js';
import { type Planned, plannedSettings } from './settings.js';

/** Each member, under the configurator's name for it where the C does not say as much. */
const entries = (members: readonly Member[], values: Values): string[] =>
  members.flatMap((member) => {
    const [setting, another] = SETTINGS.filter((one) => one.member === member && !one.isHidden);
    const label =
      setting && !another
        ? [`    /* ${setting.label.join(' > ')}: ${settingText(setting, values[member]) || 'none'} */`]
        : [];
    return [...label, ...memberTexts(member, values).map(([path, text]) => `    .${path} = ${text},`)];
  });

export function fspLines(planned: Planned): string[] {
  const values = plannedSettings(planned, "FSP's driver");
  const extended = MEMBERS.filter((member) => isExtended(member) && !NEW_MEMBERS.includes(member));
  const recent = entries(NEW_MEMBERS, values);
  const { sizeimage } = formatOf(planned.configuration);
  return [
    '#include "r_ceu.h"',
    '',
    'void g_ceu0_user_callback(capture_callback_args_t *p_args);',
    '',
    `/* For R_CEU_CaptureStart. */`,
    `uint8_t g_ceu0_buffer[${sizeimage}] BSP_ALIGN_VARIABLE(32);`,
    '',
    'const ceu_extended_cfg_t g_ceu0_extended_cfg =',
    '{',
    ...entries(extended, values),
    ...(values.capture_format === MODE.imageCapture
      ? ['    /* Image capture needs FSP 6.3 or later. */', ...recent]
      : ['#if FSP_VERSION_MAJOR * 100 + FSP_VERSION_MINOR >= 603', ...recent, '#endif']),
    '    .ceu_ipl = 12,',
    '    .ceu_irq = VECTOR_NUMBER_CEU_CEUI,',
    '};',
    '',
    'const capture_cfg_t g_ceu0_cfg =',
    '{',
    ...entries(
      MEMBERS.filter((member) => !isExtended(member)),
      values,
    ),
    '    .p_callback = g_ceu0_user_callback,',
    '    .p_extend = &g_ceu0_extended_cfg,',
    '};',
  ];
}
