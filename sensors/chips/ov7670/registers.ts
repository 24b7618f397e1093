import { bits, byte, joined } from '../../registers/fields.js';
import { com10 } from '../common.js';

export const RESET_VALUES = `
  01=80,80 09=01 0f=43,40,80,00,8f,4a 17=11,61,03,7b 1e=01 30=08,30,80 3a=0d,00,68,88 40=c0
  4f=40,34,0c,17,29,40,00,40,80,1e 67=80,80 6b=0a 70=3a,35,11 a2=02`;

export const COM3 = { reverseBits: bits(0x0c, 6), zoom: bits(0x0c, 3), decimate: bits(0x0c, 2) };
export const COM7 = {
  presets: bits(0x12, 5, 3),
  cif: bits(0x12, 5),
  qvga: bits(0x12, 4),
  qcif: bits(0x12, 3),
  rgb: bits(0x12, 2),
  bars: bits(0x12, 1),
  bayer: bits(0x12, 0),
};
export const COM10 = com10(0x15);
export const TSLB = {
  negative: bits(0x3a, 5),
  chromaFirst: bits(0x3a, 3),
  autoWindow: bits(0x3a, 0),
};
export const COM14 = { divides: bits(0x3e, 4), manual: bits(0x3e, 3), divider: bits(0x3e, 2, 0) };
export const COM15 = { range: bits(0x40, 7, 6), rgb555: bits(0x40, 5), packedRgb: bits(0x40, 4) };
export const SCALING = {
  across: bits(0x70, 6, 0),
  down: bits(0x71, 6, 0),
  skipDown: bits(0x72, 5, 4),
  skipAcross: bits(0x72, 1, 0),
  divider: bits(0x73, 2, 0),
};
export const BT656 = bits(0x04, 6);
export const SLEEP = bits(0x09, 4);
export const MIRROR = bits(0x1e, 5);
export const FLIP = bits(0x1e, 4);
export const RED_FIRST = bits(0x3d, 0);
export const RGB444 = bits(0x8c, 1);
export const PLL = bits(0x6b, 7, 6);
export const DSP_BARS = bits(0x42, 3);
export const PATTERN = joined(bits(0x71, 7), bits(0x70, 7));
export const EXTRA_HREFS = joined(bits(0x3c, 7), bits(0x0f, 7));
export const HSTART = joined(byte(0x17), bits(0x32, 2, 0));
export const HSTOP = joined(byte(0x18), bits(0x32, 5, 3));
export const VSTART = joined(byte(0x19), bits(0x03, 1, 0));
export const VSTOP = joined(byte(0x1a), bits(0x03, 3, 2));
export const WINDOW = joined(byte(0x17), byte(0x18), byte(0x19), byte(0x1a));
export const DUMMY_PIXELS = joined(bits(0x2a, 7, 4), byte(0x2b));
export const DUMMY_ROWS = joined(byte(0x93), byte(0x92));
export const VSYNC_ROWS = joined(byte(0x2e), byte(0x2d));
