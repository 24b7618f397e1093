/** One scenario from start to verdict. It may be on a worker thread, which can die at any time, so it writes no file. */
import { CeuError } from '../../base/errors.js';
import type { RenderedSection } from '../../workbench/report/report.js';
import { encodePng } from '../files/images.js';
import type { FootageCache } from './footage-cache.js';
import { compareWithGolden, type GoldenComparison, problemsOf } from './judge.js';
import { perform } from './perform.js';
import { couldNotRun, type GoldenResult, type Scenario, type ScenarioResult } from './scenario.js';

export interface Task {
  readonly scenario: Scenario;
  /** Whether a golden that does not match is to be replaced. */
  readonly update: boolean;
  /** When to draw a section for the report. */
  readonly illustrate: 'always' | 'if notable' | 'never';
}

export interface ScenarioVerdict {
  readonly result: ScenarioResult;
  /** The bytes of the golden to write. */
  readonly png?: Uint8Array | undefined;
  readonly section?: RenderedSection | undefined;
}

async function judge(
  { scenario, update, illustrate }: Task,
  cache: FootageCache,
  elapsed: () => number,
): Promise<ScenarioVerdict> {
  const { name, line, expect } = scenario;
  const report = illustrate === 'never' ? undefined : await import('../report.js');
  const recorder = report && new report.ReportRecorder();
  const footage = await cache.load(scenario.options.image);
  const outcome = await perform(scenario, footage, (board) => recorder?.watch(board));
  const problems = problemsOf(outcome, expect);

  let comparison: GoldenComparison | undefined;
  let golden: GoldenResult | null = null;
  let png: Uint8Array | undefined;
  if (expect.golden !== undefined) {
    const picture = outcome.picture();
    comparison = await compareWithGolden(expect.golden, picture, expect);
    if (comparison.problem) {
      if (!update || !picture) problems.push(comparison.problem);
      else if (problems.length > 0) problems.push(`${expect.golden} is not updated while the rest fails`);
      else png = await encodePng(picture);
    }
    const effect = comparison.exists ? 'changed' : 'created';
    const written = png ? effect : null;
    golden = { path: expect.golden, difference: comparison.difference ?? null, written };
  }

  const passed = problems.length === 0;
  const result = {
    name,
    line,
    status: passed ? 'passed' : 'failed',
    problems,
    golden,
    ms: elapsed(),
  } as const;
  const notable = !passed || golden?.written === 'changed';
  if (!report || !(notable || illustrate === 'always')) return { result, png };

  const [expected, actual] = [comparison?.expected, outcome.picture()];
  const section = await report.renderSection({
    title: name,
    passed,
    problems,
    facts: golden ? [['golden', golden.written ? `${golden.path} (${golden.written})` : golden.path]] : [],
    findings: outcome.findings,
    recorder,
    picture: actual,
    plan: outcome.plan,
    console: outcome.console,
    comparison: expected && actual && { expected, actual, tolerance: expect },
  });
  return { result, png, section };
}

export async function runScenario(task: Task, cache: FootageCache): Promise<ScenarioVerdict> {
  const start = performance.now();
  const elapsed = (): number => Math.round(performance.now() - start);
  try {
    return await judge(task, cache, elapsed);
  } catch (error) {
    const problem = error instanceof CeuError ? error.message : `internal error: ${error}`;
    return { result: couldNotRun({ ...task.scenario, problem }, elapsed()) };
  }
}
