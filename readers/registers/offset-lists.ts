/** Notes often list where the registers are, in just the form in which a dump lists what they hold. */
import { locate } from './addresses.js';
import type { Recording, Step } from './recording.js';

/** One or two registers may hold their own offsets by chance. */
const FEWEST = 3;

export class OffsetLists {
  private readonly addresses = new Map<number, number>();
  private readonly offsets = new Map<number, number>();

  /** The indexes of the steps that give places and not values, each with its line. */
  private get found(): Map<number, number> {
    return new Map([
      ...this.addresses,
      ...(this.addresses.size + this.offsets.size >= FEWEST ? this.offsets : []),
    ]);
  }

  get indexes(): ReadonlySet<number> {
    return new Set(this.found.keys());
  }

  /** Lines in a row are declined together. */
  get declined(): NonNullable<Recording['declined']> {
    const lines = new Set(this.found.values());
    return [...lines]
      .filter((line) => !lines.has(line - 1))
      .map((line) => ({
        line,
        why: `it lists${lines.has(line + 1) ? ', like the lines after it,' : ''} where the registers are and not what they hold`,
      }));
  }

  /** `asHex` is the value should its digits be hex. */
  note(index: number, { offset, value, line }: Pick<Step, 'offset' | 'value' | 'line'>, asHex = value): void {
    if (locate(asHex)?.offset === offset) this.addresses.set(index, line);
    else if (offset !== 0 && asHex === offset) this.offsets.set(index, line);
  }
}
