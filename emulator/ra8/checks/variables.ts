/** Holds each capture to the variable that its address points into. It needs the image's symbols. */
import { createFinding, type Finding } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { CodeSite } from '../../../base/place.js';
import { alignDown, alignUp } from '../../../pipeline/geometry.js';
import type { Board } from '../../board.js';
import type { AddressRange } from '../../ceu/bus-maps.js';
import type { CaptureEnd, CeuObserver } from '../../ceu/observer.js';
import { FIELD, type RegisterName } from '../../ceu/registers/fields.js';
import { endOfArea, extentOf, type PlaneArea } from '../../validator/footprint.js';
import { areasOfCapture, CACHE_LINE } from '../capture-areas.js';
import { secureAddress } from '../memories.js';

export interface NamedRange extends AddressRange {
  readonly name: string;
}

/** The variables that overlap a range, lowest first. */
export type VariablesIn = (address: number, length: number) => readonly NamedRange[];

const MOST_NAMED = 3;
const endOf = ({ address, length }: AddressRange): number => address + length;

function namesOf(variables: readonly NamedRange[]): string {
  const names = variables.slice(0, MOST_NAMED).map(({ name }) => `\`${name}\``);
  const more = variables.length - names.length;
  return more > 0 ? `${names.join(', ')} and ${more} more` : names.join(', ');
}

export class VariableCheck implements CeuObserver {
  private readonly found = new Map<string, Finding>();

  constructor(
    private readonly board: Board,
    private readonly variablesIn: VariablesIn,
    private readonly siteOf: (register: RegisterName) => CodeSite | undefined,
    private readonly isCached: (address: number) => boolean,
  ) {
    board.observe(this);
  }

  get findings(): Finding[] {
    return [...this.found.values()];
  }

  captureEnded(capture: CaptureEnd): void {
    const isWhole = capture.outcome === 'frame' || capture.outcome === 'field';
    const areas = areasOfCapture(this.board.chip, capture).map((area) => ({
      ...area,
      address: secureAddress(area.address),
    }));
    for (const area of isWhole ? areas : areas.slice(0, 1)) {
      const length = isWhole ? extentOf(area) : Math.min(extentOf(area), capture.bytesStored);
      const finding =
        length > 0 && (this.overrun(area, length) ?? this.strayChroma(area, areas) ?? this.sharedLine(area));
      if (finding && !this.found.has(`${finding.rule} ${area.field}`))
        this.found.set(`${finding.rule} ${area.field}`, finding);
    }
  }

  private detailsOf({ field }: PlaneArea): { register: RegisterName; at: CodeSite | undefined } {
    const { register } = FIELD[field];
    return { register, at: this.siteOf(register) };
  }

  private overrun(area: PlaneArea, length: number): Finding | undefined {
    const { address } = area;
    const [holder] = this.variablesIn(address, 1);
    const start = holder ? endOf(holder) : address;
    const excess = address + length - start;
    if (excess <= 0) return undefined;
    const victims = this.variablesIn(start, excess);
    if (!holder && victims.length === 0) return undefined;
    const details = this.detailsOf(area);
    const cause = holder
      ? `the buffer is too small. The capture writes ${length} bytes from there, and \`${holder.name}\` has room for ${start - address}. The other ${excess} overwrite`
      : `the capture writes ${length} bytes from there, which is in no variable. They overwrite`;
    const message = `${details.register} = ${hex(address)}: ${cause} ${victims.length > 0 ? namesOf(victims) : 'whatever follows it'}.`;
    return createFinding('dma-overrun', message, details);
  }

  /** A buffer that was sized for the luma alone, and a large variable after it. */
  private strayChroma(area: PlaneArea, areas: readonly PlaneArea[]): Finding | undefined {
    const [luma] = areas;
    if (area.field !== 'CACR' || !luma || endOfArea(luma) !== area.address) return undefined;
    const [holder] = this.variablesIn(area.address, 1);
    if (holder?.address !== area.address || holder.length === extentOf(area)) return undefined;
    const message =
      `CDACR = ${hex(area.address)} follows the luma plane, but that is where \`${holder.name}\` begins. Unless it is meant to ` +
      'hold the chroma, the buffer is too small: it has room for the luma alone.';
    return createFinding('chroma-in-next-variable', message, this.detailsOf(area));
  }

  private sharedLine(area: PlaneArea): Finding | undefined {
    const [holder] = this.variablesIn(area.address, 1);
    if (!holder || !this.isCached(area.address)) return undefined;
    const start = alignDown(area.address, CACHE_LINE);
    const around = this.variablesIn(start, alignUp(endOfArea(area), CACHE_LINE) - start);
    const neighbour = around.find(({ address }) => address !== holder.address);
    if (!neighbour) return undefined;
    const message =
      `\`${holder.name}\` shares a cache line with another variable, here \`${neighbour.name}\`. Invalidating the frame loses writes to ` +
      `that, and writing to that can overwrite the frame. Align the buffer to ${CACHE_LINE} bytes, and make its size a multiple of ${CACHE_LINE}.`;
    return createFinding('cache-line-shared', message, { at: this.detailsOf(area).at });
  }
}
