/** The D/AVE 2D's drawing registers, by their index in a display list: a quarter of their offset. */
import { bit, bits } from '../register.js';

export const DAVE = {
  CONTROL: 0,
  CONTROL2: 1,
  L1START: 4,
  L1XADD: 10,
  L1YADD: 16,
  L1BAND: 22,
  COLOR1: 25,
  COLOR2: 26,
  SIZE: 30,
  PITCH: 31,
  ORIGIN: 32,
  LUSTART: 36,
  LUXADD: 37,
  LUYADD: 38,
  LVSTARTI: 39,
  LVSTARTF: 40,
  LVXADDI: 41,
  LVYADDI: 42,
  LVYXADDF: 43,
  TEXPITCH: 45,
  TEXMASK: 46,
  TEXORIGIN: 47,
  IRQCTL: 48,
  DLISTSTART: 50,
  TEXCLADDR: 55,
  TEXCLDATA: 56,
  TEXCLOFFSET: 57,
  COLKEY: 58,
} as const;

export const DAVE_REGISTER_COUNT = 64;

/** Those that each limiter has are given for the first. */
export const CONTROL = {
  limiters: bits(5, 0),
  LIM1ENABLE: bit(0),
  quadratic: bits(8, 6),
  LIM1THRESHOLD: bit(9),
  BAND1ENABLE: bit(15),
  UNION12: bit(17),
  UNION34: bit(18),
  UNION56: bit(19),
  UNIONAB: bit(20),
  UNIONCD: bit(21),
};

export const CONTROL2 = {
  PATTERNENABLE: bit(0),
  TEXTUREENABLE: bit(1),
  USEACB: bit(3),
  READFORMAT_H: bits(5, 4),
  BSFA: bit(6),
  BDFA: bit(7),
  BSF: bit(9),
  BDF: bit(10),
  BSI: bit(11),
  BDI: bit(12),
  BC2: bit(13),
  TEXTURECLAMPX: bit(14),
  TEXTURECLAMPY: bit(15),
  READFORMAT_L: bits(19, 18),
  WRITEFORMAT: bits(21, 20),
  WRITEALPHA: bits(23, 22),
  RLEENABLE: bit(24),
  CLUTENABLE: bit(25),
  COLKEYENABLE: bit(26),
  CLUTFORMAT: bit(27),
  BSIA: bit(28),
  BDIA: bit(29),
};

export const TEXMASK = { TEXUMASK: bits(10, 0), TEXVMASK: bits(31, 11) };
export const [LOW_HALF, HIGH_HALF] = [bits(15, 0), bits(31, 16)];
/** Limiters and texture coordinates have 16 bits of fraction. */
export const ONE = 0x10000;

/** The registers' values when a drawing starts, as signed numbers. */
export type DaveValues = (name: keyof typeof DAVE, further?: number) => number;
