import type { ColourRegisters } from '../../registers/colour.js';
import { bits, byte, bytes, eachByte, joined } from '../../registers/fields.js';

const FIXED_CHROMA = bits(0x3a, 4);

export const COLOUR: ColourRegisters = {
  // Its negative acts on the bytes as they leave, and is part of the format.
  effects: { fixCb: FIXED_CHROMA, fixCr: FIXED_CHROMA, cb: byte(0x67), cr: byte(0x68) },
  matrix: { chroma: eachByte(0x4f, 0x54) },
  exposure: {
    automatic: [bits(0x13, 0), 1],
    values: [joined(bits(0x07, 5, 0), byte(0x10), bits(0x04, 1, 0))],
  },
  whiteBalance: { automatic: [bits(0x13, 1), 1], values: eachByte(0x01, 0x02) },
  ignored: {
    gain: joined(byte(0x00), bits(0x03, 7, 6), bits(0x13, 2), bits(0x14, 6, 4), byte(0x69), byte(0x74)),
    'exposure target': joined(bytes(0x24, 0x26), bytes(0x9f, 0xa1), bytes(0xa6, 0xaa)),
    'white balance': joined(bytes(0x43, 0x48), bytes(0x59, 0x5e), byte(0x6a), bytes(0x6c, 0x6f)),
    'colour matrix': joined(bytes(0x4f, 0x54), byte(0x58), bits(0x41, 1)),
    saturation: joined(bits(0x3d, 6), byte(0xc9)),
    'brightness and contrast': bytes(0x55, 0x57),
    gamma: joined(bits(0x3d, 7), bytes(0x7a, 0x89)),
    'lens correction': joined(bytes(0x62, 0x66), bytes(0x94, 0x95)),
    'sharpness and noise': joined(byte(0x3f), bits(0x41, 5, 4), byte(0x4c), bytes(0x75, 0x77)),
    'night mode': bits(0x3b, 7),
  },
};
