export type AccessKind = 'read' | 'write' | 'execute';

export const MPU_REGIONS = 8;
export const MPU_CTRL = { ENABLE: 1 << 0, HFNMIENA: 1 << 1, PRIVDEFENA: 1 << 2 } as const;
const RBAR = { XN: 1 << 0, UNPRIVILEGED: 1 << 1, READ_ONLY: 1 << 2, SHAREABLE: 1 << 4 } as const;
const RLAR = { EN: 1 << 0, PXN: 1 << 4 } as const;
const GRANULE = 32;

const SYSTEM_SPACE = { start: 0xe000_0000, end: 0xe010_0000 } as const;
export const isSystem = (address: number): boolean =>
  address >= SYSTEM_SPACE.start && address < SYSTEM_SPACE.end;

/** The default memory map, by the top three bits of an address: whether it is normal memory, and not a device. */
const IS_NORMAL = [true, true, false, true, true, false, false, false];
const isNormal = (address: number): boolean => IS_NORMAL[address >>> 29] === true;

/** A MAIR attribute has the inner cache policy in its low half, and is a device's if its high half is 0. */
const NON_CACHEABLE = 0b0100;

export interface MpuRegion {
  RBAR: number;
  RLAR: number;
}

/** Who makes an access. Fault handlers and NMI pass the MPU by, unless HFNMIENA is set. */
export interface AccessRights {
  readonly isPrivileged: boolean;
  readonly hasNegativePriority: boolean;
}

const startOf = (region: MpuRegion): number => (region.RBAR & -GRANULE) >>> 0;
const endOf = (region: MpuRegion): number => ((region.RLAR & -GRANULE) >>> 0) + GRANULE;

export class Mpu {
  CTRL = 0;
  RNR = 0;
  readonly MAIR = [0, 0];
  readonly regions: readonly MpuRegion[] = Array.from({ length: MPU_REGIONS }, () => ({ RBAR: 0, RLAR: 0 }));

  reset(): void {
    this.CTRL = 0;
    for (const region of this.regions) region.RLAR = 0;
  }

  applies({ hasNegativePriority }: AccessRights): boolean {
    return (
      (this.CTRL & MPU_CTRL.ENABLE) !== 0 && (!hasNegativePriority || (this.CTRL & MPU_CTRL.HFNMIENA) !== 0)
    );
  }

  permits(address: number, kind: AccessKind, rights: AccessRights): boolean {
    const byDefault = kind !== 'execute' || isNormal(address);
    if (!this.applies(rights) || isSystem(address)) return byDefault;
    const region = this.regionAt(address);
    if (!region) return byDefault && rights.isPrivileged && (this.CTRL & MPU_CTRL.PRIVDEFENA) !== 0;
    if (region === 'several' || !(rights.isPrivileged || region.RBAR & RBAR.UNPRIVILEGED)) return false;
    if (kind === 'read') return true;
    if (kind === 'write') return !(region.RBAR & RBAR.READ_ONLY);
    return (
      !(region.RBAR & RBAR.XN) &&
      !(rights.isPrivileged && region.RLAR & RLAR.PXN) &&
      address < SYSTEM_SPACE.start
    );
  }

  permitsThroughout(start: number, end: number, kind: AccessKind, rights: AccessRights): boolean {
    if (!this.permits(start, kind, rights)) return false;
    if (!this.applies(rights)) return true;
    const permitsAt = (edge: number): boolean =>
      edge <= start || edge >= end || this.permits(edge, kind, rights);
    return this.regions.every((region) => permitsAt(startOf(region)) && permitsAt(endOf(region)));
  }

  /** A Cortex-M85 does not cache what is shareable. */
  isCacheable(address: number): boolean {
    const region = this.regionAt(address);
    if (typeof region !== 'object') return isNormal(address);
    const index = (region.RLAR >>> 1) % 8;
    const attribute = ((this.MAIR[index >> 2] as number) >>> (8 * (index % 4))) % 256;
    return attribute >> 4 !== 0 && attribute % 16 !== NON_CACHEABLE && !(region.RBAR & RBAR.SHAREABLE);
  }

  /** The region that holds an address, if there is just one. */
  numberAt(address: number): number | undefined {
    const region = this.regionAt(address);
    return typeof region === 'object' ? this.regions.indexOf(region) : undefined;
  }

  private regionAt(address: number): MpuRegion | 'several' | undefined {
    if (!(this.CTRL & MPU_CTRL.ENABLE)) return undefined;
    let found: MpuRegion | undefined;
    for (const region of this.regions) {
      if (!(region.RLAR & RLAR.EN) || address < startOf(region) || address >= endOf(region)) continue;
      if (found) return 'several';
      found = region;
    }
    return found;
  }
}
