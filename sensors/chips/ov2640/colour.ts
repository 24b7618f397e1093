import type { ColourRegisters } from '../../registers/colour.js';
import { bits, byte, bytes, eachByte, joined } from '../../registers/fields.js';
import { INDIRECT } from '../../registers/register-store.js';
import { sensor } from './registers.js';

/** The datasheet names only the two ports of the effects. The indices are those that drivers use. */
const effect = (bit: number) => bits(INDIRECT, bit);

export const COLOUR: ColourRegisters = {
  effects: {
    enable: bits(0x86, 4),
    negative: effect(6),
    grey: effect(5),
    fixCr: effect(4),
    fixCb: effect(3),
    cb: byte(INDIRECT + 5),
    cr: byte(INDIRECT + 6),
  },
  exposure: {
    automatic: [sensor(0x13, 0), 1],
    values: [joined(sensor(0x45, 5, 0), sensor(0x10, 7, 0), sensor(0x04, 1, 0))],
  },
  whiteBalance: { automatic: [bits(0xc7, 6), 0], values: eachByte(0xcc, 0xce) },
  ignored: {
    gain: joined(sensor(0x00, 7, 0), sensor(0x13, 2), sensor(0x14, 7, 5)),
    'exposure target': joined(...[0x24, 0x25, 0x26].map((register) => sensor(register, 7, 0))),
    'hue, saturation, brightness and contrast': joined(
      bits(INDIRECT, 2, 0),
      bytes(INDIRECT + 1, INDIRECT + 4),
      bytes(INDIRECT + 7, INDIRECT + 10),
    ),
    'gamma, colour matrix and other DSP tables': joined(byte(0x91), byte(0x93), byte(0x97), byte(0xa7)),
    "the DSP's switches": byte(0xc3),
  },
};
