import { dirname } from 'node:path';
import { CeuError } from '../../pipeline/errors.js';
import { readYamlText, YamlFile } from '../files/yaml-file.js';
import { SCENARIO, type Settings, SUITE } from './format.js';
import { cellName, cellsOf, countCells, fillPath } from './matrix.js';
import type { Malformed, Scenario } from './scenario.js';
import { checkAlternatives, expectationsOf, locate, optionsOf, withDefaults } from './settings.js';

const MOST_SCENARIOS = 100_000;

/** A scenario before it is checked. */
type Entry = { readonly name?: unknown; readonly matrix?: Record<string, unknown> } | null;

/** No more than the number of scenarios, found without parsing, which would take seconds for a suite too large. */
function countListed(text: string): number {
  const [, dash] = /^scenarios:.*\n(?:[ \t]*(?:#.*)?\n){0,99}( *-)\s/m.exec(text) ?? [];
  return dash ? text.split(`\n${dash} `, MOST_SCENARIOS + 2).length - 1 : 0;
}

function limitCount(path: string, count: number): void {
  if (count <= MOST_SCENARIOS) return;
  const most = MOST_SCENARIOS.toLocaleString('en');
  throw new CeuError(`${path} has more than ${most} scenarios; split it into several suites`);
}

/** Gives any complaint of `read` its place in the file. */
function within<T>(file: YamlFile, at: readonly PropertyKey[], read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof CeuError ? file.error(at, error.message) : error;
  }
}

function expand(file: YamlFile, index: number, entry: Entry, defaults: Settings): Scenario[] {
  const at = ['scenarios', index];
  const { name: given, matrix, ...own } = file.read(SCENARIO, entry, at);
  const [folder, line] = [dirname(file.path), file.lineOf(at)];
  const twice = Object.keys(matrix ?? {}).find((key) => key in own);
  if (twice) throw file.error([...at, twice], 'is in the matrix too; remove one');

  return cellsOf(entry?.matrix, matrix).map((cell) =>
    within(file, at, () => {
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

/** The scenarios of a file in order, with each matrix expanded. */
export function readSuite(path: string): (Scenario | Malformed)[] {
  const text = readYamlText(path);
  limitCount(path, countListed(text));
  const file = new YamlFile(path, text);
  if (file.data === null) throw new CeuError(`${path} is empty; a suite has a list of "scenarios:"`);
  const { defaults = {}, scenarios } = file.read(SUITE);
  within(file, ['defaults'], () => checkAlternatives(defaults));
  const entries = scenarios as readonly Entry[];
  limitCount(
    path,
    entries.reduce((count, entry) => count + countCells(entry?.matrix), 0),
  );

  const expanded = entries.flatMap((entry, index): (Scenario | Malformed)[] => {
    try {
      return expand(file, index, entry, defaults);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
      const named = typeof entry?.name === 'string' || typeof entry?.name === 'number';
      const name = named ? String(entry.name) : `scenario ${index + 1}`;
      return [{ name, line: file.lineOf(['scenarios', index]), problem: error.message }];
    }
  });

  const lineByName = new Map<string, number>();
  return expanded.map((scenario) => {
    const { name, line } = scenario;
    const earlier = lineByName.get(name);
    if (earlier === undefined) lineByName.set(name, line);
    if (earlier === undefined || 'problem' in scenario) return scenario;
    return { name, line, problem: `${path}:${line}: the scenario at line ${earlier} has this name too` };
  });
}
