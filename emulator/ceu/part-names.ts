/** The part that is meant by an order number or a board's name. */

export const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');

/** By how the order number begins, or by what the board's name holds. */
const PARTS: readonly (readonly [part: string, spellings: RegExp])[] = [
  ['sh7722', /^r8a7722|migor/],
  ['sh7723', /^r8a7723|ap325/],
  ['sh7724', /^r8a7724|ecovec|kfr2r09|ms7724/],
  ['sh7372', /^r8a7372|mackerel/],
  ['r8a7740', /^r8a7740|rmobilea1|armadillo/],
  ['rza1h', /^r7s72100|rza1h|grpeach|genmai|rskrza1$/],
  ['rza1m', /^r7s72101|rza1m/],
  ['rza1lc', /^r7s721034|rza1lc/],
  ['rza1lu', /^r7s72103[01]|rza1lu|grlychee/],
  ['rza1l', /^r7s72102|rza1l/],
  ['rza2m', /^r7s9210|rza2m|grmango/],
  ['ra8d1', /visionboard/],
  ['ra8p1', /titanboard/],
];

/** An RA part's group stands in its order numbers (R7FA8D1BHECBD) and in its boards' names (EK-RA8D1, ra8d1_ek). */
const RA_GROUP = /(?:r7[fjk]|r)a(\d[a-z]\d)/;

/** Such as `ra8d1`, in the spelling of `plain`. The part may be one that has no CEU. */
export function partIn(name: string): string | undefined {
  const text = plain(name);
  const known = PARTS.find(([, spellings]) => spellings.test(text));
  return known?.[0] ?? RA_GROUP.exec(text)?.[1]?.replace(/^/, 'ra');
}
