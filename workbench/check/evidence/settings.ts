/** The evidence of a project whose CEU is set up through FSP or a devicetree. */

import { naming } from '../../../base/errors.js';
import { formatPlace } from '../../../base/place.js';
import { chipNamed, nameOfChip } from '../../../emulator/ceu/chips.js';
import { pixelFormat } from '../../../pipeline/formats.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { MODE, SETTINGS, settingText, settingValue } from '../../../readers/fsp/settings.js';
import type { Hints } from '../../../readers/registers/recording.js';
import { listed } from '../../text/lists.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import { bufferOf } from './buffer.js';
import { CameraFinder } from './camera.js';
import type { SettingsEvidence } from './evidence.js';
import { formatRead, framesOf } from './frames.js';
import { hintsOf } from './hints.js';
import { chooseInstance, evidentInstance, summaryOf } from './instances.js';
import type { EvidenceLog } from './log.js';
import type { EvidenceOptions } from './options.js';
import { overridesOf } from './overrides.js';
import type { Project } from './project.js';
import { withVideoFormat } from './video-format.js';

function chipOf(
  project: Project,
  instance: Instance,
  given: string | undefined,
  hints: Hints,
  log: EvidenceLog,
): string {
  const part = project.around.get(instance)?.part ?? project.part;
  if (given !== undefined || !part)
    return given ?? hints.chip ?? (instance.form === 'Linux' ? 'rza1h' : 'ra8d1');
  log.take('chip', part.value, part);
  return naming(formatPlace(part), () => nameOfChip(chipNamed(part.value)));
}

function noteIfStale({ generated }: Project, { name, values, unknown }: Instance, log: EvidenceLog): void {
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
  log.note('generated-code-stale', message, code?.place);
}

export async function gatherSettings(
  project: Project,
  options: EvidenceOptions,
  log: EvidenceLog,
): Promise<SettingsEvidence> {
  const hints = hintsOf(project);
  const loose = project.inputs.filter(({ kind, found }) => kind === 'other' && !found);
  const evident = evidentInstance(project, options.instance);
  const camera = await new CameraFinder(project, options, log).find(hints, loose, evident?.name);
  const chosen = chooseInstance(project, options.instance, camera.signal, log);
  const chip = chipOf(project, chosen, options.board.chip, hints, log);
  const frames = framesOf(project, chosen.name);
  const stated = options.board.expect ?? hints.expect;
  const expect = stated ?? formatRead(frames, camera, log);
  const { instance, format } = isDevicetree(chosen)
    ? withVideoFormat(project, chosen, { size: options.size, expect, signal: camera.signal }, log)
    : { instance: chosen, format: expect === undefined ? undefined : pixelFormat(expect) };
  const buffer = bufferOf(project, instance.name, options.board.buffer, chipNamed(chip), log);
  for (const assumption of instance.assumed)
    log.note('setting-assumed', `Assumed: ${assumption}.`, instance.place);
  if (options.size && !isDevicetree(instance))
    log.note(
      'setting-assumed',
      "--size is for a devicetree, and has no effect here: the size is that of FSP's settings.",
    );
  noteIfStale(project, instance.copyOf?.original ?? instance, log);
  const { unfollowed } = project;
  if (unfollowed)
    log.note(
      'setting-assumed',
      `The settings are taken as they are initialised, since the code could not be followed: ${unfollowed}.`,
    );

  const overrides = overridesOf(project, instance, log);
  for (const { name } of project.application?.outcomes[0]?.assumed ?? [])
    log.note(
      'setting-assumed',
      `${name} is taken to run, as a command or a callback, since nothing else starts a capture.`,
    );
  return {
    kind: 'settings',
    camera,
    project,
    instance,
    chip,
    format,
    buffer,
    hints,
    overrides,
    frames,
    isFormatGuessed: expect !== stated,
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
