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

/** Nothing, unless one stands well clear of the rest. */
export function likelyChip(writes: readonly SensorWrite[]): SensorChip | undefined {
  const digits = (value: number): string => value.toString(16).padStart(2, '0');
  const seen = new Set(
    writes.flatMap(({ register, value }) => [digits(register), `${digits(register)}=${digits(value)}`]),
  );
  const [best, next] = SENSOR_CHIPS.map((chip) => ({
    chip,
    score: TELLTALES[chip.name]?.split(' ').filter((telltale) => seen.has(telltale)).length ?? 0,
  })).sort((a, b) => b.score - a.score);
  return best && best.score >= Math.max(LEAST_TELLTALES, 2 * (next?.score ?? 0) + 1) ? best.chip : undefined;
}
