/** The evidence of files that set the CEU's registers themselves, or that only set up the sensor. */

import { CeuError } from '../../../base/errors.js';
import { chipNamed, DEFAULT_CHIP } from '../../../emulator/ceu/chips.js';
import { REGISTER_WINDOW } from '../../../emulator/ceu/registers/fields.js';
import { holdsBuffer } from '../../../readers/buffers/buffer.js';
import { chipImpliedBy, firstNamed } from '../../../readers/registers/addresses.js';
import { followCode, registersOf } from '../../../readers/registers/code/follow.js';
import { NO_HINTS } from '../../../readers/registers/header.js';
import { isEmpty, readRecording } from '../../../readers/registers/read.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { NoRegisters } from '../../../readers/registers/recording.js';
import { listed } from '../../text/lists.js';
import { bufferOf } from './buffer.js';
import { CameraFinder } from './camera.js';
import { isHeader } from './code.js';
import type { RegisterEvidence, TableEvidence } from './evidence.js';
import type { Input } from './files.js';
import { formatRead, framesOf } from './frames.js';
import type { EvidenceLog } from './log.js';
import { definesOf, type EvidenceOptions } from './options.js';
import type { Project } from './project.js';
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
  { inputs, code, application }: Project,
  { loadParser, defines }: EvidenceOptions,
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
  const followed =
    isProgram &&
    ((application && registersOf(code.program, application)) ?? followCode(code.program.asExcerpt()));
  if (followed && !isEmpty(followed)) read.push([undefined, followed]);
  if (read.length > 1)
    throw new CeuError(
      `${listed(read.map(([file]) => file?.name ?? 'the C'))} each set the CEU's registers; check one at a time`,
    );
  const [file, recording] = read[0] ?? [];
  return { file, recording, loose };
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

export async function gatherRegisters(
  project: Project,
  options: EvidenceOptions,
  log: EvidenceLog,
): Promise<RegisterEvidence | TableEvidence> {
  const { recording, file, loose } = await findRegisters(project, options);
  const nearMiss = [...loose.values()].find((error) => error.nearMiss !== undefined);
  if (nearMiss && !recording) throw nearMiss;
  const tables = await withWrites(project, [...loose.keys()], options);
  if (!recording) {
    const isNamed = project.inputs.every(({ found, kind }) => !found && (kind === 'C' || kind === 'other'));
    if (!isNamed || tables.length === 0) throw nothingToCheck(project, loose);
    const alone = { ...options, board: { ...options.board, signal: undefined } };
    return { kind: 'table', camera: await new CameraFinder(project, alone, log).find(NO_HINTS, tables) };
  }
  const [idle] = [...loose].filter(([input]) => !tables.includes(input));
  if (idle) throw idle[1];
  const camera = await new CameraFinder(project, options, log).find(recording, tables);
  const isAlone = file !== undefined && project.inputs.length + project.tableFiles.length === 1;
  if (file && !isAlone) log.take('registers', recording.form ?? 'list', file.name);
  const frames = framesOf(project, undefined);
  const { buffer, expect } = options.board;
  const array =
    buffer || !project.code
      ? undefined
      : bufferOf(project, undefined, undefined, chipNamed(DEFAULT_CHIP), log).part;
  const guessed = (expect ?? recording.expect) ? undefined : formatRead(frames, camera, log);
  return {
    kind: 'registers',
    camera,
    recording,
    array,
    frames,
    expect: expect ?? guessed,
    isFormatGuessed: guessed !== undefined,
  };
}
