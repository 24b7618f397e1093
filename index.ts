/** The public library. docs/library.md shows it in use. Whatever is exported here is kept working. */

export { CeuError } from './base/errors.js';
export type { Finding } from './base/finding.js';
export type { Edit } from './base/fix.js';
export type { Severity } from './base/rules/rule.js';
export { Board } from './emulator/board.js';
export type { BoardOptions } from './emulator/board-options.js';
export type { RegisterName } from './emulator/ceu/registers/fields.js';
export type { EventFlag } from './emulator/ceu/registers/table.js';
export type { FilledBuffer } from './emulator/driver/buffers.js';
export type { DriverState, Format } from './emulator/driver/configuration.js';
export type { Driver } from './emulator/driver/driver.js';
export type { Fault } from './emulator/faults.js';
export { type BenchOptions, type BenchResult, benchScaler } from './node/bench/bench.js';
export { type CaptureOptions, capture } from './node/capture.js';
export { type CheckOptions, check } from './node/check.js';
export { compilerFlags } from './node/firmware/cflags.js';
export type { RunResult } from './node/firmware/run.js';
export { type OpenOptions, openBoard } from './node/open-board.js';
export {
  diffPictures,
  heatMap,
  loadPicture,
  savePng,
  type Tolerance,
  writeDiffReport,
} from './node/pictures.js';
export { type PlanOptions, plan } from './node/plan.js';
export type { RunOptions } from './node/run/options.js';
export { run } from './node/run/run.js';
export { type SensorOptions, sensor } from './node/sensor.js';
export type { SuiteResult } from './node/suite/scenario.js';
export { runSuite, type SuiteOptions } from './node/suite/suite.js';
export { type ViewOptions, view } from './node/view.js';
export type { Rect, Size } from './pipeline/geometry.js';
export type { Picture } from './pipeline/picture.js';
export { IoctlError } from './sensors/ioctl-error.js';
export type { CaptureResult } from './workbench/capture.js';
export type { CheckResult, Unchecked } from './workbench/check/result.js';
export type { Difference } from './workbench/diff.js';
export { explainRegister, type RegisterExplanation } from './workbench/explain-register.js';
export type { PlanResult } from './workbench/plan.js';
export type { ImageRunResult } from './workbench/run/result.js';
export type { SensorResult } from './workbench/sensor/sensor.js';
export type { ViewResult } from './workbench/view/view.js';
