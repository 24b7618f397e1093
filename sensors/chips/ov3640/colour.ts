import type { ColourRegisters } from '../../registers/colour.js';
import { bits, byte, bytes, eachByte, joined, word } from '../../registers/fields.js';

/** As drivers use the registers. What the bits of the effects do is not established, so they are only listed. */
export const COLOUR: ColourRegisters = {
  matrix: { chroma: eachByte(0x3343, 0x3348) },
  exposure: { automatic: [bits(0x3013, 0), 1], values: [word(0x3002)] },
  whiteBalance: { automatic: [bits(0x332b, 3), 0], values: eachByte(0x33a7, 0x33a9) },
  ignored: {
    gain: joined(word(0x3000), bits(0x3013, 2)),
    'exposure target': bytes(0x3018, 0x301a),
    'white balance': bytes(0x3308, 0x3317),
    'colour matrix': bytes(0x3340, 0x3349),
    'effects, saturation, brightness and contrast': bytes(0x3354, 0x335e),
    gamma: bytes(0x331b, 0x332a),
    'lens correction': bytes(0x3366, 0x3378),
    'sharpness and noise': joined(byte(0x332d), bytes(0x332f, 0x3331)),
  },
};
