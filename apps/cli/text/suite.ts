import { formatDuration } from '../../../base/notation.js';
import type { ScenarioResult, SuiteResult } from '../../../node/suite/scenario.js';
import { plural } from '../../../workbench/text/layout.js';
import { printable } from '../output.js';
import { StatusLine, type TerminalStream } from '../progress.js';

const STATUS_WORDS = { passed: 'ok', failed: 'FAILED', error: 'ERROR' } as const;
const BAR_WIDTH = 24;

/** One bar that is redrawn on a terminal, and a line for each scenario anywhere else. */
export class Progress {
  private readonly line: StatusLine;
  private failures = 0;

  constructor(private readonly stream: TerminalStream) {
    this.line = new StatusLine(stream);
  }

  showReading(done: number, total: number): void {
    this.line.draw(`reading scenario ${done + 1} of ${total}`);
  }

  show({ name, status, golden }: ScenarioResult, done: number, total: number): void {
    if (status !== 'passed') this.failures++;
    if (!this.line.redraws) {
      this.stream.write(`[${done}/${total}] ${golden?.written ?? STATUS_WORDS[status]} ${printable(name)}\n`);
      return;
    }
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '-');
    this.line.draw(`[${bar}] ${done}/${total}${this.failures > 0 ? `, ${this.failures} failed` : ''} `);
  }

  clear(): void {
    this.line.clear();
  }
}

function goldenLines({ golden }: ScenarioResult): string[] {
  if (!golden?.written) return [];
  const { written, path, difference } = golden;
  const how =
    difference && `${plural(difference.differingPixels, 'pixel')}, largest error ${difference.maxError}`;
  return [`${written} ${path}${how ? ` (${how})` : ''}`];
}

export function suiteLines({ suite, scenarios, passed, failed, errors, ms }: SuiteResult): string[] {
  const goldens = scenarios.flatMap(goldenLines);
  const failures = scenarios.flatMap(({ name, line, status, problems }) =>
    status === 'passed'
      ? []
      : [`${STATUS_WORDS[status]} ${name} (${suite}:${line})`, ...problems.map((problem) => `  ${problem}`)],
  );
  const counts = [
    `${passed} passed`,
    failed > 0 && `${failed} failed`,
    errors > 0 && `${errors} could not run`,
    goldens.length > 0 && `${plural(goldens.length, 'golden')} written`,
  ];
  const summary = `${plural(scenarios.length, 'scenario')} in ${formatDuration(ms * 1e6)}: ${counts.filter(Boolean).join(', ')}`;
  return [...goldens, ...failures, summary].map(printable);
}
