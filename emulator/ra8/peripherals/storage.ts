/** The blocks that are not modelled. Their registers keep what is written, and their usual waits end at once. */
import type { AccessSize } from '../../cpu/bus.js';
import { Peripheral } from '../peripheral.js';
import { bit, bits } from '../register.js';

/** A register whose bits do not all keep what is written. */
interface FixedBits {
  readonly name: string;
  readonly offset: number;
  readonly size: AccessSize;
  readonly zeros?: number;
  readonly ones?: number;
}

export interface StorageBlock {
  readonly name: string;
  readonly address: number;
  readonly length: number;
  /** Every start-up sets the registers from this offset on, and software sees no effect, so their use is not worth a note. */
  readonly routineFrom?: number;
  readonly fixed?: readonly FixedBits[];
}

const KEY = bits(31, 24);
const adcUnit = (offset: number): FixedBits => ({ name: 'ADCSR', offset, size: 2, zeros: bit(15) });
const ospiUnit = (base: number): FixedBits[] => [
  { name: 'CDCTL0', offset: base + 0x70, size: 4, zeros: bit(0) },
  { name: 'INTS', offset: base + 0x190, size: 4, zeros: -1, ones: bit(0) },
];

export const STORAGE_BLOCKS: readonly StorageBlock[] = [
  { name: 'bus MPU', address: 0x40000000, length: 0x2000, routineFrom: 0 },
  { name: 'SRAM control', address: 0x40002000, length: 0x1000, routineFrom: 0 },
  { name: 'BUS', address: 0x40003000, length: 0x3000, routineFrom: 0 },
  { name: 'ICU_COMMON', address: 0x40006000, length: 0x1000, routineFrom: 0 },
  { name: 'CPSCU', address: 0x40008000, length: 0x1000, routineFrom: 0 },
  { name: 'CPU_CTRL', address: 0x4000f000, length: 0x1000 },
  { name: 'debug', address: 0x40011000, length: 0xb000, routineFrom: 0 },
  {
    name: 'FCACHE',
    address: 0x4001c000,
    length: 0x1000,
    routineFrom: 0,
    fixed: [
      { name: 'CCAFCT', offset: 0x004, size: 4, zeros: -1 },
      { name: 'FCACHEIV', offset: 0x104, size: 2, zeros: bit(0) },
    ],
  },
  { name: 'IPC', address: 0x40020000, length: 0x1000 },
  {
    name: 'FACI',
    address: 0x40100000,
    length: 0x20000,
    fixed: [
      { name: 'FSTATR', offset: 0x1e080, size: 4, zeros: -1, ones: bit(15) },
      { name: 'FENTRYR', offset: 0x1e084, size: 2, zeros: bits(15, 8) },
    ],
  },
  {
    name: 'MRAM control',
    address: 0x4013c000,
    length: 0x4000,
    routineFrom: 0,
    fixed: [
      { name: 'MRCFREQ', offset: 0x04, size: 4, zeros: KEY },
      { name: 'MREFREQ', offset: 0x08, size: 4, zeros: KEY },
    ],
  },
  { name: 'NPU', address: 0x40140000, length: 0x2000 },
  { name: 'ELC', address: 0x40201000, length: 0x1000 },
  {
    name: 'RTC',
    routineFrom: 0x22,
    address: 0x40202000,
    length: 0x200,
    fixed: [{ name: 'RCR2', offset: 0x24, size: 1, zeros: bits(2, 1) }],
  },
  { name: 'IWDT', address: 0x40202200, length: 0x100 },
  { name: 'CAC', address: 0x40202400, length: 0x100 },
  { name: 'WDT', address: 0x40202600, length: 0x200 },
  { name: 'PSCU', address: 0x40204000, length: 0x1000, routineFrom: 0 },
  { name: 'POEG', address: 0x40212000, length: 0x400 },
  { name: 'ULPT', address: 0x40220000, length: 0x200 },
  { name: 'DAC', address: 0x40233000, length: 0x200 },
  { name: 'TSN', address: 0x40235000, length: 0x100 },
  { name: 'ACMPHS', address: 0x40236000, length: 0x600 },
  { name: 'USBFS', address: 0x40250000, length: 0x1000 },
  { name: 'PDM', address: 0x40256000, length: 0x1000 },
  { name: 'SSIE', address: 0x4025d000, length: 0x200 },
  { name: 'OSPI', address: 0x40268000, length: 0x1000, fixed: [...ospiUnit(0), ...ospiUnit(0x400)] },
  { name: 'CRC', address: 0x40310000, length: 0x100 },
  { name: 'DOC', address: 0x40311000, length: 0x100 },
  { name: 'PDG', address: 0x40324000, length: 0x100 },
  { name: 'ADC', address: 0x40332000, length: 0x400, fixed: [adcUnit(0), adcUnit(0x200)] },
  { name: 'DAC', address: 0x40333000, length: 0x200 },
  { name: 'ADC', address: 0x40338000, length: 0x4000 },
  { name: 'MIPI_CSI', address: 0x40347000, length: 0x400 },
  { name: 'VIN', address: 0x40347400, length: 0xc00 },
  {
    name: 'USBHS',
    address: 0x40351000,
    length: 0x1000,
    fixed: [{ name: 'PLLSTA', offset: 0x06, size: 2, ones: bit(0) }],
  },
  { name: 'Ethernet', address: 0x40354000, length: 0x1000 },
  { name: 'I3C', address: 0x4035f000, length: 0x1000 },
  { name: 'CANFD', address: 0x40380000, length: 0x4000 },
  { name: 'RSIP', address: 0x403b0000, length: 0x10000 },
  { name: 'Ethernet', address: 0x403c0000, length: 0x40000 },
];

export class PlainStorage extends Peripheral {
  constructor({ name, fixed = [] }: StorageBlock) {
    super(name);
    for (const { name, offset, size, zeros = 0, ones = 0 } of fixed)
      this.register(name, offset, size, { reset: ones, writable: ~(zeros | ones) });
  }
}
