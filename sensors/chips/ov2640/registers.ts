import { BANK_1 } from '../../registers/chip.js';
import { bits, byte, type Field, joined } from '../../registers/fields.js';
import { com10 } from '../common.js';

/** The DSP bank, then the sensor bank from 100. */
export const RESET_VALUES = `
  05=01 44=0c 51=40,f0 55=08 5a=58,48 86=0d c0=80,60,0c,ff d3=82 e0=04 ff=7f
  103=0f,20 10c=38 110=33 113=c7 117=11,75,01,97 132=36 13d=34`;

export const sensor = (register: number, high: number, low = high): Field =>
  bits(BANK_1 + register, high, low);
const sensorByte = (register: number): Field => byte(BANK_1 + register);
export const COM7 = { mode: sensor(0x12, 6, 4), bars: sensor(0x12, 1) };
export const COM10 = com10(BANK_1 + 0x15);
export const REG04 = { mirror: sensor(0x04, 7), flip: sensor(0x04, 6), rowShift: sensor(0x04, 4) };
export const CLKRC = { doubler: sensor(0x11, 7), divider: sensor(0x11, 5, 0) };
export const STANDBY = sensor(0x09, 4);
export const PLL = sensor(0x3d, 5, 0);
export const HREFST = joined(sensorByte(0x17), sensor(0x32, 2, 0));
export const HREFEND = joined(sensorByte(0x18), sensor(0x32, 5, 3));
export const VSTRT = joined(sensorByte(0x19), sensor(0x03, 1, 0));
export const VEND = joined(sensorByte(0x1a), sensor(0x03, 3, 2));
export const DUMMY_PIXELS = joined(sensor(0x2a, 7, 4), sensorByte(0x2b));
export const DUMMY_ROWS = joined(sensorByte(0x47), sensorByte(0x46));
export const VSYNC_ROWS = joined(sensorByte(0x2e), sensorByte(0x2d));

export const BYPASS = bits(0x05, 0);
export const QS = bits(0x44, 5, 0);
export const RESET = { jpeg: bits(0xe0, 4), port: bits(0xe0, 2) };
export const INPUT = {
  width: joined(bits(0x8c, 6), byte(0xc0), bits(0x8c, 5, 3)),
  height: joined(byte(0xc1), bits(0x8c, 2, 0)),
};
/** Sizes count in fours, and offsets in pixels. */
export const CROP = {
  width: joined(bits(0x57, 7), bits(0x55, 3), byte(0x51)),
  height: joined(bits(0x55, 7), byte(0x52)),
};
export const OFFSET = {
  width: joined(bits(0x55, 2, 0), byte(0x53)),
  height: joined(bits(0x55, 6, 4), byte(0x54)),
};
export const DIVIDER = { enable: bits(0x86, 5), width: bits(0x50, 2, 0), height: bits(0x50, 5, 3) };
export const ZOOM = {
  width: joined(bits(0x5c, 1, 0), byte(0x5a)),
  height: joined(bits(0x5c, 2), byte(0x5b)),
};
export const DVP_SP = { automatic: bits(0xd3, 7), divider: bits(0xd3, 6, 0) };
export const IMAGE_MODE = {
  all: byte(0xda),
  grey: bits(0xda, 6),
  jpeg: bits(0xda, 4),
  format: bits(0xda, 3, 2),
  hrefAsVsync: bits(0xda, 1),
  swap: bits(0xda, 0),
};
export const RED_FIRST = bits(0xc2, 4);
