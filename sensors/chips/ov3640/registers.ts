import { bits, byte, joined, word } from '../../registers/fields.js';

export const RESET_VALUES = `
  300e=32,21,20 3013=f7 3020=01,1d,00,0a,08,18,06,0c,09,48,06,20 304c=81 3088=08,00,06,00
  3100=02 3302=cf 335f=68,18,0c,68,08,04 3403=42 3600=c0`;

export const HALVED = bits(0x3012, 6, 4);
export const SLEEP = bits(0x3086, 0);
export const PADS = [byte(0x30b0), byte(0x30b1)] as const;
export const PORT_OFF = bits(0x3602, 4);
export const START = { width: word(0x3020), height: word(0x3022) };
export const WINDOW = { width: word(0x3024), height: word(0x3026) };
export const SCALER_IN = {
  width: joined(bits(0x335f, 3, 0), byte(0x3360)),
  height: joined(bits(0x335f, 6, 4), byte(0x3361)),
};
export const SCALER_OUT = {
  width: joined(bits(0x3362, 3, 0), byte(0x3363)),
  height: joined(bits(0x3362, 6, 4), byte(0x3364)),
};
export const SCALE = bits(0x3302, 5);
export const OFFSET = { width: bits(0x3403, 7, 4), height: bits(0x3403, 3, 0) };
export const OUTPUT = { width: word(0x3088, 12), height: word(0x308a, 11) };
export const PLL = {
  feedback: bits(0x300e, 5, 0),
  multiplier: bits(0x300f, 7, 6),
  bypass: bits(0x300f, 3),
  divider: bits(0x300f, 1, 0),
  halve: bits(0x3010, 4),
};
export const CLKRC = { doubler: bits(0x3011, 7), divider: bits(0x3011, 5, 0) };
export const TOTAL = {
  line: word(0x3028),
  frame: word(0x302a),
  extraClocks: byte(0x302c),
  extraRows: word(0x302d),
};
export const PORT_DIVIDER = bits(0x304c, 4, 0);
export const JPEG = bits(0x3100, 4);
export const SOURCE = bits(0x3400, 2, 0);
export const PACKING = bits(0x3404, 5, 0);
export const DVP = {
  style: joined(bits(0x3600, 7, 6), bits(0x3600, 1)),
  invertClock: bits(0x3600, 4),
  invertHref: bits(0x3600, 3),
  invertVsync: bits(0x3600, 2),
  reverseBits: bits(0x3600, 0),
};
export const TIMING = { invertHref: bits(0x3077, 3), invertVsync: bits(0x3077, 1) };
export const MIRROR = bits(0x307c, 1);
export const FLIP = bits(0x307c, 0);
export const MIRROR_ARRAY = bits(0x3090, 3);
export const BARS = { enable: bits(0x307d, 7), digital: bits(0x3080, 7) };
