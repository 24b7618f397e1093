import type { ColourRegisters } from '../../registers/colour.js';
import { bits, byte, bytes, eachByte, joined } from '../../registers/fields.js';

export const COLOUR: ColourRegisters = {
  effects: {
    enable: bits(0x64, 5),
    negative: bits(0xa6, 6),
    grey: bits(0xa6, 5),
    fixCr: bits(0xa6, 4),
    fixCb: bits(0xa6, 3),
    cb: byte(0x60),
    cr: byte(0x61),
  },
  matrix: { enable: bits(0x64, 4), chroma: eachByte(0x94, 0x99) },
  exposure: { automatic: [bits(0x13, 0), 1], values: [joined(byte(0x08), byte(0x10))] },
  whiteBalance: { automatic: [bits(0x13, 1), 1], values: eachByte(0x01, 0x02) },
  ignored: {
    gain: joined(byte(0x00), bits(0x13, 2), bits(0x14, 6, 4)),
    'exposure target': bytes(0x24, 0x26),
    'white balance': joined(byte(0x03), byte(0x63), bytes(0x68, 0x7d)),
    'colour matrix': joined(bits(0x64, 4), bytes(0x94, 0x9a)),
    'saturation and hue': joined(bytes(0x9e, 0x9f), bits(0xa6, 1, 0), bytes(0xa7, 0xab)),
    'brightness and contrast': joined(bytes(0x9b, 0x9c), bits(0xa6, 2)),
    gamma: joined(bits(0x64, 2), bytes(0x7e, 0x8d)),
    'lens correction': bytes(0x46, 0x4c),
    'sharpness and noise': bytes(0x8e, 0x93),
    demosaic: bits(0x64, 3),
    'night mode': bits(0x0e, 7),
  },
};
