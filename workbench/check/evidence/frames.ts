/** What the application was seen to do with the frames of one set-up. */

import type { Place } from '../../../base/place.js';
import { type FrameUse, INVALIDATES } from '../../../readers/application/frame.js';
import type { StartCall } from '../../../readers/application/host.js';
import { programmed } from '../../../readers/application/write-log.js';
import type { CVariable } from '../../../readers/c/values.js';
import type { CameraEvidence } from './camera.js';
import type { EvidenceLog } from './log.js';
import type { Project } from './project.js';

export interface FrameEvidence {
  readonly uses: readonly (FrameUse & { readonly array: CVariable })[];
  /** Where the data cache is turned on, if it is. */
  readonly cache: Place | undefined;
  /** A name in the code that may keep frames fresh in a way that was not followed. */
  readonly unfollowedCare: string | undefined;
}

const SETS_UP_MPU = /^(?:ARM_MPU_\w+|MPU)$/;

/** Without a name, those of every set-up. */
export const capturesOf = ({ application }: Project, instance: string | undefined): StartCall[] =>
  (application?.outcomes ?? [])
    .flatMap(({ host }) => host.captures)
    .filter(({ opening }) => instance === undefined || (opening?.name ?? instance) === instance);

export function framesOf(project: Project, instance: string | undefined): FrameEvidence {
  const { application, code, dataCache } = project;
  const outcomes = application?.outcomes ?? [];
  const arrays = capturesOf(project, instance).map(
    ({ buffer }) => typeof buffer?.value === 'object' && buffer.value.array,
  );
  const outline = code?.program.outline;
  const wasRun = (name: string): boolean => outcomes.some(({ machine }) => machine.calls.entered.has(name));
  const isUsedElsewhere = (name: string): boolean =>
    (outline?.using(name) ?? []).some(
      ({ kind, names }) =>
        kind === 'function' &&
        !names.some(wasRun) &&
        names.some((one) => (outline?.using(one).length ?? 0) > 1),
    );
  return {
    uses: outcomes.flatMap(({ host }) =>
      [...host.frames.uses].flatMap(([array, use]) => (arrays.includes(array) ? { ...use, array } : [])),
    ),
    cache: dataCache ?? outcomes.find(({ host }) => host.frames.enabledAt)?.host.frames.enabledAt,
    unfollowedCare:
      outline?.mentioned(SETS_UP_MPU)[0] ?? outline?.mentioned(INVALIDATES).find(isUsedElsewhere),
  };
}

/** RGB565 that is read as whole words, and not reordered, is wanted with its low byte first. */
export function formatRead(
  { uses }: FrameEvidence,
  { signal, inCode, writes }: CameraEvidence,
  log: EvidenceLog,
): string | undefined {
  const at = uses.find(({ asWords }) => asWords)?.asWords;
  if (
    !at ||
    !signal?.code.shortName.startsWith('RGB565') ||
    uses.some(({ swap, rewrite }) => swap ?? rewrite)
  )
    return undefined;
  if (inCode && programmed(inCode.chip, writes).output.uncertainOrder) return undefined;
  log.take('format', 'RGB565_LE, since the frame is read as 16-bit words', at);
  return 'RGB565';
}
