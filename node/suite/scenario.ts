/** Scenarios and their results. Both are plain data, so that they can cross between threads. */

import type { FieldName, RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { CheckedTolerance, Difference } from '../../workbench/diff.js';
import type { CaptureSettings } from '../capture.js';
import type { CheckSettings } from '../check.js';
import type { RunSettings } from '../run/options.js';

export interface RegisterExpectation {
  readonly register: RegisterName;
  /** Without one, the whole register. */
  readonly field: FieldName | undefined;
  readonly value: number;
}

export interface Expectations extends CheckedTolerance {
  readonly golden: string | undefined;
  readonly registers: readonly RegisterExpectation[];
  readonly events: readonly EventFlag[];
  readonly noEvents: readonly EventFlag[];
  /** Rule ids. */
  readonly findings: readonly string[] | undefined;
  readonly console: readonly string[];
}

/** Only what can be written in a file. */
interface Named {
  readonly image: readonly string[];
  readonly sensor: string | undefined;
}

export interface FirmwareScenario extends RunSettings {
  readonly firmware: string;
  /** What the golden is compared with. */
  readonly picture: 'frame' | 'display' | undefined;
}

export interface Scenario {
  readonly name: string;
  /** Where it starts in the suite file. */
  readonly line: number;
  /** With a `file`, the replay of a dump or a trace; with `firmware`, its run; otherwise the driver's capture. */
  readonly options: Named &
    (CaptureSettings | (CheckSettings & { readonly file: string }) | FirmwareScenario);
  readonly expect: Expectations;
}

/** What stands in a suite for a scenario that could not be read. */
export interface MalformedScenario extends Pick<Scenario, 'name' | 'line'> {
  readonly problem: string;
}

export interface GoldenResult {
  readonly path: string;
  /** Null if there was no picture of the same size to compare with. */
  readonly difference: Difference | null;
  /** What `update` did. */
  readonly written: 'created' | 'changed' | null;
}

export interface ScenarioResult extends Pick<Scenario, 'name' | 'line'> {
  /** `error`: it is malformed, or could not run. */
  readonly status: 'passed' | 'failed' | 'error';
  /** Why it did not pass, a line each. */
  readonly problems: readonly string[];
  readonly golden: GoldenResult | null;
  /** Real time. */
  readonly ms: number;
}

export interface SuiteResult {
  readonly suite: string;
  /** These three count the scenarios of each status. */
  readonly passed: number;
  readonly failed: number;
  readonly errors: number;
  readonly ms: number;
  /** Those that were selected, in the order of the file. */
  readonly scenarios: readonly ScenarioResult[];
}

export const couldNotRun = ({ name, line, problem }: MalformedScenario, ms = 0): ScenarioResult => ({
  name,
  line,
  status: 'error',
  problems: [problem],
  golden: null,
  ms,
});
