import { bits, byte, type Field, joined, table } from '../../registers/fields.js';
import { com10 } from '../common.js';

export const RESET_VALUES = `
  01=80,80 09=01 0c=10,41,01,43,40,80,00,8f,4a 17=23,a0,07,f0,40 20=10 29=a0 2c=f0 60=80,80 64=1f,00,10
  94=2c,24,08,14,24,38,9e,00,40 a1=40,40 ac=ff`;
export const QVGA_VALUES = table('17=3f,50,03,78 29=50 2c=78');

export const COM3 = {
  flip: bits(0x0c, 7),
  mirror: bits(0x0c, 6),
  blueFirst: bits(0x0c, 5),
  lumaFirst: bits(0x0c, 4),
  reverseBits: bits(0x0c, 3),
  bars: bits(0x0c, 0),
};
export const COM7 = {
  qvga: bits(0x12, 6),
  bt656: bits(0x12, 5),
  sensorRaw: bits(0x12, 4),
  rgb: bits(0x12, 3, 2),
  format: bits(0x12, 1, 0),
};
export const COM10 = { ...com10(0x15), negative: bits(0x15, 7), narrowRange: bits(0x15, 0) };
export const SLEEP = bits(0x09, 4);
export const PLL = bits(0x0d, 7, 6);
export const SINGLE_FRAME = bits(0x20, 1);
export const WALKING_BIT = bits(0x32, 3);
export const RED_FIRST = bits(0x66, 7);
export const DSP_BARS = bits(0x66, 5);
export const HSTART = joined(byte(0x17), bits(0x32, 5, 4));
export const HSIZE = joined(byte(0x18), bits(0x32, 1, 0));
export const VSTART = joined(byte(0x19), bits(0x32, 6));
export const VSIZE = joined(byte(0x1a), bits(0x32, 2));
export const HOUTSIZE = joined(byte(0x29), bits(0x2a, 1, 0));
export const VOUTSIZE = joined(byte(0x2c), bits(0x2a, 2));
export const DUMMY_PIXELS = joined(bits(0x2a, 7, 4), byte(0x2b));
export const DUMMY_ROWS = joined(byte(0x34), byte(0x33));
export const VSYNC_ROWS = joined(byte(0x2e), byte(0x2d));
export const SCALER = { enables: bits(0x65, 3, 0), automatic: bits(0xac, 3, 2) };
export const ACROSS = {
  decimate: bits(0x65, 2),
  zoom: bits(0x65, 0),
  decimation: bits(0xa0, 1, 0),
  divisor: byte(0xa1),
};
export const DOWN = {
  decimate: bits(0x65, 3),
  zoom: bits(0x65, 1),
  decimation: bits(0xa0, 3, 2),
  divisor: byte(0xa2),
};

export const RAW_BITS: Field = bits(0x67, 1, 0);
