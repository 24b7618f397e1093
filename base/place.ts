/** Places in the user's files. */

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** An instruction of a firmware image. It has a file and a line where the image has debug information. */
export interface CodeSite extends Partial<Place> {
  readonly pc: number;
  /** The function that it is in, and then that function's callers, as far as the image names them. */
  readonly functions?: readonly string[] | undefined;
  /** Where it is in a vendor's driver: the line of the application that led there. */
  readonly calledFrom?: Place | undefined;
}

/** Where an access or a finding comes from. */
export type Provenance = Place | CodeSite;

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
