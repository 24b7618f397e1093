/** Text a line at a time, from a file, a pipe or a string, however a terminal or an editor left it. */
import { createReadStream, statSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { CeuError } from '../../pipeline/errors.js';
import { detectEncoding, fileError } from './input.js';

const MIB = 2 ** 20;
const MOST_BYTES = 256 * MIB;
const LONGEST_LINE = MIB;

/** Turns pieces of text into lines, which may end in LF, CRLF or CR. */
export class LineSplitter {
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
  stripVTControlCharacters(line)
    .replace(/[\p{Cf}\0]/gu, '')
    .replace(/[\s\p{Cc}\ufffd]/gu, ' ')
    .replace(/ {3,}/g, '  ');

/** A serial log has the odd control character; a picture or a buffer is full of them. */
function looksBinary(text: string): boolean {
  const controls = stripVTControlCharacters(text).match(/(?![\s\0])\p{Cc}/gu)?.length ?? 0;
  return controls > 32 && controls > text.length / 20;
}

/** `-` is standard input. */
export async function readLines(path: string, name: string, take: (line: string) => void): Promise<void> {
  const tooLarge = new CeuError(`cannot read ${name}: it is larger than ${MOST_BYTES / MIB} MiB`);
  const splitter = new LineSplitter(name, take);
  let decoder: TextDecoder | undefined;
  let head = Buffer.alloc(0);
  let bytes = 0;
  try {
    if (path !== '-' && statSync(path).size > MOST_BYTES) throw tooLarge;
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      bytes += chunk.length;
      if (bytes > MOST_BYTES) throw tooLarge;
      // The first two bytes tell the encoding, and a pipe may deliver them apart.
      head = decoder ? chunk : Buffer.concat([head, chunk]);
      if (bytes < 2) continue;
      decoder ??= new TextDecoder(detectEncoding(head));
      const text = decoder.decode(head, { stream: true });
      if (bytes === head.length && looksBinary(text))
        throw new CeuError(`${name} is not text; a picture goes in --image, and ceu view shows a buffer`);
      splitter.write(text);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? fileError('read', name, error) : error;
  }
  splitter.end();
}
