/** Finds an included file among those that were given. No other is ever opened. */
import type { SourceFile } from './source.js';
import { type Lexed, tokenize } from './tokens.js';

/** In lower case, since projects come from Windows, and with `.` and `..` resolved. */
function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.toLowerCase().split(/[\\/]+/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts;
}

export class Includes {
  private readonly byBaseName: Map<string | undefined, SourceFile[]>;
  private readonly lexed = new Map<SourceFile, Lexed>();

  constructor(files: readonly SourceFile[]) {
    this.byBaseName = new Map();
    for (const file of files) {
      const base = partsOf(file.name).at(-1);
      this.byBaseName.set(base, [...(this.byBaseName.get(base) ?? []), file]);
    }
  }

  /** The file beside the one that asks, or else the nearest whose path ends so. */
  find(path: string, from: SourceFile): SourceFile | undefined {
    const wanted = partsOf(path).filter((part) => part !== '..');
    const beside = partsOf(`${from.name}/../${path}`).join('/');
    const home = partsOf(from.name);
    const nearness = ({ name }: SourceFile): number => {
      const parts = partsOf(name);
      if (parts.join('/') === beside) return Number.MAX_SAFE_INTEGER;
      const shared = Math.min(parts.length, wanted.length);
      if (parts.slice(-shared).join('/') !== wanted.slice(-shared).join('/')) return -1;
      return parts.findIndex((part, index) => part !== home[index]);
    };
    const candidates = (this.byBaseName.get(wanted.at(-1)) ?? []).filter((file) => nearness(file) >= 0);
    return candidates.sort((a, b) => nearness(b) - nearness(a))[0];
  }

  lex(file: SourceFile): Lexed {
    const lexed = this.lexed.get(file) ?? tokenize(file);
    this.lexed.set(file, lexed);
    return lexed;
  }
}
