/** Text a line at a time, however a terminal or an editor left it. */
import { CeuError } from '../base/errors.js';

const MIB = 2 ** 20;
const LONGEST_LINE = MIB;

/** A terminal's escapes: colours and cursor moves, titles, and choices of character set. */
export const ESCAPES =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[()#]?[0-9A-Za-z=><]/g;

/** Turns pieces of text into lines, which may end in LF, CRLF or CR. */
class LineSplitter {
  private partial = '';
  private count = 0;

  constructor(
    private readonly name: string,
    private readonly take: (line: string) => void,
  ) {}

  write(text: string): void {
    // A CR at the end waits, in case its LF is in the next piece.
    const lines = (this.partial + text).split(/\r?\r\n|\n|\r(?!\r?$)/);
    this.partial = lines.pop() ?? '';
    for (const line of lines) this.emit(line);
    this.requireShort(this.partial);
  }

  end(): void {
    this.emit(this.partial);
  }

  private emit(line: string): void {
    this.requireShort(line);
    this.count++;
    this.take(/^[ -~]*$/.test(line) && !line.includes('  ') ? line : tidied(line));
  }

  private requireShort(line: string): void {
    if (line.length <= LONGEST_LINE) return;
    throw new CeuError(
      `${this.name}, line ${this.count + 1}: the line is longer than ${LONGEST_LINE / MIB} MiB, so this is no dump or trace`,
    );
  }
}

/** Without colours, control characters or odd spaces, and with no run of spaces longer than two. */
const tidied = (line: string): string =>
  line
    .replace(ESCAPES, '')
    .replace(/[\p{Cf}\0]/gu, '')
    .replace(/[\s\p{Cc}\ufffd]/gu, ' ')
    .replace(/ {3,}/g, '  ');

/** A serial log has the odd control character; a picture or a buffer is full of them. */
export function looksBinary(text: string): boolean {
  const controls = text.replace(ESCAPES, '').match(/(?![\s\0])\p{Cc}/gu)?.length ?? 0;
  return controls > 32 && controls > text.length / 20;
}

export function splitLines(text: string, name: string, take: (line: string) => void): void {
  const splitter = new LineSplitter(name, take);
  splitter.write(text);
  splitter.end();
}
