/** Checks files that set the CEU's registers themselves, or that only set up the sensor. */

import { CeuError } from '../../base/errors.js';
import { chipNamed, DEFAULT_CHIP, nameOfChip } from '../../emulator/ceu/chips.js';
import { REGISTER_WINDOW, REGISTERS } from '../../emulator/ceu/registers/fields.js';
import { formatSize } from '../../pipeline/geometry.js';
import { holdsBuffer } from '../../readers/buffers/buffer.js';
import { chipImpliedBy, firstNamed } from '../../readers/registers/addresses.js';
import { NO_HINTS } from '../../readers/registers/header.js';
import { readRecording } from '../../readers/registers/read.js';
import type { Recording } from '../../readers/registers/recording.js';
import { NoRegisters } from '../../readers/registers/recording.js';
import { checkRecording, noFrame } from '../check/check.js';
import type { SensorSummary } from '../sensor/sensor.js';
import { describeSensor } from '../sensor/sensor.js';
import { listed } from '../text/lists.js';
import type { Account } from './account.js';
import type { Camera } from './camera.js';
import { CameraFinder } from './camera.js';
import { isHeader, registersWrittenBy } from './code.js';
import { registerEdits } from './edits/registers.js';
import { withRowText } from './edits/rows.js';
import type { Input } from './files.js';
import { definesOf } from './options.js';
import type { Project } from './project.js';
import type { Outcome, ProjectSetUp } from './result.js';
import { withWrites } from './tables.js';

interface Found {
  readonly recording: Recording | undefined;
  /** The one file that has the registers. */
  readonly file: Input | undefined;
  /** Those that were named and have none, each with the reason. */
  readonly loose: ReadonlyMap<Input, NoRegisters>;
}

const LONGEST_FRAME_TEXT = 2 ** 24;

/** More bytes than the unit's registers span, with nothing that points to those. */
const printsFrame = ({ text }: Input): boolean =>
  text.length > 2 * REGISTER_WINDOW &&
  text.length < LONGEST_FRAME_TEXT &&
  !/\b[WR] +(?:0x)?[0-9a-f]+ /i.test(text) &&
  firstNamed(text) === undefined &&
  chipImpliedBy(text) === undefined &&
  holdsBuffer(text, REGISTER_WINDOW + 1);

async function findRegisters(
  { inputs, code }: Project,
  { loadParser, defines }: ProjectSetUp,
): Promise<Found> {
  const units = inputs.filter((input) => input.kind === 'C' && !isHeader(input));
  const isProgram = code !== undefined && (units.length > 1 || units.some(({ found }) => found));
  const headers = inputs.filter(isHeader);
  const singles = inputs.filter(
    (input) =>
      !input.found &&
      (input.kind === 'other' ||
        (input.kind === 'C' && !isProgram && (!isHeader(input) || units.length === 0))),
  );
  const loose = new Map<Input, NoRegisters>();
  const read: [Input | undefined, Recording][] = [];
  for (const file of singles) {
    if (printsFrame(file))
      throw new CeuError(`${file.name} holds a frame, not registers; ceu view --guess shows it`);
    try {
      const others = headers.filter((header) => header !== file);
      read.push([
        file,
        await readRecording(file, { loadParser, defines: definesOf(defines), headers: others }),
      ]);
    } catch (error) {
      if (!(error instanceof NoRegisters)) throw error;
      loose.set(file, error);
    }
  }
  const followed = isProgram ? await registersWrittenBy(code) : undefined;
  if (followed) read.push([undefined, followed]);
  if (read.length > 1)
    throw new CeuError(
      `${listed(read.map(([file]) => file?.name ?? 'the C'))} each set the CEU's registers; check one at a time`,
    );
  const [file, recording] = read[0] ?? [];
  return { file, recording, loose };
}

/** With no CEU to hold it against, this is the one setting that is harmless in itself and spoils most set-ups. */
function noteContinuousHsync({ hsyncForm, decidedBy }: SensorSummary, account: Account): void {
  if (hsyncForm !== 'continuous') return;
  const writes = listed(decidedBy.syncs.map(({ register, value }) => `${register} = ${value}`));
  const { file, line } = decidedBy.syncs[0] ?? {};
  const message = `${writes || 'The table'} puts HSYNC on the HREF pin. It pulses on blank lines too, and before each line's data, so the CEU's offsets (CAMOR) must skip those.`;
  account.note('setting-assumed', message, file && line ? { file, line } : undefined);
}

async function checkTable(
  { settings, writes }: Camera,
  project: Project,
  setUp: ProjectSetUp,
  account: Account,
): Promise<Outcome> {
  const sent = await describeSensor(
    { ...setUp, board: { ...setUp.board, ...settings, signal: undefined } },
    true,
  );
  const chip = chipNamed(setUp.board.chip ?? DEFAULT_CHIP);
  const unused =
    setUp.board.signal === undefined ? '' : ' The table decides the signal, so --signal is not used.';
  noteContinuousHsync(sent, account);
  account.note(
    'setting-assumed',
    `The files set up only the sensor, which then sends ${sent.streaming ? `${formatSize(sent)} ${sent.code ?? 'in a format that is not modelled'}` : 'nothing'}. To check the CEU too, add its settings or its registers.${unused}`,
  );
  return {
    chip: chip.id,
    input: 'sensor table',
    signal: sent.signal ?? 'unknown',
    premises: { chip: nameOfChip(chip), signal: sent.signal ?? undefined, expect: setUp.board.expect },
    registers: {},
    unknown: REGISTERS.map(({ name }) => name),
    frames: 0,
    events: [],
    findings: sent.findings.map((finding) =>
      withRowText(finding, writes, [...project.inputs, ...project.tableFiles]),
    ),
    picture: sent.picture ?? noFrame().picture,
    raw: sent.raw ?? noFrame().raw,
    instances: [],
  };
}

function nothingToCheck({ inputs }: Project, loose: Found['loose']): CeuError {
  const [first] = loose.values();
  const unused = inputs.find(({ kind }) => kind === 'configuration.xml' || kind === 'ra_cfg.txt');
  const tree = inputs.find(({ kind }) => kind === 'devicetree');
  if (unused)
    return new CeuError(`${unused.name} has no CEU instance; add the r_ceu stack in the FSP configurator`);
  if (tree)
    return new CeuError(
      `${tree.name} has no node for the CEU; give the overlay that sets it up, or the build's zephyr.dts`,
    );
  return (
    first ?? new CeuError('these files have no FSP settings for the CEU, and write none of its registers')
  );
}

export async function checkRegisters(
  project: Project,
  setUp: ProjectSetUp,
  account: Account,
): Promise<Outcome> {
  const { recording, file, loose } = await findRegisters(project, setUp);
  const nearMiss = [...loose.values()].find((error) => error.nearMiss !== undefined);
  if (nearMiss && !recording) throw nearMiss;
  const tables = await withWrites(project, [...loose.keys()], setUp);
  if (!recording) {
    const isNamed = project.inputs.every(({ found, kind }) => !found && (kind === 'C' || kind === 'other'));
    if (!isNamed || tables.length === 0) throw nothingToCheck(project, loose);
    const alone = { ...setUp, board: { ...setUp.board, signal: undefined } };
    return checkTable(
      await new CameraFinder(project, alone, account).find(NO_HINTS, tables),
      project,
      setUp,
      account,
    );
  }
  const [idle] = [...loose].filter(([input]) => !tables.includes(input));
  if (idle) throw idle[1];
  const camera = await new CameraFinder(project, setUp, account).find(recording, tables);
  const result = await checkRecording(recording, { ...setUp, board: { ...setUp.board, ...camera.settings } });
  const isAlone = file !== undefined && project.inputs.length + project.tableFiles.length === 1;
  if (file && !isAlone) account.take('registers', recording.form ?? 'list', file.name);
  const findings = result.findings
    .map((finding) => withRowText(finding, camera.writes, [...project.inputs, ...project.tableFiles]))
    .map((finding) => ({
      ...finding,
      edits: [...registerEdits(finding, recording), ...(finding.edits ?? [])],
    }));
  return { ...result, findings, instances: [] };
}
