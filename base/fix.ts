/** What to change in the user's files. */
import type { Place, Replacement } from './place.js';

/** One thing to change, such as an FSP setting or a row of a sensor's table. */
export interface Edit {
  readonly file: string;
  /** Where the setting is, or where a missing one belongs. */
  readonly line: number | null;
  /** As the user's tool labels it: `g_ceu0 > Output > Byte Swapping`, or a sensor register such as `0x4300`. */
  readonly name: string;
  /** The value that would be right, as it is written there. */
  readonly to: string;
  /** There is no such row yet: it goes after `line`. */
  readonly add?: boolean | undefined;
  /** What to do, where "set it to" that value would not say it: `tick 8-bit and 16-bit units`. */
  readonly how?: string | undefined;
  /** An alternative: it changes the sensor, where the other edits change the CEU. A patch leaves it out. */
  readonly instead?: boolean | undefined;
  /**
   * The text that makes the edit. There is none where only the user can write it.
   * @internal
   */
  readonly replacements?: readonly Replacement[] | undefined;
}

export interface Fix {
  readonly edits: readonly Edit[];
  /** It can be applied unseen: nothing else could be the wrong one. `--patch` applies no other. */
  readonly safe: boolean;
  /** Why it is not safe, as a sentence. */
  readonly caveat?: string | undefined;
}

export const placeOfEdit = (edit: Edit | undefined): Place | undefined =>
  edit && edit.line !== null ? { file: edit.file, line: edit.line } : undefined;

export const withCaveat = <Item extends Partial<Fix>>(item: Item, caveat: string): Item => ({
  ...item,
  safe: false,
  caveat,
});
