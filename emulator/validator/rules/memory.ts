/** Where the frame goes. */

import { hex } from '../../../base/notation.js';
import { alignDown, alignUp, clamp } from '../../../pipeline/geometry.js';
import { type AddressRange, alignmentAt } from '../../ceu/chips.js';
import { holds, unaliased } from '../../ceu/memory-maps.js';
import { FIELD } from '../../ceu/registers/fields.js';
import {
  areasOf,
  collision,
  endOfArea,
  extentOf,
  frameBytes,
  isWoven,
  type PlaneArea,
  packedAt,
  tightStride,
} from '../footprint.js';
import type { SetupRule } from '../rule.js';
import { type Change, effective, firstField, type Setup, withChange } from '../setup.js';

const BUNDLE_LINES = { least: 8, most: 1920 };

const endOfRange = ({ address, length }: AddressRange): number => address + length;

/** The application's buffers, each by the address that lies nearest: its own, or an alias. */
function buffersFrom({ buffers, chip }: Setup, address: number): AddressRange[] {
  const shift = address - unaliased(chip, address);
  return buffers.map((buffer) => {
    const usual = unaliased(chip, buffer.address);
    return { ...buffer, address: unaliased(chip, usual + shift) === usual ? usual + shift : buffer.address };
  });
}

/** The buffer that an address lies in, or else the nearest. */
export function bufferNear(setup: Setup, address: number): AddressRange | undefined {
  const distance = (range: AddressRange): number =>
    Math.max(range.address - address, address + 1 - endOfRange(range), 0);
  return buffersFrom(setup, address).sort((a, b) => distance(a) - distance(b))[0];
}

export const isOwned = (setup: Setup, area: PlaneArea): boolean =>
  buffersFrom(setup, area.address).some(
    (range) => holds(range, area.address) && endOfArea(area) <= endOfRange(range),
  );

const stray = (setup: Setup): PlaneArea | undefined =>
  setup.buffers.length === 0 ? undefined : areasOf(setup).find((area) => !isOwned(setup, area));

const frameStart = (setup: Setup): number =>
  isWoven(setup) ? Math.min(setup.field('CAYR'), setup.field('CBYR')) : setup.field('CAYR');

/** The smallest change after which the planes neither collide nor leave the buffer. */
function relayout(setup: Setup): Change | undefined {
  const start = frameStart(setup);
  const buffer = bufferNear(setup, start);
  const fills = (candidate: Setup): boolean => frameBytes(candidate) === buffer?.length;
  const tight = { CHDW: tightStride(setup) };
  const moves = (from: Setup): Change[] => [packedAt(from, start), packedAt(from, buffer?.address ?? start)];
  const candidates = [
    // If the buffer has exactly the size for this stride, the stride is right.
    ...(fills(setup) ? [] : [tight]),
    ...(!setup.expect && fills(withChange(setup, { CDS: 0 })) ? [{ CDS: 0 }] : []),
    ...moves(setup),
    ...moves(withChange(setup, tight)).map((move) => ({ ...tight, ...move })),
  ];
  return candidates
    .map((change) => effective(setup, change))
    .filter((change) => !collision(withChange(setup, change)) && !stray(withChange(setup, change)))
    .sort((a, b) => Object.keys(a).length - Object.keys(b).length)[0];
}

export const MEMORY_RULES: readonly SetupRule[] = [
  {
    id: 'bundle-lines',
    judge({ field, isStream, bundleSize }) {
      const lines = field('CBVS');
      const CBVS = clamp(lines, BUNDLE_LINES.least, BUNDLE_LINES.most);
      if (isStream || !field('CBE') || lines === CBVS) return;
      if (lines === 0 && field('CAYR2') === 0) {
        return {
          at: 'CBE',
          problem: 'bundle writes are on, but neither their size nor their addresses are set.',
          change: { CBE: 0 },
        };
      }
      return {
        at: 'CBVS',
        problem: `a bundle must be 8 to 1920 lines; ${lines} acts as ${bundleSize}.`,
        change: { CBVS },
      };
    },
  },
  {
    id: 'address-unset',
    judge(setup) {
      const areas = areasOf(setup);
      const unset = areas.filter(({ address }) => address === 0 && bufferNear(setup, 0)?.address !== 0);
      const [first] = unset;
      if (!first) return;
      // The missing addresses can be worked out from any one that is set.
      const anchor = areas.find(({ address }) => address !== 0);
      const start = anchor
        ? anchor.address - (packedAt(setup, 0)[anchor.field] ?? 0)
        : setup.buffers[0]?.address;
      const packed = start !== undefined && start > 0 ? packedAt(setup, start) : undefined;
      return {
        at: first.field,
        problem: `the ${first.content} address is not set, so the ${first.content} goes to address 0 and never reaches the buffer.`,
        change: packed && Object.fromEntries(unset.map(({ field }) => [field, packed[field]])),
      };
    },
  },
  {
    id: 'planes-overlap',
    judge(setup) {
      const { earlier, later } = collision(setup) ?? {};
      if (!earlier || !later) return;
      const change = relayout(setup) ?? effective(setup, packedAt(setup, frameStart(setup)));
      const problem = `the ${earlier.content} at ${hex(earlier.address)} (${earlier.lines} lines, ${setup.stride} bytes apart) overlaps the ${later.content} at ${hex(later.address)}, so one overwrites the other.`;
      return { at: firstField(change) ?? later.field, problem, change };
    },
  },
  {
    id: 'buffer-overrun',
    judge(setup) {
      const area = stray(setup);
      const buffer = area && bufferNear(setup, area.address);
      if (!area || !buffer) return;
      const change = relayout(setup);
      const inside = area.address >= buffer.address && area.address < endOfRange(buffer);
      const range = `${hex(buffer.address)}+${buffer.length}`;
      const wrong = inside
        ? `the ${area.content} ends ${endOfArea(area) - endOfRange(buffer)} bytes beyond the buffer ${range}, over whatever follows it.`
        : `the ${extentOf(area)} bytes of ${area.content} at ${hex(area.address)} start outside the buffer ${range}.`;
      const tooLarge = inside && !setup.isStream ? 'CFSZR' : undefined;
      const at = change ? firstField(change) : tooLarge;
      const problem = change ? wrong : `${wrong} The frame needs ${frameBytes(setup)} bytes.`;
      return { at: at ?? area.field, problem, change };
    },
  },
  {
    id: 'address-alignment',
    judge(setup) {
      const area = areasOf(setup).find(({ address }) => address % alignmentAt(setup.chip, address) !== 0);
      if (!area) return;
      // The same way for every plane, so that they stay together.
      const up = { [area.field]: alignUp(area.address, 8) };
      const fits =
        setup.buffers.length === 0 || bufferNear(setup, area.address)?.address === frameStart(setup);
      const problem = `on ${setup.chip.id} an address in this memory must be a multiple of 8.`;
      return { at: area.field, problem, change: fits ? up : { [area.field]: alignDown(area.address, 8) } };
    },
  },
  {
    id: 'planes-apart',
    judge(setup) {
      if (setup.isStream || setup.field('CBE') || setup.buffers.length > 1) return;
      const [buffer] = setup.buffers;
      // If the frame fills the buffer exactly, there is only one right address for each plane.
      const isFull = setup.expect !== undefined && buffer?.length === frameBytes(setup);
      const usual = packedAt(setup, isFull ? buffer.address : frameStart(setup));
      const places = Object.values(usual);
      const area = areasOf(setup).find(({ address }) => !places.includes(address));
      const address = area && usual[area.field];
      const exchanged = isFull && setup.isImage && setup.field('CACR') < setup.field('CAYR');
      if (exchanged) {
        const problem = `the chroma plane comes before the luma plane, and ${setup.expect?.fourcc} has them the other way round.`;
        return { at: 'CAYR', problem, change: effective(setup, usual), severity: 'error' };
      }
      if (!area || address === undefined) return;
      const problem = `a reader of one contiguous frame looks for the ${area.content} at ${hex(address)}, not where ${FIELD[area.field].register} puts it.`;
      return { at: area.field, problem, change: { [area.field]: address } };
    },
  },
];
