/** The jobs of the view "Check". */

import { type Finding, type HexValues, isFault } from '../../../base/finding.js';
import { formatPlace, type Place } from '../../../base/place.js';
import { BOARD_OPTIONS } from '../../../emulator/board-options.js';
import { chipNamed } from '../../../emulator/ceu/chips.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { Picture } from '../../../pipeline/picture.js';
import type { Sensor } from '../../../sensors/sensor.js';
import { ESSENTIAL, isAddress } from '../../../workbench/check/board/gaps.js';
import { checkProject } from '../../../workbench/check/check.js';
import type { ProjectFile } from '../../../workbench/check/evidence/files.js';
import { PROJECT_OPTIONS } from '../../../workbench/check/evidence/options.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { summaryRows } from '../../../workbench/check/explain/summary.js';
import type { Candidate, CheckResult, Unchecked } from '../../../workbench/check/result.js';
import { html } from '../../../workbench/report/html.js';
import { registerView } from '../../../workbench/report/views/registers.js';
import { factsView, findingText, problemsView } from '../../../workbench/report/views/summary.js';
import type { Supervisor } from '../../../workbench/set-up.js';
import { changed, type ViewSettings } from '../address.js';
import { loadParser } from './c-parser.js';
import { codecs } from './codecs.js';
import { readFlags } from './flags.js';
import { sceneOf } from './scenes.js';

export interface CheckInput {
  /** Tells one from another, since each job gets a copy. */
  readonly id: number;
  readonly files: readonly ProjectFile[];
  readonly settings: ViewSettings;
}

export interface ShownFinding {
  readonly severity: Finding['severity'];
  readonly markup: string;
  readonly places: readonly Place[];
  /** Nothing else could be the wrong thing, so its fix goes into a patch unasked. */
  readonly safe: boolean;
  /** The files that its fix changes. */
  readonly fixed: readonly ProjectFile[];
}

export interface ShownCheck {
  /** Of the input that it is about. */
  readonly id: number;
  readonly findings: readonly ShownFinding[];
  readonly unchecked: readonly Unchecked[];
  readonly facts: string;
  readonly candidates: readonly Candidate[];
  readonly picture: Picture | undefined;
  /** With every safe fix. */
  readonly fixed: readonly ProjectFile[];
  readonly registers: HexValues;
  readonly cards: string;
}

interface CheckOutcome {
  readonly verdict?: ShownCheck;
  readonly afterwards?: { readonly picture: Picture | undefined; readonly otherwise: string };
}

interface LastCheck {
  readonly id: number;
  readonly result: CheckResult;
  /** As the files have programmed it, if they do. */
  readonly sensor: Sensor | undefined;
}

async function run(
  { id, files, settings }: CheckInput,
  { sensor: given, wantsPatch = false }: { sensor?: Sensor | undefined; wantsPatch?: boolean } = {},
): Promise<LastCheck> {
  const board = {
    ...readFlags(BOARD_OPTIONS, settings),
    ...(given && { sensor: given }),
    footage: await sceneOf(settings.image),
  };
  const tables = settings['sensor-init']
    ?.split(/(?:^|\s+)--sensor-init\s+|,\s+/)
    .map((spec) => spec.trim())
    .filter(Boolean);
  let sensor: Sensor | undefined;
  const supervise: Supervisor = (watched, job) =>
    job().finally(() => {
      sensor = watched.sensor.device?.touched ? watched.sensor : undefined;
    });
  const options = readFlags(PROJECT_OPTIONS, settings);
  const result = await checkProject(files, {
    ...options,
    board,
    codecs,
    loadParser,
    tables,
    supervise,
    wantsPatch,
  });
  return { id, result, sensor };
}

/** The registers that were checked, with other values for some, on the same board: its sensor and its faults stay. */
async function runWith(
  changes: HexValues,
  { result, sensor }: LastCheck,
  input: CheckInput,
): Promise<CheckResult> {
  const signal = sensor || result.signal === 'unknown' ? undefined : result.signal;
  const registers = { ...result.registers, ...changes };
  const lines = correctedLines({
    ...result,
    registers,
    findings: [],
    premises: { ...result.premises, signal },
  });
  const files = [{ name: 'the registers', bytes: new TextEncoder().encode(lines.join('\n')) }];
  const settings = changed(input.settings, OF_THE_FILES);
  return (await run({ ...input, files, settings }, { sensor: sensor?.copy() })).result;
}

/** What these settings said is in the registers and the sensor by now. */
const OF_THE_FILES: ViewSettings = {
  sensor: '',
  signal: '',
  xclk: '',
  'sensor-init': '',
  instance: '',
  size: '',
  define: '',
};

/** A project can take seconds to read, so the trials of a field start from here. */
let last: LastCheck | undefined;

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

function verdictOf({ id, result }: LastCheck, files: readonly ProjectFile[]): ShownCheck {
  const rows = summaryRows({ ...result, candidates: [] }).filter(([label]) => label !== 'unchecked');
  return {
    id,
    findings: result.findings.map((finding) => ({
      severity: finding.severity,
      markup: findingText(finding).source,
      places: placesOf(finding, files),
      safe: finding.safe ?? false,
      fixed: result.fixedFiles([finding]),
    })),
    unchecked: result.unchecked,
    facts: html`${factsView(rows)}`.source,
    candidates: result.candidates,
    picture: pictureOf(result),
    fixed: result.fixedFiles(),
    registers: result.registers,
    cards: cardsOf(result),
  };
}

/** By the files with their fixes, or else by the registers' values that the findings ask for. */
async function runFixed(checked: LastCheck, input: CheckInput): Promise<CheckResult | undefined> {
  const faults = checked.result.findings.filter(isFault);
  const fixed = checked.result.fixedFiles(faults);
  if (fixed.length > 0) {
    const files = input.files.map((file) => ({ ...file, ...fixed.find(({ name }) => name === file.name) }));
    return (await run({ ...input, files })).result;
  }
  const hasValues = faults.some(({ fix }) => Object.keys(fix).length > 0);
  return hasValues ? runWith(correctedRegisters(checked.result), checked, input) : undefined;
}

/** The verdict goes ahead of the second capture, which shows what the fixes would give. */
export async function check(
  input: CheckInput,
  sendAhead: (part: CheckOutcome) => void,
): Promise<CheckOutcome> {
  last = await run(input, { wantsPatch: true });
  sendAhead({ verdict: verdictOf(last, input.files) });
  if (!last.result.findings.some(isFault))
    return { afterwards: { picture: undefined, otherwise: 'There is nothing to fix in what was checked.' } };
  const fixed = await runFixed(last, input);
  return {
    afterwards: {
      picture: fixed && pictureOf(fixed),
      otherwise: fixed ? 'No frame is captured.' : 'No edit of these files fixes that.',
    },
  };
}

/** Captures with some registers changed. */
export async function trial({
  input,
  changes,
}: {
  input: CheckInput;
  changes: HexValues;
}): Promise<{ picture: Picture | undefined; findings: string }> {
  if (last?.id !== input.id) last = await run(input);
  const result = await runWith(changes, last, input);
  // Lines of the registers' dump are nowhere to be seen, but those of the sensor's table are.
  const isInFiles = ({ file }: Finding): boolean => input.files.some(({ name }) => name === file);
  const faults = result.findings
    .filter(isFault)
    .map((finding) =>
      isInFiles(finding) ? finding : { ...finding, file: undefined, line: null, edits: [] },
    );
  return { picture: pictureOf(result), findings: html`${problemsView([], faults)}`.source };
}
