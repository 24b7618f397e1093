import { bits, byte, joined, word } from '../../registers/fields.js';

export const RESET_VALUES = `
  3000=30,08,1c,00,cf,f7,e3,ff,02 300e=58 3034=1a,11,69,03 3100=78 3108=16
  3400=04,00,04,00,04,00 3501=02 3a00=78
  3800=00,00,00,00,0a,3f,07,9f,0a,20,07,98,0b,1c,07,b0,00,10,00,04,11,11 3820=40
  4300=f8 4404=24 4407=0c 4600=80 4602=04,00,03,00 460c=20
  4709=02,00,01 4713=02 471b=02 471d=01 471f=40 4740=20 5000=06,01
  5381=20,64,08,30,90,c0,a0,98,08,01,98 5583=40,40`;

export const PORT = {
  address: bits(0x3100, 7, 1),
  softReset: bits(0x3008, 7),
  standby: bits(0x3008, 6),
  mipi: bits(0x300e, 2),
  /** VSYNC, HREF, PCLK and D9 to D2. */
  outputs: joined(bits(0x3017, 6, 0), bits(0x3018, 7, 4)),
  static: joined(bits(0x301d, 6, 0), bits(0x301e, 7, 4)),
  frameMask: bits(0x4202, 3, 0),
};

/** The blocks that working tables may leave in reset, and those that they all clock. */
export const BLOCKS = { idleInReset: '3000=30,08,1c,00', clocked: '3004=cf,f7,c3,ff' };

export const WINDOW = {
  x0: word(0x3800, 12),
  y0: word(0x3802, 11),
  x1: word(0x3804, 12),
  y1: word(0x3806, 11),
  width: word(0x3808, 12),
  height: word(0x380a, 11),
  xOffset: word(0x3810, 12),
  yOffset: word(0x3812, 11),
  /** The odd and the even increment. */
  xStep: [bits(0x3814, 7, 4), bits(0x3814, 3, 0)],
  yStep: [bits(0x3815, 7, 4), bits(0x3815, 3, 0)],
  scale: bits(0x5001, 5),
} as const;

export const CLOCK = {
  bitMode: bits(0x3034, 3, 0),
  systemDivider: bits(0x3035, 7, 4),
  multiplier: byte(0x3036),
  halve: bits(0x3037, 4),
  preDivider: bits(0x3037, 3, 0),
  bypass: bits(0x3039, 7),
  fromPll: bits(0x3103, 1),
  pclkRoot: bits(0x3108, 5, 4),
  sclkRoot: bits(0x3108, 1, 0),
  lineLength: word(0x380c, 13),
  frameRows: word(0x380e),
  portDivider: bits(0x3824, 4, 0),
  manualDivider: bits(0x460c, 1),
};

export const FORMAT = {
  packing: byte(0x4300),
  mux: bits(0x501f, 2, 0),
  demosaic: bits(0x5000, 0),
  bt656: bits(0x4730, 0),
  reverseBits: bits(0x4745, 0),
};

export const JPEG = {
  enable: bits(0x3821, 5),
  resets: bits(0x3002, 4, 2),
  clocks: joined(bits(0x3006, 5), bits(0x3006, 3)),
  scale: bits(0x4407, 5, 0),
  fixedHeight: bits(0x4600, 5),
  lineBytes: word(0x4602),
  lines: word(0x4604),
  padding: byte(0x460d),
  mode: bits(0x4713, 2, 0),
};

/** The polarities are as drivers use them. The datasheet has both the other way round. */
export const SYNC = {
  pulseRows: byte(0x4709),
  continuous: bits(0x471b, 0),
  vsyncStyle: bits(0x471d, 1, 0),
  sampleOnRise: bits(0x4740, 5),
  gated: bits(0x4740, 3, 2),
  invertHref: bits(0x4740, 1),
  invertVsync: bits(0x4740, 0),
};

/** Flip and mirror each have a bit for the ISP and, below it, one for the array. */
export const TURN = { flip: bits(0x3820, 2, 1), mirror: bits(0x3821, 2, 1), binning: bits(0x3821, 0) };

export const BARS = {
  enable: bits(0x503d, 7),
  style: bits(0x503d, 6, 0),
  portPattern: bits(0x4741, 2),
  /** As Renesas dumped them from a board, and as Zephyr's test measured them. */
  colours: {
    ycbcr: [0xff8080, 0xf100b6, 0xde8b00, 0xb60000, 0x66ffff, 0x3f74ff, 0x2bff49, 0x048080],
    rgb: [0xffffff, 0xffff20, 0x1dffd5, 0x08ff00, 0xe900ff, 0xdf001f, 0x0000df, 0x000700],
  },
};
