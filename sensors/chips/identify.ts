/** Which sensor a table is for. Two pairs of them share an address, so it goes by what the table writes. */
import type { SensorChip } from '../registers/chip.js';
import type { SensorWrite } from '../registers/write.js';
import { SENSOR_CHIPS } from './catalogue.js';

/** Registers, or registers with their values, that are usual in one sensor's tables and absent from the others'. */
const TELLTALES: Readonly<Record<string, string>> = {
  ov5640:
    '3008=82 3008=42 3008=02 3103=11 3808 3809 380a 380b 380c 380e 3814 3820 3821 4300 4740 5000 5001 501f',
  ov3640: '3012=80 304c 3088 3089 308a 308b 30b0 30b1 3302 335f 3360 3361 3362 3363 3364',
  ov2640: 'ff=00 ff=01 c0 c1 c2 c3 d3 da e0 e1 e5',
  ov7725:
    '0d=41 0f=c5 17=22 17=23 17=3f 18=50 18=a0 18=a4 1a=78 1a=f0 29=50 29=a0 2c=78 2c=f0 42=7f 4d=09 63=e0 64=ff',
  ov7670:
    '17=13 17=16 18=01 18=04 1a=7a 1a=7b 3a=04 3e=19 3e=1a 40=d0 40=c0 4f=80 6c=0a 6d=55 70=3a 71=35 72=11 72=22 b0=84',
};
const LEAST_TELLTALES = 3;

/**
 * Sensors that are not modelled and share most registers with one that is. Each has registers of its own, and makes no
 * use of some that its neighbour cannot do without.
 */
const NEIGHBOURS = [
  { name: 'OV5642', of: 'ov5640', has: '3818 3010 3011 300f', lacks: '3035 3036 3820 3821' },
  { name: 'OV3660', of: 'ov5640', has: '303a 303b 303c 303d', lacks: '3035 3036 3037' },
  { name: 'OV2659', of: 'ov5640', has: '0103=01 0100=01 0100=00', lacks: '3008' },
];
const LEAST_OWN = 2;

function wordsOf(writes: readonly SensorWrite[]): Set<string> {
  const digits = (value: number): string => value.toString(16).padStart(value > 0xff ? 4 : 2, '0');
  return new Set(
    writes.flatMap(({ register, value }) => [digits(register), `${digits(register)}=${digits(value)}`]),
  );
}

const countIn = (seen: ReadonlySet<string>, words = ''): number =>
  words.split(' ').filter((word) => seen.has(word)).length;

/** How many of the writes are typical of a sensor; by default, of the one that they suit best. */
export function telltalesIn(writes: readonly SensorWrite[], chip?: SensorChip): number {
  const seen = wordsOf(writes);
  return Math.max(...(chip ? [chip] : SENSOR_CHIPS).map(({ name }) => countIn(seen, TELLTALES[name])));
}

/** A chip that is modelled, or the name of one that is not. Nothing, unless one stands well clear of the rest. */
export function identifySensor(writes: readonly SensorWrite[]): SensorChip | string | undefined {
  const seen = wordsOf(writes);
  const [best, next] = SENSOR_CHIPS.map((chip) => ({
    chip,
    score: countIn(seen, TELLTALES[chip.name]),
  })).sort((a, b) => b.score - a.score);
  if (!best || best.score < Math.max(LEAST_TELLTALES, 2 * (next?.score ?? 0) + 1)) return undefined;
  const neighbour = NEIGHBOURS.find(
    ({ of, has, lacks }) =>
      of === best.chip.name && countIn(seen, has) >= LEAST_OWN && countIn(seen, lacks) === 0,
  );
  return neighbour?.name ?? best.chip;
}

export function likelyChip(writes: readonly SensorWrite[]): SensorChip | undefined {
  const found = identifySensor(writes);
  return typeof found === 'string' ? undefined : found;
}
