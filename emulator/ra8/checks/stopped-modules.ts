import { createFinding, type Finding } from '../../../base/finding.js';
import type { CodeSite } from '../../../base/place.js';
import type { Slot, StopListener } from '../system-bus.js';

/** Writes that were lost to a stopped module. One that is made again once the module runs has done no harm. */
export class StoppedModules implements StopListener {
  private readonly lostWrites = new Map<Slot, Map<number, CodeSite>>();

  constructor(private readonly where: () => CodeSite) {}

  get findings(): Finding[] {
    return [...this.lostWrites].flatMap(([{ device, stopBit }, writes]) => {
      const [first] = writes;
      if (!first || !stopBit) return [];
      const [offset, at] = first;
      const others = writes.size > 1 ? `, and so are those to ${writes.size - 1} more of its registers` : '';
      const message =
        `${device.describe(offset)} is written while the ${device.name} is in module stop, so the write is lost${others}. ` +
        `Clear bit ${stopBit.position} of MSTPCR${stopBit.word} first, as the driver's open function does.`;
      const isCamera = device.name === 'CEU';
      return [
        createFinding('module-stopped', message, {
          at,
          ...(isCamera ? { leads: true } : { severity: 'warning' }),
        }),
      ];
    });
  }

  lost(slot: Slot, offset: number, value: number): void {
    const writes = this.lostWrites.get(slot) ?? new Map<number, CodeSite>();
    // Code that shuts a block down writes zeros, whether it runs or not.
    if (value === 0 || writes.has(offset)) return;
    this.lostWrites.set(slot, writes.set(offset, this.where()));
  }

  landed(slot: Slot, offset: number): void {
    this.lostWrites.get(slot)?.delete(offset);
  }
}
