/** `ceu check --gdb`: the same check, of a halted board. */

import { resolve } from 'node:path';
import { CeuError } from '../../../base/errors.js';
import { hex } from '../../../base/notation.js';
import { type Checked, option } from '../../../base/options.js';
import { SEVERITIES } from '../../../base/rules/rule.js';
import type { CheckSettings } from '../../../node/check.js';
import { path, type REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import type { GdbResult } from '../../../node/gdb/check.js';
import { endpoint } from '../../../node/gdb/endpoint.js';
import { boardInputs } from '../../../node/open-board.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import type { PicturePanel } from '../../../workbench/report/views/pictures.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { plural, table } from '../../../workbench/text/layout.js';
import { describeReading } from '../../../workbench/text/view.js';
import type { BoardBuffer, BoardResult } from '../../../workbench/view/board/check-board.js';
import { type JSON_OUTPUT, type OUTPUT, pngPath, type RAW, type STRICT } from '../flags.js';
import { exitWithErrorsIf, painterFor, print, printAside, printJson } from '../output.js';
import { isForTools, type OUTPUT_FORMAT, printForTools } from '../output-format.js';
import { withProgress } from '../progress.js';

export const BOARD_FLAGS = {
  gdb: option(
    '--gdb <HOST:PORT>',
    endpoint,
    'read the registers and the buffer of a halted board from its GDB server; needs --chip',
  ),
  boardRaw: option('--board-raw <file>', path, 'with --gdb: write the buffer as the board holds it'),
  boardPicture: option(
    '--board-picture <file.png>',
    pngPath,
    'with --gdb: write the picture that the board holds',
  ),
};

type BoardFlags = CheckSettings &
  Checked<
    typeof BOARD_FLAGS &
      typeof OUTPUT &
      typeof RAW &
      typeof REPORT_OPTIONS &
      typeof STRICT &
      typeof JSON_OUTPUT &
      typeof OUTPUT_FORMAT
  > & {
    readonly fix?: boolean | undefined;
    readonly patch?: boolean | undefined;
  };

export const wantsBoard = ({ gdb, boardRaw, boardPicture }: BoardFlags): boolean =>
  (gdb ?? boardRaw ?? boardPicture) !== undefined;

function describeBuffer({ spans, view }: BoardBuffer): string {
  const places = spans.map(({ address, length }) => `${length} bytes at ${hex(address)}`).join(' and ');
  return `${places}, read as ${describeReading(view)}`;
}

function factsOf(
  server: string,
  { chip, signal, frames, events, findings, buffer, target }: GdbResult,
): string[][] {
  const counts = SEVERITIES.map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  return [
    ['input', `the ${chip} behind ${server}`],
    ['target', target],
    ['signal', signal],
    ['buffer', buffer ? describeBuffer(buffer) : 'not read'],
    ...(buffer?.view.remarks.map((remark) => ['note', remark]) ?? []),
    ['emulated', `${plural(frames, 'frame')} finished; flags raised: ${events.join(' ') || 'none'}`],
    ['found', counts.join(', ')],
  ];
}

function panelOf({ view }: BoardBuffer, { picture }: BoardResult): PicturePanel {
  return {
    title: 'Board and emulator',
    note: 'The same registers. The emulator sees the test card, unless --image gives it a scene.',
    pictures: [
      { title: 'Board', note: 'as the application reads it', picture: view.asRead },
      { title: 'Emulator', note: '', picture },
      ...(view.picture === view.asRead
        ? []
        : [{ title: 'Board, repaired', note: describeReading(view), picture: view.picture }]),
    ],
  };
}

function jsonOf(result: BoardResult, fix: boolean | undefined): object {
  const { picture: _, raw: __, buffer, ...json } = result;
  const board = buffer && {
    spans: buffer.spans.map(({ address, length }) => ({ address: hex(address), length })),
    width: buffer.view.picture.width,
    height: buffer.view.picture.height,
    format: buffer.view.format,
    stride: buffer.view.stride,
    remarks: buffer.view.remarks,
    bars: buffer.bars,
  };
  return { ...json, board: board ?? null, corrected: fix ? correctedRegisters(result) : undefined };
}

export async function runOnBoard(files: readonly string[], flags: BoardFlags): Promise<void> {
  const { gdb: server, output, raw, vcd, report, boardRaw, boardPicture } = flags;
  if (server === undefined) throw new CeuError('--board-raw and --board-picture need --gdb HOST:PORT');
  if (files.length > 0 || flags.patch)
    throw new CeuError(
      "--gdb reads the board, so it takes no file and no --patch; a sensor's table goes in --sensor-init",
    );
  checkOutputs([output, raw, vcd, report, boardRaw, boardPicture], boardInputs(flags));
  const reporting = report === undefined ? undefined : await import('../../../node/report.js');
  const recorder = reporting && new reporting.ReportRecorder();
  const { checkOverGdb } = await import('../../../node/gdb/check.js');
  const result = await withProgress((show) =>
    checkOverGdb(server, { ...flags, watch: (board) => recorder?.watch(board) }, show),
  );
  const { findings, picture, buffer } = result;
  const failed = hasErrors(findings, flags.strict);
  const facts = factsOf(server, result);

  if (output !== undefined) await writePng(output, picture);
  if (raw !== undefined) writeOutput(raw, result.raw);
  if (buffer && boardRaw !== undefined) writeOutput(boardRaw, buffer.view.bytes);
  if (buffer && boardPicture !== undefined) await writePng(boardPicture, buffer.view.asRead);
  if (report !== undefined) {
    const sideBySide = buffer && [panelOf(buffer, result)];
    await reporting?.writeReport(report, 'ceu check', [
      { title: server, passed: !failed, facts, findings, recorder, picture, sideBySide },
    ]);
  }

  exitWithErrorsIf(failed);
  if (isForTools(flags)) return printForTools(flags, findings);
  if (flags.json) return printJson(jsonOf(result, flags.fix));
  const written = [output, raw, vcd, report, ...(buffer ? [boardRaw, boardPicture] : [])];
  (flags.fix ? printAside : print)([
    ...findingLines(findings, painterFor(flags.fix ? process.stderr : process.stdout)),
    ...(findings.length > 0 ? [''] : []),
    ...table([
      ...facts,
      ...written.flatMap((file) => (file === undefined ? [] : [['wrote', resolve(file)]])),
    ]),
  ]);
  if (flags.fix) print(correctedLines(result));
}
