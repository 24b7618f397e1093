/** Sets up a board as the evidence says, runs a capture on it, and collects the findings. */

import type { Finding } from '../../../base/finding.js';
import { placeOfEdit } from '../../../base/fix.js';
import { chipNamed } from '../../../emulator/ceu/chips.js';
import type { SetUp } from '../../set-up.js';
import { isDevicetree } from '../board/drivers/constraints.js';
import type { Evidence, RegisterEvidence, SettingsEvidence } from '../evidence/evidence.js';
import type { Overrides } from '../evidence/overrides.js';
import { arrayOverrun, blamingArray } from '../explain/array-size.js';
import { isFixOf } from '../explain/as-settings.js';
import { withRegisterEdits } from '../explain/edits/registers.js';
import type { Judgement, Unchecked } from '../result.js';
import { eventCompared, frameEndDisabled } from './callback.js';
import { judgeCache, judgeSoftwareSwap } from './frames.js';
import { judgeInstance } from './instance.js';
import { judgeRecording } from './recording.js';
import { refusals } from './refusals.js';
import { unreachableArray } from './section.js';
import { judgeTable } from './table.js';
import { uncheckedIn } from './unchecked.js';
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
    ...eventCompared(project.code, instance, camera.signal, textOf),
    ...frameEndDisabled(project.code, instance, textOf),
  ];
  return { ...judged, input: isDevicetree(instance) ? 'devicetree' : 'fsp', findings };
}

async function judgeRegisters(
  { recording, array, expect }: RegisterEvidence,
  setUp: SetUp,
): Promise<Judgement> {
  const judged = await judgeRecording(recording, { ...setUp, board: { ...setUp.board, expect } });
  const findings = judged.findings.map((finding) => withRegisterEdits(finding, recording));
  return { ...judged, findings: [...findings, ...arrayOverrun(array, recording, judged)] };
}

/** Only a format that the user states makes the order of bytes an error. */
const withoutBeingTold = (finding: Finding): Finding =>
  finding.rule === 'byte-order' && finding.severity === 'error'
    ? { ...finding, severity: 'warning' }
    : finding;

/** `open` is what gathering the evidence has had to leave unchecked. */
export async function judge(
  evidence: Evidence,
  open: readonly Unchecked[],
  given: SetUp,
): Promise<Judgement & { readonly unchecked: readonly Unchecked[] }> {
  const setUp = { ...given, board: { ...given.board, ...evidence.camera.settings } };
  if (evidence.kind === 'table') {
    const judged = await judgeTable(setUp, evidence.camera);
    return { ...judged, unchecked: uncheckedIn(judged, open, false) };
  }
  const judged = await (evidence.kind === 'settings'
    ? judgeSettings(evidence, setUp)
    : judgeRegisters(evidence, setUp));
  const [swap, cache] = [judgeSoftwareSwap(judged, evidence.frames), judgeCache(evidence.frames)];
  const buffer =
    evidence.kind === 'settings' ? evidence.buffer.ranges : (given.board.buffer ?? evidence.array);
  return {
    ...judged,
    findings: [
      ...(evidence.isFormatGuessed ? swap.findings.map(withoutBeingTold) : swap.findings),
      ...cache.findings,
    ],
    unchecked: uncheckedIn(judged, [...open, ...swap.unchecked, ...cache.unchecked], buffer !== undefined),
  };
}
