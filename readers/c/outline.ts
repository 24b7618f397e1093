/**
 * What each file defines and what that refers to, from one quick look at its text. It is not preprocessed, so it errs on
 * the side of too much. It only says which files are worth compiling, and which calls are worth much time.
 */
import type { SourceFile } from './source.js';
import { DECORATION, KEYWORDS } from './syntax.js';

/** A definition outside any function, a macro, or the use of a macro there. */
export interface Item {
  readonly file: SourceFile;
  readonly kind: 'function' | 'data' | 'macro';
  readonly names: readonly string[];
  readonly mentions: ReadonlySet<string>;
  readonly calls: ReadonlySet<string>;
  /** For `a.b[i] = 1`, that is `a`. */
  readonly assigns: ReadonlySet<string>;
}

const LEXEME =
  /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\n]|\\.){0,20000}"|'(?:[^'\\\n]|\\.){1,4}'|\d[\w.]*(?:,[\s-]*\d[\w.]*){0,2000}|#[ \t]*(\w+)((?:[^\r\n\\]+|\\\s*\n|\\)*)|([A-Za-z_]\w*|->|[=!<>]=|\+\+|--|[{}()[\];=.*,:])/g;
const WORD = /(?<!\w)[A-Za-z_]\w*/g;
const LONGEST_HEAD = 4000;
const MARKS: ReadonlySet<string> = new Set('-> == != <= >= ++ -- { } ( ) [ ] ; = . * , :'.split(' '));
const NONE: ReadonlySet<string> = new Set();

const isWord = (lexeme = ''): boolean => /^\w/.test(lexeme) && !KEYWORDS.has(lexeme);

/** The names that a statement may define, from what stands outside its braces. */
function namesIn(head: readonly string[], hasBody: boolean): string[] {
  const isDeclaration = head.includes('extern') || head.includes('typedef');
  if (isDeclaration && !hasBody) return [];
  // A macro may define whatever it is given.
  if (head[1] === '(' && isWord(head[0])) return head.filter(isWord);
  const names: string[] = [];
  let [depth, isValue] = [0, false];
  for (const [index, lexeme] of head.entries()) {
    depth += Number(lexeme === '(' || lexeme === '[') - Number(lexeme === ')' || lexeme === ']');
    if (depth === 0 && (lexeme === '=' || lexeme === ',')) isValue = lexeme === '=';
    const isOutermost = depth === 0 || (head[index - 1] === '*' && head[index - 2] === '(');
    const [next = '', afterNext] = [head[index + 1], head[index + 2]];
    const isType = next === '*' || /_t$/.test(lexeme) || (isWord(next) && !/^(?:__|[A-Z_\d]+$)/.test(next));
    const isPrototype = next === '(' && afterNext !== '*' && !hasBody;
    if (isWord(lexeme) && isOutermost && !isValue && !isType && !isPrototype && !DECORATION.test(lexeme))
      names.push(lexeme);
  }
  return names;
}

class Scanner {
  readonly items: Item[] = [];
  private head: string[] = [];
  private mentions = new Set<string>();
  private calls = new Set<string>();
  private assigns = new Set<string>();
  private depth = 0;
  private hasBody = false;
  /** The depth at each open `#if`, since both of its branches may open a brace. */
  private readonly conditionals: number[] = [];
  private previous = '';
  /** The name that the present chain of members and indexes began with. */
  private owner = '';
  private indexes = 0;

  constructor(private readonly file: SourceFile) {
    for (const [, directive, rest = '', lexeme] of file.text.matchAll(LEXEME)) {
      if (directive) this.obey(directive, rest);
      else if (lexeme) this.take(lexeme);
    }
    this.finish();
  }

  private obey(directive: string, rest: string): void {
    if (directive.startsWith('if')) this.conditionals.push(this.depth);
    else if (directive.startsWith('el')) this.depth = this.conditionals.at(-1) ?? this.depth;
    else if (directive === 'endif') this.conditionals.pop();
    else if (directive === 'define') {
      const [name = '', ...words] = rest.replace(/\/[/*].*/g, '').match(WORD) ?? [];
      const mentions = new Set(words);
      if (words.length > 0)
        this.items.push({
          file: this.file,
          kind: 'macro',
          names: [name],
          mentions,
          calls: mentions,
          assigns: NONE,
        });
    }
  }

  private take(lexeme: string): void {
    const { previous } = this;
    this.previous = lexeme;
    if (!MARKS.has(lexeme)) {
      this.mentions.add(lexeme);
      if (previous !== '.' && previous !== '->' && this.indexes === 0) this.owner = lexeme;
      if (previous === '++' || previous === '--') this.assigns.add(lexeme);
    } else if (lexeme === '(') this.calls.add(previous);
    else if (lexeme === '[' || lexeme === ']')
      this.indexes = Math.max(0, this.indexes + (lexeme === '[' ? 1 : -1));
    else if (lexeme === '=' || lexeme === '++' || lexeme === '--') this.assigns.add(this.owner);

    if (lexeme === '{') this.open(previous);
    else if (lexeme === '}') this.close();
    else if (this.depth === 0 && lexeme === ';') this.finish();
    else if (this.depth === 0 && this.head.length < LONGEST_HEAD) this.head.push(lexeme);
  }

  /** What is inside `extern "C"`, a namespace or a class counts as outside any function. */
  private open(previous: string): void {
    const isTransparent = (): boolean =>
      previous === 'extern' || this.head[0] === 'namespace' || this.head[0] === 'class';
    if (this.depth === 0 && isTransparent()) this.head = [];
    else [this.depth, this.hasBody] = [this.depth + 1, true];
  }

  private close(): void {
    this.depth = Math.max(0, this.depth - 1);
    if (this.depth === 0 && /^(?:\)|const)$/.test(this.head.at(-1) ?? '') && !this.head.includes('='))
      this.finish();
  }

  private finish(): void {
    const { file, mentions, calls, assigns, head } = this;
    const names = namesIn(head, this.hasBody);
    for (const name of names) calls.delete(name);
    const isFunction = this.hasBody && !head.includes('=');
    if (names.length > 0)
      this.items.push({
        file,
        kind: isFunction ? 'function' : 'data',
        names,
        mentions,
        calls,
        assigns: isFunction ? assigns : NONE,
      });
    [this.head, this.mentions, this.calls, this.assigns] = [[], new Set(), new Set(), new Set()];
    this.hasBody = false;
  }
}

function addTo(index: Map<string, Item[]>, names: Iterable<string>, item: Item): void {
  for (const name of names) {
    const items = index.get(name);
    if (items) items.push(item);
    else index.set(name, [item]);
  }
}

export class SourceOutline {
  private readonly byName = new Map<string, Item[]>();
  private readonly byMention = new Map<string, Item[]>();

  constructor(files: readonly SourceFile[]) {
    for (const file of files)
      for (const item of new Scanner(file).items) {
        addTo(this.byName, item.names, item);
        addTo(this.byMention, item.mentions, item);
      }
  }

  /** Also through a macro that stands for the name. */
  filesDefining(name: string): SourceFile[] {
    const aliases = this.using(name).flatMap(({ kind, names, mentions }) =>
      kind === 'macro' && mentions.size === 1 ? names : [],
    );
    return [name, ...aliases]
      .flatMap((one) => this.byName.get(one) ?? [])
      .flatMap(({ kind, file }) => (kind === 'macro' ? [] : file));
  }

  using(name: string): readonly Item[] {
    return this.byMention.get(name) ?? [];
  }

  mentioned(pattern: Pick<RegExp, 'test'>): string[] {
    return [...this.byMention.keys()].filter((name) => pattern.test(name));
  }

  isFunction(name: string): boolean {
    return this.byName.get(name)?.some(({ kind }) => kind === 'function') ?? false;
  }

  isCalled(name: string): boolean {
    return this.using(name).some(({ calls }) => calls.has(name));
  }

  /** These names, and whatever refers to one of them, however indirectly. */
  leadingTo(names: Iterable<string>): Set<string> {
    const found = new Set(names);
    for (const name of found)
      for (const item of this.using(name)) for (const user of item.names) found.add(user);
    return found;
  }

  mentionsOf(name: string): string[] {
    return (this.byName.get(name) ?? []).flatMap(({ mentions }) => [...mentions]);
  }
}
