/** Judges a sensor's table by itself. */

import { createFinding, type Finding } from '../../../base/finding.js';
import { chipNamed, DEFAULT_CHIP, nameOfChip } from '../../../emulator/ceu/chips.js';
import { REGISTERS } from '../../../emulator/ceu/registers/fields.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { describeSensor, type SensorSummary } from '../../sensor/sensor.js';
import type { SetUp } from '../../set-up.js';
import { listed } from '../../text/lists.js';
import type { CameraEvidence } from '../evidence/camera.js';
import type { Judgement } from '../result.js';
import { noFrame } from './recording.js';

/** Continuous HSYNC is no fault of the table, but it spoils most set-ups of the CEU, so it gets a note. */
function continuousHsync({ hsyncForm, decidedBy }: SensorSummary): Finding[] {
  if (hsyncForm !== 'continuous') return [];
  const writes = listed(decidedBy.syncs.map(({ register, value }) => `${register} = ${value}`));
  const { file, line } = decidedBy.syncs[0] ?? {};
  const message = `${writes || 'The table'} puts HSYNC on the HREF pin. It pulses on blank lines too, and before each line's data, so the CEU's offsets (CAMOR) must skip those.`;
  return [createFinding('setting-assumed', message, { at: file && line ? { file, line } : undefined })];
}

export async function judgeTable(setUp: SetUp, { isUnknown }: CameraEvidence): Promise<Judgement> {
  const chip = chipNamed(setUp.board.chip ?? DEFAULT_CHIP);
  const premises = { chip: nameOfChip(chip), signal: undefined, expect: setUp.board.expect };
  const nothing: Judgement = {
    chip: chip.id,
    input: 'sensor table',
    signal: 'unknown',
    premises,
    registers: {},
    unknown: REGISTERS.map(({ name }) => name),
    frames: 0,
    events: [],
    findings: [],
    ...noFrame(),
  };
  if (isUnknown) return nothing;
  const sent = await describeSensor({ ...setUp, board: { ...setUp.board, signal: undefined } }, true);
  const unused =
    setUp.board.signal === undefined ? '' : ' The table decides the signal, so --signal is not used.';
  const alone = createFinding(
    'setting-assumed',
    `The files set up only the sensor, which then sends ${sent.streaming ? `${formatSize(sent)} ${sent.code ?? 'in a format that is not modelled'}` : 'nothing'}. To check the CEU too, add its settings or its registers.${unused}`,
  );
  return {
    ...nothing,
    signal: sent.signal ?? 'unknown',
    premises: { ...premises, signal: sent.signal ?? undefined },
    findings: [...sent.findings, ...continuousHsync(sent), alone],
    picture: sent.picture ?? nothing.picture,
    raw: sent.raw ?? nothing.raw,
  };
}
