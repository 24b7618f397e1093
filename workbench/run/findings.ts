/** How any program can fall short, whether it is an image or was built for this computer. */
import { createFinding, type Finding } from '../../base/finding.js';
import { plural } from '../text/layout.js';

export const endedEarly = (): Finding =>
  createFinding(
    'no-frame',
    'The program ended with its first capture unfinished. Wait for CPE: CPTON rises only at the next VD, and CE falls then.',
  );

export const tooFewFrames = (frames: number, wanted: number): Finding =>
  createFinding(
    'no-frame',
    frames === 0
      ? 'The program ended without capturing a frame. Its last output may say why.'
      : `The program ended after ${plural(frames, 'frame')}, and --frames asks for ${wanted}.`,
  );

export const unnoticedEnd = (place: string | undefined): Finding =>
  createFinding(
    'program-stuck',
    `The last frame ended, but no interrupt told the program and it read no register. It was stopped${place ? ` ${place}` : ''}. ` +
      "If it waits for a handler there, enable CPE's interrupt (CEIER.CPEIE; in FSP, the Frame End Event).",
    { severity: 'warning' },
  );

export const failed = (status: number): Finding =>
  createFinding('program-failed', `The program exited with status ${status}.`);

/** What a fault does to a frame. Where the set-up is to blame, these are folded under the cause. */
const LOST_FRAME = ['frame-not-ended', 'memory-too-slow', 'stream-cut-short'];

/** A driver that recovers from an injected fault has passed the test that it was set. */
export const forgiven = (finding: Finding): Finding =>
  LOST_FRAME.includes(finding.rule)
    ? { ...finding, severity: 'warning', message: `${finding.message} The program recovered.` }
    : finding;
