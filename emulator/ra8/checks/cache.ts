/**
 * The data cache holds no data here, since when a real one shows old bytes is chance. What it may hold of each frame
 * is followed instead, line by line, and a read of a line that a frame has overwritten beneath it is a finding.
 */
import { createFinding, type Finding } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { CodeSite } from '../../../base/place.js';
import { alignDown, alignUp } from '../../../pipeline/geometry.js';
import type { Board } from '../../board.js';
import type { CaptureEnd, CaptureStart, CeuObserver } from '../../ceu/observer.js';
import type { Core } from '../../cpu/core.js';
import { endOfArea, extentOf, type PlaneArea } from '../../validator/footprint.js';
import { areasOfCapture, CACHE_LINE, WATCHED_PAGE } from '../capture-areas.js';
import { Delay } from '../peripheral.js';
import type { VariablesIn } from './variables.js';

const LINES_PER_PAGE = WATCHED_PAGE / CACHE_LINE;
/** Of a line: no frame goes there; it is not in the cache; it may be; it may be, and memory has since changed. */
const [OUTSIDE, ABSENT, HELD, STALE] = [0, 1, 2, 3];
const INVALIDATIONS_KEPT = 16;
/** A page that a buffer shares with other data is watched only this long, in nanoseconds, after the first few frames. */
const SHARED_PAGES = { time: 1e6, frames: 4 };

interface Page {
  readonly address: number;
  readonly lines: Uint8Array;
  area: PlaneArea;
  stopWatching: (() => void) | undefined;
}

export type CacheCore = Pick<Core, 'watch' | 'isCached' | 'onCacheMaintenance'>;

export class CacheCheck implements CeuObserver {
  readonly findings: Finding[] = [];
  private readonly pages = new Map<number, Page>();
  /** The last runs of lines that were invalidated, for a buffer that has yet to have its first frame. */
  private invalidated: { start: number; end: number }[] = [];
  /** The line that the CPU last brought in during this capture. */
  private lastTouched: number | undefined;
  private frames = 0;
  private readonly sharedPagesOpen: Delay;

  constructor(
    private readonly board: Board,
    private readonly core: CacheCore,
    private readonly where: () => CodeSite,
    private readonly variablesIn: VariablesIn,
  ) {
    this.sharedPagesOpen = new Delay(board.clock);
    core.onCacheMaintenance = (operation, address) => {
      if (operation === 'clean') return;
      if (address === 'all') this.invalidateAll();
      else this.invalidate(alignDown(address, CACHE_LINE));
    };
    board.observe(this);
  }

  captureStarted(capture: CaptureStart): void {
    this.lastTouched = undefined;
    this.eachPage(capture, (page, first, end) => {
      for (let line = first; line < end; line++) {
        if (page.lines[line] !== OUTSIDE) continue;
        const address = page.address + line * CACHE_LINE;
        page.lines[line] = this.invalidated.some(({ start, end }) => start <= address && address < end)
          ? ABSENT
          : HELD;
      }
    });
  }

  captureEnded(capture: CaptureEnd): void {
    if (capture.outcome !== 'frame' && capture.outcome !== 'field') return;
    const { lastTouched = -1 } = this;
    if (this.pages.size > 0 && this.frames++ < SHARED_PAGES.frames)
      this.sharedPagesOpen.start(SHARED_PAGES.time, () => this.reviewAll());
    this.eachPage(capture, (page, first, end) => {
      // A page counts as held once one line of it is, which would be unfair to a reader that is half way through it.
      const last = alignDown(lastTouched, WATCHED_PAGE) === page.address ? lineOf(lastTouched) : end;
      for (let line = first; line < end; line++)
        if (page.lines[line] === HELD) page.lines[line] = line > last ? ABSENT : STALE;
    });
  }

  /** Visits the lines of each cached page that a capture writes. */
  private eachPage(capture: CaptureStart, visit: (page: Page, first: number, end: number) => void): void {
    if (this.findings.length > 0) return;
    for (const area of areasOfCapture(this.board.chip, capture)) {
      const [start, end] = [alignDown(area.address, CACHE_LINE), alignUp(endOfArea(area), CACHE_LINE)];
      if (!this.core.isCached(start) && !this.core.isCached(end - 1)) continue;
      for (let address = alignDown(start, WATCHED_PAGE); address < end; address += WATCHED_PAGE) {
        const page = this.pages.get(address) ?? {
          address,
          area,
          lines: new Uint8Array(LINES_PER_PAGE),
          stopWatching: undefined,
        };
        this.pages.set(address, page);
        page.area = area;
        visit(
          page,
          Math.max(0, start - address) / CACHE_LINE,
          Math.min(WATCHED_PAGE, end - address) / CACHE_LINE,
        );
        this.review(page);
      }
    }
  }

  private invalidate(address: number): void {
    const last = this.invalidated.at(-1);
    if (last?.end === address) last.end += CACHE_LINE;
    else
      this.invalidated = [
        ...this.invalidated.slice(1 - INVALIDATIONS_KEPT),
        { start: address, end: address + CACHE_LINE },
      ];
    const page = this.pages.get(alignDown(address, WATCHED_PAGE));
    if (!page || page.lines[lineOf(address)] === OUTSIDE) return;
    page.lines[lineOf(address)] = ABSENT;
    if (!page.stopWatching && isWhole(page)) this.review(page);
  }

  private invalidateAll(): void {
    for (const { lines } of this.pages.values())
      lines.set(lines.map((state) => (state === OUTSIDE ? OUTSIDE : ABSENT)));
    this.reviewAll();
  }

  private reviewAll(): void {
    for (const page of this.pages.values()) this.review(page);
  }

  /** A page is watched for as long as an access could change or show something. */
  private review(page: Page): void {
    const { lines } = page;
    const isAffordable = isWhole(page) || this.sharedPagesOpen.isRunning;
    if (this.findings.length === 0 && isAffordable && (lines.includes(STALE) || lines.includes(ABSENT))) {
      page.stopWatching ??= this.core.watch(page.address, WATCHED_PAGE, 'both', (address, _, isWrite) =>
        this.accessed(page, address, isWrite),
      );
    } else {
      page.stopWatching?.();
      page.stopWatching = undefined;
    }
  }

  private accessed(page: Page, address: number, isWrite: boolean): void {
    const { lines, area } = page;
    const state = lines[lineOf(address)];
    if (state === OUTSIDE || address < area.address || (address >= endOfArea(area) && !isWhole(page))) return;
    if (state === STALE && !isWrite && this.core.isCached(address)) {
      this.findings.push(this.staleRead(address, area));
      this.reviewAll();
      return;
    }
    lines[lineOf(address)] = HELD;
    if (lines.includes(STALE)) return;
    this.lastTouched = address;
    for (let line = 0; line < LINES_PER_PAGE; line++) if (lines[line] === ABSENT) lines[line] = HELD;
    this.review(page);
  }

  private staleRead(address: number, area: PlaneArea): Finding {
    const [variable] = this.variablesIn(area.address, 1);
    const pointer = variable?.address === area.address ? variable.name : 'buffer';
    return createFinding(
      'cache-not-invalidated',
      `The CPU reads ${hex(address)}${variable ? `, in \`${variable.name}\`,` : ''} through the data cache, but that line was not ` +
        'invalidated after the CEU wrote a frame there. On a board it may get stripes of old data. When the frame has ' +
        `ended, call SCB_InvalidateDCache_by_Addr(${pointer}, ${extentOf(area)}), or put the buffer in an uncached section.`,
      { at: this.where() },
    );
  }
}

const lineOf = (address: number): number => Math.floor((address % WATCHED_PAGE) / CACHE_LINE);
const isWhole = ({ lines }: Page): boolean => lines[0] !== OUTSIDE && lines[LINES_PER_PAGE - 1] !== OUTSIDE;
