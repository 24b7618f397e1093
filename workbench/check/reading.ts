/** A recording with the members that not every reader gives. */
import type { Recording as Read } from '../../readers/registers/recording.js';

interface Extras {
  readonly form: 'code' | 'trace' | 'list';
  readonly unknown: readonly {
    offset: number;
    line: number;
    needs: readonly string[];
    why: string;
    buffer?: { symbol: string; offset: number } | undefined;
  }[];
  readonly partial: boolean;
  readonly chipStated: boolean;
  readonly assumptions: readonly { line: number; text: string }[];
  readonly events: { line: number; value: number } | undefined;
  readonly declined: readonly { line: number; why: string }[];
  readonly byAddress: readonly { offset: number; line: number; comment?: string | undefined }[];
}

export type Recording = Omit<Read, keyof Extras> & Extras;
export type { Read };

export const withExtras = (recording: Read): Recording => ({
  ...({
    form: 'code',
    unknown: [],
    partial: false,
    chipStated: false,
    events: undefined,
    declined: [],
    byAddress: [],
  } as const),
  ...{
    assumptions:
      'condition' in recording && typeof recording.condition === 'number'
        ? [{ line: recording.condition, text: 'Conditions are not followed.' }]
        : [],
  },
  ...recording,
});
