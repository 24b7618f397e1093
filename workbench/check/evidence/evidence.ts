/** What the files come to. It is all that setting up a board, judging and explaining get to see of them. */

import type { PixelFormat } from '../../../pipeline/formats.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import type { Hints, Recording } from '../../../readers/registers/recording.js';
import type { InstanceSummary } from '../result.js';
import type { Buffer } from './buffer.js';
import type { CameraEvidence } from './camera.js';
import type { FrameEvidence } from './frames.js';
import type { Overrides } from './overrides.js';
import type { Project } from './project.js';

/** The CEU is set up through FSP or a devicetree. */
export interface SettingsEvidence {
  readonly kind: 'settings';
  readonly camera: CameraEvidence;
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
  readonly frames: FrameEvidence;
  /** The format is taken from how the code reads the frame. */
  readonly isFormatGuessed: boolean;
}

/** The files set the CEU's registers themselves: a dump, a trace or C. */
export interface RegisterEvidence {
  readonly kind: 'registers';
  readonly camera: CameraEvidence;
  readonly recording: Recording;
  /** Of C, as far as it shows them. */
  readonly array: Buffer['part'];
  readonly frames: FrameEvidence;
  /** The format is taken from how the code reads the frame. */
  readonly isFormatGuessed: boolean;

  readonly expect: string | undefined;
}

/** The files set up only the sensor. */
export interface TableEvidence {
  readonly kind: 'table';
  readonly camera: CameraEvidence;
}

export type Evidence = SettingsEvidence | RegisterEvidence | TableEvidence;
