/** The system control block: identification, configuration, fault status, the FPU's context, the MPU and the caches. */
import { NO_TAIL_PREDICATION } from '../state.js';
import { FPSCR_CONTROLS, LTPSIZE_POSITION } from '../status.js';
import { type ControlRegister, holding, member, type RegisterBlock } from './control-register.js';
import { MPU_REGIONS, type Mpu, type MpuRegion } from './mpu.js';
import type { Nvic } from './nvic.js';
import { CCR_FIXED, type SystemRegisters } from './registers.js';

export type CacheOperation = 'invalidate' | 'clean' | 'clean-invalidate';

export interface ControlBlockParts {
  readonly registers: SystemRegisters;
  readonly nvic: Nvic;
  readonly mpu: Mpu;
  readonly onProtectionChange: () => void;
  readonly onCacheMaintenance: (operation: CacheOperation, address: number | 'all') => void;
  readonly onResetRequest: () => void;
}

const OFFSET = {
  CPUID: 0xd00,
  VTOR: 0xd08,
  AIRCR: 0xd0c,
  SCR: 0xd10,
  CCR: 0xd14,
  CFSR: 0xd28,
  HFSR: 0xd2c,
  MMFAR: 0xd34,
  BFAR: 0xd38,
  CLIDR: 0xd78,
  CTR: 0xd7c,
  CCSIDR: 0xd80,
  CPACR: 0xd88,
  MPU_TYPE: 0xd90,
  MPU_CTRL: 0xd94,
  MPU_RNR: 0xd98,
  MPU_RBAR: 0xd9c,
  MPU_RLAR: 0xda0,
  MPU_MAIR0: 0xdc0,
  MPU_MAIR1: 0xdc4,
  SAU_TYPE: 0xdd4,
  DHCSR: 0xdf0,
  FPCCR: 0xf34,
  FPCAR: 0xf38,
  FPDSCR: 0xf3c,
  MVFR0: 0xf40,
  MVFR1: 0xf44,
  MVFR2: 0xf48,
  DCIMVAC: 0xf5c,
  DCISW: 0xf60,
  DCCMVAU: 0xf64,
  DCCMVAC: 0xf68,
  DCCSW: 0xf6c,
  DCCIMVAC: 0xf70,
  DCCISW: 0xf74,
};

const fixed = (value: number): ControlRegister => ({ read: () => value });

const IDENTIFICATION: RegisterBlock = {
  [OFFSET.CPUID]: fixed(0x410f_d232),
  // Caches of 16 KiB, in four ways of 32-byte lines, are assumed.
  [OFFSET.CLIDR]: fixed(0x0920_0003),
  [OFFSET.CTR]: fixed(0x8303_c003),
  [OFFSET.CCSIDR]: fixed(0xf00f_e019),
  [OFFSET.MPU_TYPE]: fixed(MPU_REGIONS << 8),
  [OFFSET.SAU_TYPE]: fixed(8),
  // No debugger is attached.
  [OFFSET.DHCSR]: fixed(0),
  [OFFSET.MVFR0]: fixed(0x1011_0221),
  [OFFSET.MVFR1]: fixed(0x1210_0211),
  [OFFSET.MVFR2]: fixed(0x0000_0040),
};

const AIRCR = { SYSRESETREQ: 1 << 2, PRIGROUP: 8, VECTKEY: 0x05fa, VECTKEYSTAT: 0xfa05 };
const CP10_AND_CP11 = 0b1111 << 20;
const alignedTo = (bytes: number): number => -bytes;

function configuration({
  registers,
  nvic,
  onResetRequest,
  onProtectionChange,
}: ControlBlockParts): RegisterBlock {
  const plain = (name: keyof SystemRegisters, writable?: number): ControlRegister =>
    member(() => registers, name, writable);
  const clearedByOnes = (name: 'CFSR' | 'HFSR'): ControlRegister => ({
    read: () => registers[name],
    write(value) {
      registers[name] &= ~value;
    },
  });
  return {
    [OFFSET.VTOR]: plain('VTOR', alignedTo(128)),
    [OFFSET.AIRCR]: {
      read: () => (AIRCR.VECTKEYSTAT << 16) | (nvic.PRIGROUP << AIRCR.PRIGROUP),
      write(value) {
        if (value >>> 16 !== AIRCR.VECTKEY) return;
        nvic.PRIGROUP = (value >>> AIRCR.PRIGROUP) % 8;
        if (value & AIRCR.SYSRESETREQ) onResetRequest();
      },
    },
    [OFFSET.SCR]: plain('SCR'),
    [OFFSET.CCR]: {
      ...member(() => registers, 'CCR', -1, onProtectionChange),
      read: () => registers.CCR | CCR_FIXED,
    },
    [OFFSET.CFSR]: clearedByOnes('CFSR'),
    [OFFSET.HFSR]: clearedByOnes('HFSR'),
    [OFFSET.MMFAR]: plain('MMFAR'),
    [OFFSET.BFAR]: plain('BFAR'),
    [OFFSET.CPACR]: plain('CPACR', CP10_AND_CP11),
    [OFFSET.FPCCR]: plain('FPCCR'),
    [OFFSET.FPCAR]: plain('FPCAR', alignedTo(8)),
    [OFFSET.FPDSCR]: {
      ...plain('FPDSCR', FPSCR_CONTROLS),
      read: () => registers.FPDSCR | (NO_TAIL_PREDICATION << LTPSIZE_POSITION),
    },
  };
}

function protection({ mpu, onProtectionChange }: ControlBlockParts): RegisterBlock {
  // Three aliases follow RBAR and RLAR, for the other regions of the same group of four.
  const aliases = [0, 1, 2, 3].map((alias) => {
    const region = (): MpuRegion =>
      mpu.regions[alias === 0 ? mpu.RNR : mpu.RNR - (mpu.RNR % 4) + alias] as MpuRegion;
    return {
      [OFFSET.MPU_RBAR + 8 * alias]: member(region, 'RBAR', -1, onProtectionChange),
      [OFFSET.MPU_RLAR + 8 * alias]: member(region, 'RLAR', -1, onProtectionChange),
    };
  });
  const attributes = (index: number): ControlRegister =>
    holding(
      () => mpu.MAIR[index] as number,
      (value) => mpu.MAIR.fill(value, index, index + 1),
    );
  return Object.assign(
    {
      [OFFSET.MPU_CTRL]: member(() => mpu, 'CTRL', 0b111, onProtectionChange),
      [OFFSET.MPU_RNR]: member(() => mpu, 'RNR', MPU_REGIONS - 1),
      [OFFSET.MPU_MAIR0]: attributes(0),
      [OFFSET.MPU_MAIR1]: attributes(1),
    },
    ...aliases,
  );
}

/** The core keeps no cache. It only tells the chip what the firmware asked for. */
function cacheMaintenance({ onCacheMaintenance }: ControlBlockParts): RegisterBlock {
  const byAddress = (operation: CacheOperation): ControlRegister => ({
    write: (address) => onCacheMaintenance(operation, address),
    isInert: true,
  });
  const bySetAndWay = (operation: CacheOperation): ControlRegister => ({
    write: () => onCacheMaintenance(operation, 'all'),
    isInert: true,
  });
  return {
    [OFFSET.DCIMVAC]: byAddress('invalidate'),
    [OFFSET.DCISW]: bySetAndWay('invalidate'),
    [OFFSET.DCCMVAU]: byAddress('clean'),
    [OFFSET.DCCMVAC]: byAddress('clean'),
    [OFFSET.DCCSW]: bySetAndWay('clean'),
    [OFFSET.DCCIMVAC]: byAddress('clean-invalidate'),
    [OFFSET.DCCISW]: bySetAndWay('clean-invalidate'),
  };
}

export const controlBlock = (parts: ControlBlockParts): RegisterBlock => ({
  ...IDENTIFICATION,
  ...configuration(parts),
  ...protection(parts),
  ...cacheMaintenance(parts),
});
