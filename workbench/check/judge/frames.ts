/** Judges what the application does with a frame once it is in memory. */
import { createFinding, type Finding } from '../../../base/finding.js';
import { formatPlace } from '../../../base/place.js';
import { FIELD } from '../../../emulator/ceu/registers/fields.js';
import type { FrameEvidence } from '../evidence/frames.js';
import type { Judgement, Unchecked } from '../result.js';

export interface FrameVerdict {
  readonly findings: readonly Finding[];
  readonly unchecked: readonly Unchecked[];
}

const SWAPS = FIELD.COBS.mask | FIELD.COWS.mask | FIELD.COLS.mask;
/** FSP's linker scripts have `.nocache`, `.ram_nocache` and `.nocache_sdram`. */
const UNCACHED_SECTION = /no_?cache/i;
const RUN_THE_IMAGE = 'Build the project, so that its image can be run.';

export function judgeCache({ cache, uses, unfollowedCare }: FrameEvidence): FrameVerdict {
  const exposed = uses.filter(
    ({ array, isInvalidated }) => !isInvalidated && !UNCACHED_SECTION.test(array.attributes.join()),
  );
  const stale = exposed.find(({ cachedRead }) => cachedRead);
  const open = (why: string): FrameVerdict => ({
    findings: [],
    unchecked: [{ what: 'cache', why: `The data cache is on, and ${why}. ${RUN_THE_IMAGE}` }],
  });
  if (!cache || (uses.length > 0 && !stale && exposed.every(({ read, asWords }) => read ?? asWords)))
    return { findings: [], unchecked: [] };
  const reader = exposed.find(({ handedTo }) => handedTo)?.handedTo;
  if (!stale?.cachedRead)
    return open(
      reader
        ? `the frame goes to ${reader}, which is not among the files`
        : 'no code is seen to read the frame',
    );
  if (unfollowedCare) return open(`what the code does with ${unfollowedCare} was not followed`);
  const { name } = stale.array;
  const at = stale.cachedRead;
  const message = `The data cache is on (${formatPlace(cache)}), and ${name} is read here without being invalidated. The CEU writes past the cache, so parts of a frame will be those of an older one.`;
  const to = `SCB_InvalidateDCache_by_Addr(${name}, sizeof ${name});`;
  const edits = [{ ...at, name, to, how: `once the frame has ended and before it is read, call ${to}` }];
  return { findings: [createFinding('cache-not-invalidated', message, { at, edits })], unchecked: [] };
}

/** The CEU's swaps are right if the application's own make up for them. */
export function judgeSoftwareSwap({ findings, registers }: Judgement, { uses }: FrameEvidence): FrameVerdict {
  const order = findings.find(({ rule }) => rule === 'byte-order');
  const swap = uses.find((use) => use.swap)?.swap;
  const rewrite =
    (swap?.isInPlace ? swap : undefined) ??
    uses.map((use) => use.rewrite ?? (order && use.mayChange)).find(Boolean);
  const lacking = (Number(order?.fix.CDOCR) ^ Number(registers.CDOCR)) & SWAPS;
  const others = findings.filter((finding) => finding !== order);
  if (order?.fix.CDOCR && swap?.swaps === lacking) {
    const message = `The CEU leaves the bytes of a frame out of order, and the code here puts them right. Its own swaps would do that at no cost.`;
    return { findings: [...others, createFinding('swap-in-software', message, { at: swap })], unchecked: [] };
  }
  if (!rewrite) return { findings, unchecked: [] };
  const caveat = `The code at ${formatPlace(rewrite)} may rewrite the frame in place`;
  const doubted: Finding[] = order
    ? [{ ...order, severity: 'warning', safe: false, caveat: `${caveat}, and rely on this order.` }]
    : [];
  const why = `${caveat}, so the order of its bytes afterwards is not known. ${RUN_THE_IMAGE}`;
  return { findings: [...others, ...doubted], unchecked: [{ what: 'format', why }] };
}
