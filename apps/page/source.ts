/** A file of the user's, or what they pasted. */
export interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** It came out of a folder, and so is passed over in silence if it is of no use. */
  readonly found: boolean;
  /** What the text area shows, with line ends made LF. Empty if the file is not text. */
  readonly text: string;
  /** Whether `text` is all of it, and so can be edited. */
  readonly whole: boolean;
}

export const PASTED = 'pasted';

/** In characters. A browser takes seconds to lay out a text area of a few megabytes. */
export const LONGEST_SHOWN = 300_000;
const EXCERPT = 20_000;

export function shownText(text: string): Pick<Source, 'text' | 'whole'> {
  const whole = text.length <= LONGEST_SHOWN;
  return { text: (whole ? text : text.slice(0, EXCERPT)).replace(/\r\n?/g, '\n'), whole };
}

export const sourceOfText = (name: string, text: string): Source => ({
  name,
  bytes: new TextEncoder().encode(text),
  found: false,
  ...shownText(text),
});

const [CR, LF] = [0x0d, 0x0a];

/** The file keeps its line ends, so that a patch shows only the lines that changed. */
export function retyped(source: Source, text: string): Source {
  const usesCrLf = source.bytes[source.bytes.indexOf(LF) - 1] === CR;
  const bytes = new TextEncoder().encode(usesCrLf ? text.replaceAll('\n', '\r\n') : text);
  return { ...source, bytes, text };
}
