/** `ceu test`: runs the scenarios of a suite file. */

import {
  type Checked,
  checkArgument,
  checkOptions,
  type Given,
  option,
  redescribed,
} from '../../base/options.js';
import { callback, onOrOff } from '../../base/values.js';
import { RUNNER_OPTIONS } from '../../pipeline/runner.js';
import type { RenderedSection } from '../../workbench/report/report.js';
import { path as filePath, JUNIT_OPTIONS, type Path, REPORT_OPTIONS } from '../file-options.js';
import { checkOutputs, writeOutput } from '../files/output.js';
import { junitXml } from '../junit.js';
import { type TaskKind, TaskPool } from '../task-pool.js';
import { FootageCache, inCacheOrder } from './footage-cache.js';
import { goldenOwners, writeGolden } from './goldens.js';
import type { ScenarioVerdict, Task } from './run-scenario.js';
import {
  couldNotRun,
  type MalformedScenario,
  type Scenario,
  type ScenarioResult,
  type SuiteResult,
} from './scenario.js';
import { SELECTION_OPTIONS, select } from './select.js';
import { inputsOf } from './settings.js';

export const SUITE_OPTIONS = {
  update: option('--update', onOrOff, 'write the goldens that are missing or do not match'),
  ...SELECTION_OPTIONS,
  workers: redescribed(
    RUNNER_OPTIONS.workers,
    'threads that run scenarios, 0 for none (default: one a core, if there is enough work)',
  ),
  ...JUNIT_OPTIONS,
  ...REPORT_OPTIONS,
  onRead: option(
    undefined,
    callback<(done: number, total: number) => void>(),
    'called now and then while a long suite is read',
  ),
  onResult: option(
    undefined,
    callback<(result: ScenarioResult, done: number, total: number) => void>(),
    'called as each scenario ends, which is not in the order of the file',
  ),
};

export type SuiteOptions = Given<typeof SUITE_OPTIONS>;
type SuiteSettings = Checked<typeof SUITE_OPTIONS>;

/** A section with pictures is several hundred kilobytes. Beyond this many, a scenario gets only its name and problems. */
const MOST_ILLUSTRATED = 24;
const NOT_ITS_GOLDEN = "this golden is not updated from here: it is an earlier scenario's, or an input";

type SuiteEntry = Scenario | MalformedScenario;
const isSound = (entry: SuiteEntry): entry is Scenario => !('problem' in entry);

interface Ended {
  readonly result: ScenarioResult;
  readonly section?: RenderedSection | undefined;
}

function scenarioWork(): TaskKind<Task, ScenarioVerdict> {
  const cache = new FootageCache();
  return {
    module: '#scenario-worker',
    perform: async (task) => (await import('./run-scenario.js')).runScenario(task, cache),
    nameOf: ({ scenario }) => scenario.name,
  };
}

/** `writers` replace their goldens if need be. They go first, since the others may compare with what they write. */
async function runAll(
  entries: readonly SuiteEntry[],
  writers: ReadonlySet<Scenario>,
  options: SuiteSettings,
): Promise<Ended[]> {
  const ended = new Map<SuiteEntry, Ended>();
  let illustrated = 0;
  const end = (entry: SuiteEntry, result: ScenarioResult, section?: RenderedSection): void => {
    ended.set(entry, { result, section: section && illustrated++ < MOST_ILLUSTRATED ? section : undefined });
    options.onResult?.(result, ended.size, entries.length);
  };
  const illustrate = (): Task['illustrate'] => {
    if (options.report === undefined || illustrated >= MOST_ILLUSTRATED) return 'never';
    return entries.length <= MOST_ILLUSTRATED ? 'always' : 'if notable';
  };

  const scenarios = inCacheOrder(entries.filter(isSound));
  function* tasks(update: boolean): Iterator<Task> {
    for (const scenario of scenarios) {
      if (writers.has(scenario) === update) yield { scenario, update, illustrate: illustrate() };
    }
  }
  const pool = new TaskPool(scenarioWork(), scenarios.length, options.workers);
  try {
    for (const entry of entries) if (!isSound(entry)) end(entry, couldNotRun(entry));
    for (const update of [true, false]) {
      await pool.run(tasks(update), ({ scenario }, { result, png, section }) => {
        if (png && result.golden) writeGolden(result.golden.path, png);
        const withheld =
          options.update && !update && result.golden && result.golden.difference?.passed !== true;
        end(
          scenario,
          withheld ? { ...result, problems: [...result.problems, NOT_ITS_GOLDEN] } : result,
          section,
        );
      });
    }
  } finally {
    await pool.close();
  }
  return entries.flatMap((entry) => ended.get(entry) ?? []);
}

/** A scenario that fails, or is malformed, is in the result. A suite that cannot run at all throws. */
export async function runSuite(suite: Path, given?: SuiteOptions): Promise<SuiteResult> {
  const path = checkArgument('path', filePath, suite);
  const options = checkOptions('runSuite', SUITE_OPTIONS, given);
  const start = performance.now();
  const { readSuite } = await import('./read-suite.js');
  // Before a file is written, every scenario's files must be known, so that none is replaced.
  const writes = options.update || options.junit !== undefined || options.report !== undefined;
  const all = readSuite(path, { filter: writes ? [] : options.filter, onRead: options.onRead });
  const selected = select(all, options, path);
  const sound = all.filter(isSound);
  const inputs = [...new Set([path, ...sound.flatMap(inputsOf)])];
  if (options.junit !== undefined || options.report !== undefined)
    checkOutputs([options.junit, options.report], [...inputs, ...sound.map(({ expect }) => expect.golden)]);

  const ended = await runAll(selected, options.update ? goldenOwners(sound, inputs) : new Set(), options);
  const scenarios = ended.map(({ result }) => result);
  const count = (wanted: ScenarioResult['status']): number =>
    scenarios.filter(({ status }) => status === wanted).length;
  const result = {
    suite: path,
    passed: count('passed'),
    failed: count('failed'),
    errors: count('error'),
    ms: Math.round(performance.now() - start),
    scenarios,
  };

  if (options.junit !== undefined) writeOutput(options.junit, junitXml(path, scenarios, result.ms));
  if (options.report !== undefined) {
    const { writeReport } = await import('../report.js');
    const sections = ended.map(
      ({ result: { name, status, problems }, section }) =>
        section ?? { title: name, passed: status === 'passed', problems },
    );
    await writeReport(options.report, `ceu test ${path}`, sections);
  }
  return result;
}
