/** The data cache is not emulated, since when it would show old bytes is chance. Its maintenance is checked instead. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import type { Chip } from '../../emulator/ceu/chips.js';
import { unaliased } from '../../emulator/ceu/memory-maps.js';
import type { CaptureEnd, CeuObserver } from '../../emulator/ceu/observer.js';
import { alignDown, alignUp } from '../../pipeline/geometry.js';
import { type Commands, numbersIn, type ProgramVariable } from './commands.js';

/** Of the Cortex-M85 and the Cortex-A9. */
const LINE = 32;
/** As FSP, Zephyr and RZ/A's samples name such sections. Tightly coupled memory is never cached. */
const UNCACHED_SECTION = /(no|non|un)_?cache|^\.?nc_|dtcm/i;

interface CacheSpan {
  readonly start: number;
  readonly end: number;
}

/** One plane of a frame, and the parts of it that have not been invalidated since it was written. */
interface Landing extends CacheSpan {
  readonly base: number;
  stale: CacheSpan[];
}

const overlap = (a: CacheSpan, b: CacheSpan): boolean => a.start < b.end && b.start < a.end;

const without = (spans: readonly CacheSpan[], cut: CacheSpan): CacheSpan[] =>
  spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, cut.start) },
      { start: Math.max(start, cut.end), end },
    ])
    .filter(({ start, end }) => start < end);

const bytesIn = (spans: readonly CacheSpan[]): number =>
  spans.reduce((sum, { start, end }) => sum + end - start, 0);

function linesIn(words: readonly string[]): CacheSpan {
  const [start = 0, length = 0] = numbersIn(words);
  return { start: alignDown(start, LINE), end: length === 0 ? 0 : alignUp(start + length, LINE) };
}

export class CacheWatch implements CeuObserver {
  private on = false;
  private readonly uncached: CacheSpan[] = [];
  /** The capture in progress, by base address. */
  private readonly arriving = new Map<number, Landing>();
  /** The last whole frame at each base address. */
  private readonly landed = new Map<number, Landing>();
  /** The first at each base address that was overwritten while stale. */
  private readonly missed = new Map<number, Landing>();
  private everInvalidated = false;

  constructor(
    private readonly chip: Chip,
    commands: Commands,
  ) {
    commands.timed('ceu_cache_on', () => {
      this.on = true;
    });
    // Turning it off empties it.
    commands.timed('ceu_cache_off', () => {
      this.on = false;
      this.invalidate({ start: 0, end: Number.POSITIVE_INFINITY });
    });
    commands.timed('ceu_invalidate', (words) => this.invalidate(linesIn(words)));
    commands.timed('ceu_uncached', (words) => void this.uncached.push(linesIn(words)));
  }

  /** Call with what the CEU has written, and the value of the address register that it went by. */
  wrote(base: number, start: number, end: number): void {
    if (!this.on || this.isMirror(base)) return;
    const known = this.arriving.get(base);
    const stale = known ? without(known.stale, { start, end }) : [];
    const last = stale.at(-1);
    this.arriving.set(base, {
      base,
      start: Math.min(start, known?.start ?? start),
      end: Math.max(end, known?.end ?? end),
      stale: last?.end === start ? stale.with(-1, { start: last.start, end }) : [...stale, { start, end }],
    });
  }

  captureEnded({ outcome }: CaptureEnd): void {
    if (outcome === 'field') return;
    for (const landing of outcome === 'frame' ? this.arriving.values() : []) {
      for (const earlier of [...this.landed.values()].filter((other) => overlap(other, landing))) {
        if (earlier.stale.length > 0 && !this.missed.has(earlier.base))
          this.missed.set(earlier.base, earlier);
        this.landed.delete(earlier.base);
      }
      this.landed.set(landing.base, landing);
    }
    this.arriving.clear();
  }

  /** `cutOff`: the run was ended from outside, so a program that does invalidate may not have got to its last frames. */
  findings(variables: ReadonlyMap<number, ProgramVariable>, cutOff: boolean): Finding[] {
    const cached = (landing: Landing): Landing[] =>
      UNCACHED_SECTION.test(variables.get(landing.base)?.section ?? '') ||
      this.uncached.reduce<CacheSpan[]>(without, [landing]).length === 0
        ? []
        : [{ ...landing, stale: this.uncached.reduce(without, landing.stale) }];
    const last = [...this.landed.values()].flatMap(cached);
    const stale = [
      ...[...this.missed.values()].flatMap(cached),
      ...(cutOff && this.everInvalidated ? [] : last),
    ].find((landing) => landing.stale.length > 0);
    const shared = last.flatMap((landing) => sharedLine(landing, variables.get(landing.base)));
    return [...(stale ? [notInvalidated(stale, variables.get(stale.base))] : []), ...shared.slice(0, 1)];
  }

  private invalidate(span: CacheSpan): void {
    for (const landing of this.arriving.values()) landing.stale = without(landing.stale, span);
    for (const landing of this.landed.values()) {
      landing.stale = without(landing.stale, span);
      this.everInvalidated ||= landing.stale.length === 0;
    }
  }

  /** RZ/A1's programs map the mirror of its RAM uncached. */
  private isMirror(address: number): boolean {
    return this.chip.id.startsWith('rza1') && unaliased(this.chip, address) !== address;
  }
}

export const unlessUncachedByMpu = (finding: Finding): Finding => ({
  ...finding,
  severity: 'note',
  message: `The MPU is on, and its regions cannot be seen here. Unless one makes the buffer uncached, this holds. ${finding.message}`,
});

function notInvalidated(
  { base, start, end, stale }: Landing,
  variable: ProgramVariable | undefined,
): Finding {
  const missed = bytesIn(stale);
  const part = missed < end - start ? `${missed} of its ${end - start} bytes were` : 'it was';
  const pointer = variable?.address === start ? variable.name : 'buffer';
  return createFinding(
    'cache-not-invalidated',
    `The data cache is on, a frame landed in ${variable ? `\`${variable.name}\`` : hex(base)}, and ${part} not ` +
      'invalidated afterwards. On a board the program may read stripes of old data. When the frame has ended, call ' +
      `SCB_InvalidateDCache_by_Addr(${pointer}, ${end - start}), or put the buffer in an uncached section.`,
  );
}

function sharedLine({ start, end }: Landing, variable: ProgramVariable | undefined): Finding[] {
  if (!variable) return [];
  const { address, length, name, before, after } = variable;
  const neighbour =
    (alignDown(start, LINE) < address ? before : undefined) ??
    (alignUp(end, LINE) > address + length ? after : undefined);
  if (neighbour === undefined) return [];
  return [
    createFinding(
      'cache-line-shared',
      `\`${name}\` shares a cache line with another variable${neighbour === '?' ? '' : `, here \`${neighbour}\``}. Invalidating the frame loses ` +
        `writes to that, and writing to that can overwrite the frame. Align the buffer to ${LINE} bytes, and make its ` +
        `size a multiple of ${LINE}.`,
    ),
  ];
}
