/** Sets up a board as the evidence says, runs a capture on it, and collects the findings. */
import type { Finding } from '../../../base/finding.js';
import { placeOfEdit } from '../../../base/fix.js';
import { chipNamed } from '../../../emulator/ceu/chips.js';
import type { SetUp } from '../../set-up.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import type { Evidence, SettingsEvidence } from '../evidence/evidence.js';
import type { Overrides } from '../evidence/overrides.js';
import { blamingArray } from '../explain/array-size.js';
import { isFixOf } from '../explain/as-settings.js';
import { withRegisterEdits } from '../explain/edits/registers.js';
import type { Judgement } from '../result.js';
import { eventCompared, frameEndDisabled } from './callback.js';
import { judgeInstance } from './instance.js';
import { judgeRecording } from './recording.js';
import { refusals } from './refusals.js';
import { unreachableArray } from './section.js';
import { judgeTable } from './table.js';
import { wrongAddress, wrongClock } from './wiring.js';

/** A fault in a register that the application writes itself is fixed in that code, since no setting reaches it. */
function inOverridingCode(finding: Finding, { registers, recording }: Overrides): Finding {
  if (!recording || !isFixOf(registers, finding)) return finding;
  const edited = withRegisterEdits(finding, recording);
  return { ...edited, ...placeOfEdit(edited.edits?.find(({ instead }) => !instead)) };
}

async function judgeSettings(evidence: SettingsEvidence, setUp: SetUp): Promise<Judgement> {
  const { project, instance, camera, chip, format, buffer, hints, overrides } = evidence;
  const textOf = (file: string): string => project.inputs.find(({ name }) => name === file)?.text ?? '';
  const judged = await judgeInstance(
    { instance, buffer, format, sent: camera.signal?.code, hints, overrides: overrides.registers, textOf },
    { ...setUp, board: { ...setUp.board, chip, expect: format?.fourcc } },
  );
  const findings = [
    ...refusals(project, instance, buffer),
    ...unreachableArray(buffer, chipNamed(chip)),
    ...wrongAddress(project, camera),
    ...wrongClock(project, camera),
    ...judged.findings.map((finding) => blamingArray(inOverridingCode(finding, overrides), buffer, instance)),
    ...eventCompared(project.code, instance, textOf),
    ...frameEndDisabled(project.code, instance, textOf),
  ];
  return { ...judged, input: isDevicetree(instance) ? 'devicetree' : 'fsp', findings };
}

export async function judge(evidence: Evidence, given: SetUp): Promise<Judgement> {
  const setUp = { ...given, board: { ...given.board, ...evidence.camera.settings } };
  if (evidence.kind === 'settings') return judgeSettings(evidence, setUp);
  if (evidence.kind === 'table') return judgeTable(setUp);
  const judged = await judgeRecording(evidence.recording, setUp);
  return {
    ...judged,
    findings: judged.findings.map((finding) => withRegisterEdits(finding, evidence.recording)),
  };
}
