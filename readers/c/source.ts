/** Places in C. */

import type { Span as FileSpan, Place } from '../../base/place.js';
import { type SourceFile, spansIn } from '../source-file.js';

export type { SourceFile };

export interface CodeSpan extends FileSpan {
  readonly text: string;
  /** False where the text is a macro that stands for more than this, so that replacing it would lose the rest. */
  readonly editable: boolean;
}

export interface Problem {
  readonly at: CodeSpan;
  readonly why: string;
}

/** A stretch of a file whose line has not been counted, since few are ever asked for. */
export interface TextRange {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

const locators = new WeakMap<SourceFile, ReturnType<typeof spansIn>>();

export function spanOf({ file, start, end }: TextRange, editable = true): CodeSpan {
  const locate = locators.get(file) ?? spansIn(file);
  locators.set(file, locate);
  return {
    file: file.name,
    line: locate(start, end).line,
    start,
    end,
    text: file.text.slice(start, end),
    editable,
  };
}

export const placeOf = ({ file, line }: Place): string => `${file}, line ${line}`;
