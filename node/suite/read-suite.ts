import { dirname } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { type KeyPath, readYamlText, YamlFile } from '../files/yaml-file.js';
import { type Excerpt, excerptsOf, listScenarios } from './excerpts.js';
import { SCENARIO, type ScenarioSettings, SUITE } from './format.js';
import { cellName, cellsOf, countCells, fillPath } from './matrix.js';
import type { MalformedScenario, Scenario } from './scenario.js';
import { checkAlternatives, expectationsOf, locate, optionsOf, withDefaults } from './settings.js';

const MOST_SCENARIOS = 100_000;

/** A scenario before it is checked. */
type RawScenario = { readonly name?: unknown; readonly matrix?: Record<string, unknown> } | null;

function limitCount(path: string, count: number): void {
  if (count <= MOST_SCENARIOS) return;
  const most = MOST_SCENARIOS.toLocaleString('en');
  throw new CeuError(`${path} has more than ${most} scenarios; split it into several suites`);
}

/** Gives any complaint of `read` its place in the file. */
function within<T>(file: YamlFile, at: KeyPath, called: KeyPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof CeuError ? file.error(at, error.message, called) : error;
  }
}

/** `at` is the entry's place in what was parsed, and `index` its place in the file. */
function expand(
  file: YamlFile,
  at: KeyPath,
  index: number,
  entry: RawScenario,
  defaults: ScenarioSettings,
): Scenario[] {
  const called = ['scenarios', index];
  const { name: given, matrix, ...own } = file.read(SCENARIO, entry, at, called);
  const [folder, line] = [dirname(file.path), file.lineOf(at)];
  const twice = Object.keys(matrix ?? {}).find((key) => key in own);
  if (twice) throw file.error([...at, twice], 'is in the matrix too; remove one', [...called, twice]);

  return cellsOf(entry?.matrix, matrix).map((cell) =>
    within(file, at, called, () => {
      const name = cellName(given ?? '', cell) || `scenario ${index + 1}`;
      const settings = withDefaults({ ...own, ...cell.settings }, defaults);
      const pattern = settings.expect?.golden;
      if (!pattern && (own.expect?.['max-error'] ?? own.expect?.['min-psnr']) !== undefined)
        throw new CeuError('a tolerance needs a golden');
      const golden = pattern && locate(folder, fillPath(pattern, { name, ...cell.labels }));
      return { name, line, options: optionsOf(settings, folder), expect: expectationsOf(settings, golden) };
    }),
  );
}

/** `count` is told how many scenarios there will be, before they are made. */
function readExcerpt(
  path: string,
  { text, indices, fileLine }: Excerpt,
  count: (scenarios: number) => void,
): (Scenario | MalformedScenario)[] {
  const file = new YamlFile(path, text, fileLine);
  if (file.data === null) throw new CeuError(`${path} is empty; a suite has a list of "scenarios:"`);
  const { defaults = {}, scenarios } = file.read(SUITE);
  within(file, ['defaults'], ['defaults'], () => checkAlternatives(defaults));
  const entries = (scenarios as readonly RawScenario[])
    .map((entry, place) => ({ entry, at: ['scenarios', place], index: indices?.[place] ?? place }))
    .filter(({ index }) => index >= 0);
  count(entries.reduce((sum, { entry }) => sum + countCells(entry?.matrix), 0));

  return entries.flatMap(({ entry, at, index }): (Scenario | MalformedScenario)[] => {
    try {
      return expand(file, at, index, entry, defaults);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
      const named = typeof entry?.name === 'string' || typeof entry?.name === 'number';
      const name = named ? String(entry.name) : `scenario ${index + 1}`;
      return [{ name, line: file.lineOf(at), problem: error.message }];
    }
  });
}

export interface ReadSuiteOptions {
  /** Scenarios that match none of these may be left out. */
  readonly filter?: readonly string[] | undefined;
  /** Called now and then while a long suite is read. */
  readonly onRead?: ((done: number, total: number) => void) | undefined;
}

/** The scenarios of a file in order, with each matrix expanded. */
export function readSuite(
  path: string,
  { filter = [], onRead }: ReadSuiteOptions = {},
): (Scenario | MalformedScenario)[] {
  const text = readYamlText(path);
  const listing = listScenarios(text);
  const listed = listing?.items.length ?? 0;
  limitCount(path, listed);
  let expanded: (Scenario | MalformedScenario)[] = [];
  for (const excerpt of excerptsOf(text, listing, filter)) {
    if (excerpt.indices) onRead?.(excerpt.indices.find((index) => index >= 0) ?? 0, listed);
    expanded = expanded.concat(
      readExcerpt(path, excerpt, (more) => limitCount(path, expanded.length + more)),
    );
  }

  const lineByName = new Map<string, number>();
  return expanded.map((scenario) => {
    const { name, line } = scenario;
    const earlier = lineByName.get(name);
    if (earlier === undefined) lineByName.set(name, line);
    if (earlier === undefined || 'problem' in scenario) return scenario;
    return { name, line, problem: `${path}:${line}: the scenario at line ${earlier} has this name too` };
  });
}
