/** What the files come to. It is all that setting up a board, judging and explaining get to see of them. */
import type { PixelFormat } from '../../../pipeline/formats.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import type { Hints, Recording } from '../../../readers/registers/recording.js';
import type { InstanceSummary } from '../result.js';
import type { Buffer } from './buffer.js';
import type { Camera } from './camera.js';
import type { Overrides } from './overrides.js';
import type { Project } from './project.js';

/** The CEU is set up through FSP or a devicetree. */
export interface SettingsEvidence {
  readonly kind: 'settings';
  readonly camera: Camera;
  readonly project: Project;
  /** The one to check. */
  readonly instance: Instance;
  readonly instances: readonly InstanceSummary[];
  readonly chip: string;
  /** What the application reads, if that is known. */
  readonly format: PixelFormat | undefined;
  readonly buffer: Buffer;
  readonly hints: Hints;
  /** What the application writes itself after the driver is opened. */
  readonly overrides: Overrides;
}

/** The files set the CEU's registers themselves: a dump, a trace or C. */
export interface RegisterEvidence {
  readonly kind: 'registers';
  readonly camera: Camera;
  readonly recording: Recording;
}

/** The files set up only the sensor. */
export interface TableEvidence {
  readonly kind: 'table';
  readonly camera: Camera;
}

export type Evidence = SettingsEvidence | RegisterEvidence | TableEvidence;
