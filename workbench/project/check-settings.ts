/** Checks a project whose CEU is set up through FSP or a devicetree. */

import { naming } from '../../base/errors.js';
import { chipNamed, nameOfChip } from '../../emulator/ceu/chips.js';
import { pixelFormat } from '../../pipeline/formats.js';
import type { Instance } from '../../readers/fsp/instance.js';
import { MODE, SETTINGS, settingText, settingValue } from '../../readers/fsp/settings.js';
import type { Hints } from '../../readers/registers/recording.js';
import { formatPlace } from '../../readers/source-file.js';
import { listed } from '../text/lists.js';
import type { Account } from './account.js';
import { blamingArray, bufferOf } from './buffer.js';
import { eventCompared, frameEndDisabled } from './callback.js';
import type { Camera } from './camera.js';
import { checkInstance } from './check-instance.js';
import { isDevicetree } from './drivers/constraints.js';
import { withRowText } from './edits/rows.js';
import { summaryOf } from './instances.js';
import { overridesOf } from './overrides.js';
import type { Project } from './project.js';
import { refusals } from './refusals.js';
import type { Outcome, ProjectSetUp } from './result.js';
import { withVideoFormat } from './video-format.js';

function chipOf(
  project: Project,
  instance: Instance,
  given: string | undefined,
  hints: Hints,
  account: Account,
): string {
  const part = project.around.get(instance)?.part ?? project.part;
  if (given !== undefined || !part)
    return given ?? hints.chip ?? (instance.form === 'Linux' ? 'rza1h' : 'ra8d1');
  account.take('chip', part.value, part);
  return naming(formatPlace(part), () => nameOfChip(chipNamed(part.value)));
}

function noteIfStale({ generated }: Project, { name, values, unknown }: Instance, account: Account): void {
  const code = generated.find((one) => one.name === name);
  const differences = SETTINGS.filter(
    (setting) =>
      code &&
      !code.unknown[setting.member] &&
      !unknown[setting.member] &&
      settingValue(setting, code.values) !== settingValue(setting, values) &&
      // In the other modes the configurator fills it in, and the driver ignores it.
      (setting.member !== 'image_area_size' || values.capture_format === MODE.dataEnable) &&
      (setting.member !== 'output_format' || code.isNew),
  ).map(
    (setting) =>
      `${setting.label.at(-1)} (${settingText(setting, settingValue(setting, code?.values ?? values)) || 'none'})`,
  );
  if (differences.length === 0) return;
  const message = `The generated C differs from configuration.xml in ${listed(differences)}. The XML was checked, but the board runs the C: press Generate Project Content.`;
  account.note('generated-code-stale', message, code?.place);
}

export async function checkSettings(
  project: Project,
  chosen: Instance,
  camera: Camera,
  hints: Hints,
  setUp: ProjectSetUp,
  account: Account,
): Promise<Outcome> {
  const textOf = (file: string): string => project.inputs.find(({ name }) => name === file)?.text ?? '';
  const chip = chipOf(project, chosen, setUp.board.chip, hints, account);
  const expect = setUp.board.expect ?? hints.expect;
  const { instance, format } = isDevicetree(chosen)
    ? withVideoFormat(project, chosen, { size: setUp.size, expect, signal: camera.signal }, account)
    : { instance: chosen, format: expect === undefined ? undefined : pixelFormat(expect) };
  const buffer = bufferOf(project, instance, setUp.board.buffer, chipNamed(chip), account);
  for (const assumption of instance.assumed)
    account.note('setting-assumed', `Assumed: ${assumption}.`, instance.place);
  if (setUp.size && !isDevicetree(instance))
    account.note(
      'setting-assumed',
      "--size is for a devicetree, and has no effect here: the size is that of FSP's settings.",
    );
  noteIfStale(project, instance.copyOf?.original ?? instance, account);
  const { unfollowed } = project.application;
  if (unfollowed)
    account.note(
      'setting-assumed',
      `The settings are taken as they are initialised, since the code could not be followed: ${unfollowed}.`,
    );

  const overrides = await overridesOf(project, instance, buffer.address, account);
  const { result, restated } = await checkInstance(
    { instance, buffer, format, sent: camera.signal?.code, hints, overrides: overrides.registers, textOf },
    { ...setUp, board: { ...setUp.board, ...camera.settings, chip, expect: format?.fourcc } },
  );
  const all = [
    ...refusals(project, instance, buffer),
    ...(camera.faults ?? []),
    ...restated.map(overrides.restate),
    ...eventCompared(project.code, instance, textOf),
    ...frameEndDisabled(project.code, instance, textOf),
  ];
  return {
    ...result,
    input: isDevicetree(instance) ? 'devicetree' : 'fsp',
    findings: all
      .map((finding) => blamingArray(finding, buffer, instance))
      .map((finding) => withRowText(finding, camera.writes, [...project.inputs, ...project.tableFiles])),
    instances: project.instances.map((one) => {
      const { file, line } = one.place;
      return {
        name: one.name,
        summary: summaryOf(one === chosen ? instance : one),
        file,
        line,
        chosen: one === chosen,
      };
    }),
  };
}
