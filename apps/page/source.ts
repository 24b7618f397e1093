import { looksBinary } from '../../readers/lines.js';
import { decodeFile, encodeFile } from '../../readers/source-file.js';

/** A file of the user's, or what they pasted. */
export interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The bytes as they were opened, before any typing or fix. */
  readonly original: Uint8Array;
  /** It came out of a folder, and so is passed over in silence if it is of no use. */
  readonly found: boolean;
  /** What the text area shows, with line ends made LF. Empty if the file is not text. */
  readonly text: string;
  /** Whether `text` is all of it, and so can be edited. */
  readonly whole: boolean;
}

export const PASTED = 'pasted text';

/** In bytes. A browser takes seconds to lay out a text area of a few megabytes. */
export const LONGEST_SHOWN = 400_000;
const EXCERPT = 20_000;

export function sourceOfBytes(name: string, bytes: Uint8Array, found = false): Source {
  const whole = bytes.length <= LONGEST_SHOWN;
  const { text } = decodeFile(name, whole ? bytes : bytes.subarray(0, EXCERPT));
  const file = { name, bytes, original: bytes, found };
  if (looksBinary(text.slice(0, EXCERPT))) return { ...file, text: '', whole: false };
  return { ...file, text: text.replace(/\r?\r\n|\r/g, '\n'), whole };
}

export const sourceOfText = (name: string, text: string): Source =>
  sourceOfBytes(name, new TextEncoder().encode(text));

export const NO_SOURCE = sourceOfText(PASTED, '');

export const isBinary = ({ text, whole }: Source): boolean => text === '' && !whole;

/** The page has the only copy of it. */
export const isUnsaved = ({ name, bytes, original }: Source): boolean =>
  bytes !== original || (name === PASTED && bytes.length > 0);

/** The file keeps its encoding and its line ends, so that a patch shows only the lines that changed. */
export function retyped(source: Source, text: string): Source {
  const file = decodeFile(source.name, source.bytes);
  const [lineEnd = '\n'] = /\r?\r\n|\r|\n/.exec(file.text) ?? [];
  const bytes = encodeFile({ ...file, text: text.replaceAll('\n', lineEnd) });
  // Pasted text has no file behind it, so a patch of it holds only the fixes.
  return { ...source, text, bytes, original: source.name === PASTED ? bytes : source.original };
}

export const withChanged = <File extends { readonly name: string }>(
  files: readonly File[],
  changes: readonly File[],
): File[] => files.map((file) => changes.find(({ name }) => name === file.name) ?? file);
