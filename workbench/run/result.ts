import type { Finding } from '../../base/finding.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { Picture } from '../../pipeline/picture.js';

/** `frames` and `time` are what was asked for; `timeout` and `interrupt` come from outside. */
export type EndReason = 'exit' | 'frames' | 'time' | 'stuck' | 'crash' | 'timeout' | 'interrupt';

export interface ImageRunResult {
  readonly chip: string;
  /** Null if the firmware left the camera alone and none was named. */
  readonly sensor: string | null;
  readonly ended: EndReason;
  /** Of a semihosting exit. */
  readonly status: number | null;
  readonly frames: number;
  /** Virtual nanoseconds. */
  readonly time: number;
  readonly events: readonly EventFlag[];
  /** Of a very long text, the start and the end. */
  readonly console: string;
  /** What was worked out and not told, a sentence each. */
  readonly assumed: readonly string[];
  readonly findings: readonly Finding[];
  readonly picture: Picture;
  readonly raw: Uint8Array;
  /** What the LCD shows, if the firmware has turned one on. */
  readonly display: Picture | undefined;
}
