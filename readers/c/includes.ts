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
  private readonly firsts = new Map<SourceFile, SourceFile | undefined>();
  private readonly included = new Map<SourceFile, readonly SourceFile[]>();

  private readonly found = new Map<string, SourceFile | undefined>();
  private readonly paths: readonly string[];

  /** `paths` are the folders that the build searches, in its order. */
  constructor(files: readonly SourceFile[], paths: readonly string[] = []) {
    this.paths = paths.map((path) => partsOf(path).join('/'));
    this.byBaseName = new Map();
    for (const file of files) {
      const base = partsOf(file.name).at(-1);
      this.byBaseName.set(base, [...(this.byBaseName.get(base) ?? []), file]);
    }
  }

  /** The file beside the one that asks, or on the build's paths, or else the nearest whose path ends so. */
  find(path: string, from: SourceFile): SourceFile | undefined {
    const key = `${from.name}\n${path}`;
    if (!this.found.has(key)) this.found.set(key, this.search(path, from));
    return this.found.get(key);
  }

  /** The first of some files that includes this one, directly or not. No condition is heeded. */
  firstIncluding(header: SourceFile, among: readonly SourceFile[]): SourceFile | undefined {
    if (!this.firsts.has(header)) this.firsts.set(header, this.searchIncluding(header, among));
    return this.firsts.get(header);
  }

  private searchIncluding(header: SourceFile, among: readonly SourceFile[]): SourceFile | undefined {
    const seen = new Set<SourceFile>();
    const leads = (file: SourceFile): boolean => {
      if (file === header) return true;
      if (seen.has(file)) return false;
      seen.add(file);
      return this.includedBy(file).some(leads);
    };
    return among.find(leads);
  }

  private includedBy(file: SourceFile): readonly SourceFile[] {
    const included =
      this.included.get(file) ??
      [...file.text.matchAll(/#[ \t]*include[ \t]*["<]([^">\r\n]+)/g)].flatMap(
        ([, path = '']) => this.find(path, file) ?? [],
      );
    this.included.set(file, included);
    return included;
  }

  private search(path: string, from: SourceFile): SourceFile | undefined {
    const wanted = partsOf(path).filter((part) => part !== '..');
    const namesakes = this.byBaseName.get(wanted.at(-1)) ?? [];
    if (namesakes.length === 0) return undefined;
    if (namesakes.length === 1 && wanted.length === 1) return namesakes[0];
    const beside = partsOf(`${from.name}/../${path}`).join('/');
    const home = partsOf(from.name);
    const nearness = ({ name }: SourceFile): number => {
      const parts = partsOf(name);
      if (parts.join('/') === beside) return Number.MAX_SAFE_INTEGER;
      const turn =
        namesakes.length > 1
          ? this.paths.findIndex((folder) => partsOf(`${folder}/${path}`).join('/') === parts.join('/'))
          : -1;
      if (turn >= 0) return Number.MAX_SAFE_INTEGER - 1 - turn;
      const shared = Math.min(parts.length, wanted.length);
      if (parts.slice(-shared).join('/') !== wanted.slice(-shared).join('/')) return -1;
      return parts.findIndex((part, index) => part !== home[index]);
    };
    const candidates = namesakes.filter((file) => nearness(file) >= 0);
    return candidates.sort((a, b) => nearness(b) - nearness(a))[0];
  }

  lex(file: SourceFile): Lexed {
    const lexed = this.lexed.get(file) ?? tokenize(file, true);
    this.lexed.set(file, lexed);
    return lexed;
  }
}
