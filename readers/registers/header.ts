/** `# key: value` comments that describe the board: those that `--trace` writes, and freer ones in words. */

import { CeuError } from '../../base/errors.js';
import { parseHertz } from '../../base/notation.js';
import { chipNamed, nameOfChip } from '../../emulator/ceu/chips.js';
import { findPixelFormat } from '../../pipeline/formats.js';
import { parseSignal, type Signal } from '../../sensors/bus/signal.js';
import { findChip } from '../../sensors/chips/catalogue.js';
import type { Hints } from './recording.js';

const KEYS = [
  'chip',
  'sensor',
  'xclk',
  'expect',
  'expects',
  'format',
  'sensor-output',
  'bus-code',
  'bus-width',
  'polarities',
  'field-order',
];
const LONGEST_VALUE = 1000;

/** A comment is free text, so one that does not parse is just a comment. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CeuError) return undefined;
    throw error;
  }
}

/** The bus code in words such as "order Cb Y0 Cr Y1" or "RGB565, low byte first". */
function codeIn(words: string): string | undefined {
  const order = /\b(?:(?:Cb|Cr|Y[01]?)\s+){3}(?:Cb|Cr|Y[01]?)\b/i.exec(words)?.[0].toUpperCase();
  if (order)
    return order
      .replace('CB', 'U')
      .replace('CR', 'V')
      .replace(/[\s\d]/g, '');
  const rgb = /\bRGB5[56]5\b/i.exec(words)?.[0];
  if (rgb) return `${rgb}_${/high byte first|big-endian/i.test(words) ? 'BE' : 'LE'}`;
  return words.split(/[\s,;:.()]+/).find((word) => findPixelFormat(word));
}

/** The same in the comment that opens a file of C or a devicetree, as `ceu plan --emit` writes it. */
export function hintsInComment(text: string): Hints | undefined {
  const [, comment] = /^\s*\/\*([\s\S]*?)\*\//.exec(text) ?? [];
  if (comment === undefined) return undefined;
  const header = new HeaderReader();
  for (const [index, line] of comment.split(/\r\n?|\n/).entries())
    header.read(line.replace(/^\s*\*/, ''), index + 1);
  const { hints } = header;
  return (hints.chip ?? hints.expect ?? hints.signals[0]) === undefined ? undefined : hints;
}

export const NO_HINTS: Hints = { chip: undefined, expect: undefined, signals: [] };

export class HeaderReader {
  private readonly values = new Map<string, string>();
  private readonly signals: { line: number; signal: Signal }[] = [];
  private open: string | undefined;

  /** Takes a comment without its `#`. An indented one continues the last. */
  read(comment: string, line: number): void {
    const [, written, value = ''] = /^\s*([\w-]+)\s*:(.*)/.exec(comment) ?? [];
    const key = written?.toLowerCase();
    if (key === undefined) {
      const earlier = this.open && /^\s\s/.test(comment) ? this.values.get(this.open) : undefined;
      if (this.open && earlier !== undefined)
        this.values.set(this.open, `${earlier} ${comment.trim()}`.slice(0, LONGEST_VALUE));
      else this.open = undefined;
      return;
    }
    if (key === 'signal' && /^\s*\d+x\d+:/i.test(value))
      this.signals.push({ line, signal: parseSignal(value.trim()) });
    this.open = KEYS.includes(key) && !this.values.has(key) ? key : undefined;
    if (this.open) this.values.set(key, value.trim().slice(0, LONGEST_VALUE));
  }

  get hints(): Hints {
    const described = this.signals.length === 0 ? this.describedSignal() : undefined;
    const expect = codeIn(this.text('expect') || this.text('expects') || this.text('format'));
    const chip = attempt(() => nameOfChip(chipNamed(this.firstWord('chip'))));
    return {
      chip,
      chipStated: chip !== undefined,
      sensor: findChip(this.firstWord('sensor'))?.name,
      xclk: this.values.has('xclk') ? attempt(() => parseHertz(this.text('xclk'))) : undefined,
      expect: expect && findPixelFormat(expect)?.fourcc,
      signals: described ? [{ line: 0, signal: described }] : this.signals,
    };
  }

  private firstWord(key: string): string {
    return this.text(key).split(/[,\s]/)[0] ?? '';
  }

  private text(key: string): string {
    return this.values.get(key) ?? '';
  }

  private describedSignal(): Signal | undefined {
    const sensor = this.text('sensor');
    const size = /\b\d+x\d+\b/i.exec(this.text('sensor-output') || sensor)?.[0];
    const code = this.text('bus-code') || codeIn(sensor);
    const words = `${sensor} ${this.text('polarities')}`;
    const fields = this.text('field-order');
    const settings = [
      (this.text('bus-width') === '16' || /16-bit bus/i.test(sensor)) && 'bus=16',
      /hsync low|HD (and VD )?active low/i.test(words) && 'hsync=low',
      /vsync low|VD active low/i.test(words) && 'vsync=low',
      /interlaced/i.test(fields) && `fields=${/bottom field first/i.test(fields) ? 'BT' : 'TB'}`,
    ];
    return attempt(() => parseSignal([`${size}:${code}`, ...settings.filter(Boolean)].join(',')));
  }
}
