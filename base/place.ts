/** Places in the user's files. */

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A stretch of a file's text. */
export interface Span extends Place {
  readonly start: number;
  readonly end: number;
}

/** New text for a stretch. Each line feed in it gets the line ending and the indentation of the span's line. */
export interface Replacement {
  readonly at: Span;
  readonly text: string;
}

export const formatPlace = ({ file, line }: Place): string => `${file}:${line}`;
