/** The public library. docs/library.md shows it in use. Whatever is exported here is kept working. */
export { Board, type BoardOptions } from './emulator/board.js';
export type { RegisterName } from './emulator/ceu/registers/fields.js';
export type { EventFlag } from './emulator/ceu/registers/table.js';
export type { FilledBuffer } from './emulator/driver/buffers.js';
export type { DriverState, Format } from './emulator/driver/configuration.js';
export type { Driver } from './emulator/driver/driver.js';
export type { Fault } from './emulator/faults.js';
export type { Finding } from './emulator/validator/finding.js';
export { CeuError } from './pipeline/errors.js';
export type { Rect, Size } from './pipeline/geometry.js';
export type { Picture } from './pipeline/picture.js';
export { IoctlError } from './sensors/ioctl-error.js';
export { type BenchOptions, type BenchResult, benchScaler } from './workbench/bench/bench.js';
export { type CaptureOptions, type CaptureResult, capture } from './workbench/capture.js';
export { type Difference, diffPictures, heatMap, type Tolerance } from './workbench/diff.js';
export { loadPicture, savePng } from './workbench/files/images.js';
export { type OpenOptions, openBoard } from './workbench/open-board.js';
export { type PlanOptions, type PlanResult, plan } from './workbench/plan.js';
