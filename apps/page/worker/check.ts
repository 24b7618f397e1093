/** The jobs of the view "Check". */

import type { Finding, HexValues } from '../../../base/finding.js';
import { BOARD_OPTIONS } from '../../../emulator/board-options.js';
import { chipNamed } from '../../../emulator/ceu/chips.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { Picture } from '../../../pipeline/picture.js';
import type { Place } from '../../../readers/source-file.js';
import { formatPlace } from '../../../readers/source-file.js';
import { ESSENTIAL, isAddress } from '../../../workbench/check/board/gaps.js';
import { checkProject } from '../../../workbench/check/check.js';
import type { ProjectFile } from '../../../workbench/check/evidence/files.js';
import { PROJECT_OPTIONS } from '../../../workbench/check/evidence/options.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { summaryRows } from '../../../workbench/check/explain/summary.js';
import type { Candidate, CheckResult } from '../../../workbench/check/result.js';
import { html } from '../../../workbench/report/html.js';
import { registerView } from '../../../workbench/report/views/registers.js';
import { factsView, findingText, problemsView } from '../../../workbench/report/views/summary.js';
import { hasErrors } from '../../../workbench/text/findings.js';
import type { Settings } from '../address.js';
import { loadParser } from './c-parser.js';
import { codecs } from './codecs.js';
import { readFlags } from './flags.js';
import { sceneOf } from './scenes.js';

export interface CheckInput {
  readonly files: readonly ProjectFile[];
  readonly settings: Settings;
}

export interface ShownFinding {
  readonly severity: Finding['severity'];
  readonly markup: string;
  readonly places: readonly Place[];
  /** The files that its fix changes. */
  readonly mended: readonly ProjectFile[];
}

export interface Verdict {
  readonly findings: readonly ShownFinding[];
  readonly facts: string;
  readonly candidates: readonly Candidate[];
  readonly picture: Picture | undefined;
  readonly raw: Uint8Array;
  /** With every fix. */
  readonly mended: readonly ProjectFile[];
  readonly patch: Uint8Array;
  readonly registers: HexValues;
  readonly cards: string;
  /** The registers and the signal as a dump, on which a change can be tried. */
  readonly dump: string;
}

interface Outcome {
  readonly verdict?: Verdict;
  readonly afterwards?: { readonly picture: Picture | undefined; readonly otherwise: string };
}

async function run({ files, settings }: CheckInput): Promise<CheckResult> {
  const board = { ...readFlags(BOARD_OPTIONS, settings), footage: await sceneOf(settings.image) };
  const tables = settings['sensor-init']
    ?.split(/(?:^|\s+)--sensor-init\s+/)
    .map((spec) => spec.trim())
    .filter(Boolean);
  return checkProject(files, { ...readFlags(PROJECT_OPTIONS, settings), board, codecs, loadParser, tables });
}

const pictureOf = ({ picture, raw }: CheckResult): Picture | undefined =>
  raw.length > 0 ? picture : undefined;

function placesOf({ file, line, edits = [] }: Finding, files: readonly ProjectFile[]): Place[] {
  const own = file ?? (files.length === 1 ? files[0]?.name : undefined);
  const inSettings = edits.filter(({ instead }) => !instead);
  const places = [...inSettings, ...(inSettings.length > 0 && file ? [] : [{ file: own, line }])].flatMap(
    (place) =>
      place.file !== undefined && place.line !== null ? [{ file: place.file, line: place.line }] : [],
  );
  return [...new Map(places.map((place) => [formatPlace(place), place])).values()];
}

function cardsOf({ chip, registers, unknown, findings, input }: CheckResult): string {
  const fixed = correctedRegisters({ registers, findings });
  const shown = registersOf(chipNamed(chip)).filter(
    ({ name, access }) =>
      input !== 'sensor table' &&
      !access &&
      ESSENTIAL.includes(name) &&
      !isAddress(name) &&
      !unknown.includes(name),
  );
  return html`${shown.map((register) => registerView(register, Number(registers[register.name]), Number(fixed[register.name]), []))}`
    .source;
}

function verdictOf(result: CheckResult, files: readonly ProjectFile[]): Verdict {
  const signal = result.signal === 'unknown' ? undefined : result.signal;
  return {
    findings: result.findings.map((finding) => ({
      severity: finding.severity,
      markup: findingText(finding).source,
      places: placesOf(finding, files),
      mended: result.mend([finding]),
    })),
    facts: html`${factsView(summaryRows({ ...result, candidates: [] }))}`.source,
    candidates: result.candidates,
    picture: pictureOf(result),
    raw: result.raw,
    mended: result.mend(),
    patch: result.patch,
    registers: result.registers,
    cards: cardsOf(result),
    dump: correctedLines({ ...result, findings: [], premises: { ...result.premises, signal } }).join('\n'),
  };
}

const dumpFile = (text: string): ProjectFile => ({
  name: 'the registers',
  bytes: new TextEncoder().encode(text),
});

/** The verdict goes ahead of the second capture, which shows what the fixes would give. */
export async function check(input: CheckInput, sendAhead: (part: Outcome) => void): Promise<Outcome> {
  const result = await run(input);
  const verdict = verdictOf(result, input.files);
  sendAhead({ verdict });
  if (!hasErrors(result.findings, true))
    return { afterwards: { picture: undefined, otherwise: 'Nothing needs a fix.' } };
  const hasValues = result.findings.some(
    ({ severity, fix }) => severity !== 'note' && Object.keys(fix).length > 0,
  );
  const mended =
    verdict.mended.length > 0
      ? await run({
          ...input,
          files: input.files.map((file) => ({
            ...file,
            ...verdict.mended.find(({ name }) => name === file.name),
          })),
        })
      : hasValues && (await run({ files: [dumpFile(correctedLines(result).join('\n'))], settings: {} }));
  return {
    afterwards: {
      picture: (mended && pictureOf(mended)) || undefined,
      otherwise: mended ? 'No frame is captured.' : 'No edit of these files mends that.',
    },
  };
}

/** Captures with some registers changed. */
export async function trial({
  dump,
  changes,
}: {
  dump: string;
  changes: HexValues;
}): Promise<{ picture: Picture | undefined; findings: string }> {
  const text = [dump, ...Object.entries(changes).map(([name, value]) => `${name} = ${value}`)].join('\n');
  const result = await run({ files: [dumpFile(text)], settings: {} });
  const faults = result.findings
    .filter(({ severity }) => severity !== 'note')
    .map((finding) => ({ ...finding, line: null }));
  return { picture: pictureOf(result), findings: html`${problemsView([], faults)}`.source };
}
