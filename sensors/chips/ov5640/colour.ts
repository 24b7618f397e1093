import type { ColourRegisters } from '../../registers/colour.js';
import { bits, byte, bytes, eachByte, joined, word } from '../../registers/fields.js';

export const COLOUR: ColourRegisters = {
  effects: {
    enable: bits(0x5001, 7),
    negative: bits(0x5580, 6),
    grey: bits(0x5580, 5),
    fixCr: bits(0x5580, 4),
    fixCb: bits(0x5580, 3),
    cb: byte(0x5583),
    cr: byte(0x5584),
  },
  matrix: { enable: bits(0x5001, 1), chroma: eachByte(0x5384, 0x5389) },
  exposure: { automatic: [bits(0x3503, 0), 0], values: [joined(bits(0x3500, 3, 0), word(0x3501))] },
  whiteBalance: {
    automatic: [bits(0x3406, 0), 0],
    values: [0x3400, 0x3402, 0x3404].map((at) => word(at, 12)),
  },
  ignored: {
    gain: joined(bits(0x3503, 1), bytes(0x350a, 0x350b), bytes(0x3a18, 0x3a19)),
    'exposure target': joined(
      bytes(0x3a0f, 0x3a11),
      byte(0x3a1b),
      bytes(0x3a1e, 0x3a1f),
      bytes(0x5680, 0x568f),
    ),
    'white balance': joined(bits(0x5001, 0), bytes(0x5180, 0x519e)),
    'colour matrix': bytes(0x5380, 0x538b),
    'hue, saturation, brightness and contrast': joined(
      bits(0x5580, 7),
      bits(0x5580, 2, 0),
      bytes(0x5581, 0x558b),
    ),
    gamma: bytes(0x5480, 0x5490),
    'lens correction': bytes(0x5800, 0x583d),
    'sharpness and noise': bytes(0x5300, 0x530c),
    'night mode': bits(0x3a00, 2),
  },
};
