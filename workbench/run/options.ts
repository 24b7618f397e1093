import { CeuError } from '../../base/errors.js';
import { parseHertz } from '../../base/notation.js';
import { type Checked, isPlainObject, option, type Reader, unexpected } from '../../base/options.js';
import { duration, listOf, quantity, whole } from '../../base/values.js';
import { parsePin } from '../../emulator/ra8/pin-names.js';

const i2cAddress: Reader<number | string, number> = {
  read(given) {
    const address = typeof given === 'string' && /^(0x[0-9a-f]+|\d+)$/i.test(given) ? Number(given) : given;
    if (typeof address === 'number' && Number.isInteger(address) && address >= 0 && address < 128)
      return address;
    throw unexpected('a 7-bit address, such as 0x43', given);
  },
};

export interface PinLevel {
  readonly name: string;
  readonly level: 0 | 1;
}

const pinLevel: Reader<string | PinLevel, PinLevel> = {
  read(given) {
    const text = isPlainObject(given) ? `${given.name}=${given.level}` : given;
    if (typeof text !== 'string') throw unexpected('a pin and its level, such as "P008=0"', given);
    const [, name, level] = /^\s*(\w+)\s*=\s*(0|1|low|high)\s*$/i.exec(text) ?? [];
    if (!name || !level) throw new CeuError(`"${text}" is not a pin and its level; write it like P008=0`);
    parsePin(name);
    return { name: name.toUpperCase(), level: /1|high/i.test(level) ? 1 : 0 };
  },
};

const CRYSTAL = { least: 1e6, most: 100e6 };

const crystal: Reader<number | string, number> = {
  read(given) {
    const hertz = quantity('Hz', parseHertz).read(given);
    if (hertz >= CRYSTAL.least && hertz <= CRYSTAL.most) return hertz;
    throw new CeuError(`a crystal has from 1MHz to 100MHz, not ${hertz} Hz; write it like 24MHz`);
  },
};

/** For any program that drives the board. */
export const PROGRAM_OPTIONS = {
  i2cDevice: option(
    '--i2c-device <address>',
    listOf(i2cAddress, ','),
    'another device on the I²C bus, which keeps what is written',
  ),
  frames: option('--frames <n>', whole(1, 1e9), 'end a program that loops for ever after this many frames'),
  waitLimit: option('--wait-limit <time>', duration, 'most virtual time without a frame (default: 10s)'),
};

export const CHIP_OPTIONS = {
  crystal: option(
    '--crystal <frequency>',
    crystal,
    "an image's main oscillator (default: worked out from its PLL)",
  ),
  time: option('--time <time>', duration, "end an image's run after this much virtual time"),
  pin: option(
    '--pin <name=level>',
    listOf(pinLevel, ','),
    "the level of one of an image's inputs, such as P008=0",
  ),
};

export const IMAGE_RUN_OPTIONS = { ...PROGRAM_OPTIONS, ...CHIP_OPTIONS };

export type ImageRunSettings = Checked<typeof IMAGE_RUN_OPTIONS>;
