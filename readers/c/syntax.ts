/** Syntax trees over preprocessed tokens. What is between braces is parsed only when it is needed. */
import { element } from '../../base/errors.js';
import { integerTypeNamed } from './integers.js';
import type { Context, CParser, Shape } from './parser.js';
import type { CodeSpan } from './source.js';
import { closerOf, spanOfTokens, spell, type Token } from './tokens.js';

export const KEYWORDS: ReadonlySet<string> = new Set(
  `break case char const continue default do double else enum extern float for goto if inline int long register return
   short signed sizeof static struct switch typedef union unsigned void volatile while`.split(/\s+/),
);

/** Words that say where a thing is put or how it is called, and change no value. */
export const DECORATION =
  /^(?:__attribute(?:__)?|__declspec|_Pragma|_Alignas|alignas|restrict|_Noreturn|virtual|rt_weak|RT_WEAK|PROGMEM|[DI]RAM_ATTR|BSP_(?:ALIGN_VARIABLE|PLACE_IN_SECTION|DONT_REMOVE|WEAK_REFERENCE)|__(?:I|O|IO|IM|OM|IOM|iomem|force|init|user|weak|WEAK|packed|PACKED|aligned|ALIGNED|section|unused|maybe_unused|used|nocache|noinit|restrict|inline|inline__|INLINE|STATIC_INLINE|STATIC_FORCEINLINE|extension__))$/;
const LONGEST_STATEMENT = 4000;
/** No C has these, and the parser is slow to give up on prose. */
const NOT_C = /(?:^| )(?:a a a|[a0] 0|0 a|[^\x21-\x7e ]\S*|[#@`'"\\])(?: |$)/;

export class Syntax {
  /** The decorations that were taken out of a statement. */
  attributes: readonly string[] = [];
  private span: CodeSpan | undefined;
  private namedChildren: readonly Syntax[] | undefined;

  constructor(
    readonly code: Code,
    readonly type: string,
    readonly from: number,
    readonly to: number,
    readonly children: readonly Syntax[] = [],
    readonly field: string | null = null,
    readonly named = true,
  ) {}

  get token(): Token {
    return element(this.code.tokens, this.from);
  }

  get tokens(): readonly Token[] {
    return this.code.tokens.slice(this.from, this.to);
  }

  /** After preprocessing. */
  get text(): string {
    return this.to === this.from + 1 ? this.token.text : spell(this.tokens);
  }

  get at(): CodeSpan {
    this.span ??= spanOfTokens(this.code.tokens, this.from, this.to);
    return this.span;
  }

  /** Without the brackets, commas and keywords. */
  get parts(): readonly Syntax[] {
    this.namedChildren ??= this.children.filter(({ named }) => named);
    return this.namedChildren;
  }

  /** The stretch between its braces, of which the second may be missing from a fragment. */
  get inside(): [number, number] {
    const { tokens } = this.code;
    return [
      this.from + 1,
      tokens[this.to - 1]?.text === '}' && this.to > this.from + 1 ? this.to - 1 : this.to,
    ];
  }

  find(field: string): Syntax | undefined {
    for (const child of this.children) if (child.field === field) return child;
    return undefined;
  }

  /** A child that the grammar requires. */
  get(field: string): Syntax {
    return this.find(field) ?? this;
  }

  all(field: string): Syntax[] {
    return this.children.filter((child) => child.field === field);
  }
}

/** Works a thing out once for each piece of syntax. */
export function remembered<Result>(make: (syntax: Syntax) => Result): (syntax: Syntax) => Result {
  const known = new WeakMap<Syntax, Result>();
  return (syntax) => {
    if (!known.has(syntax)) known.set(syntax, make(syntax));
    return known.get(syntax) as Result;
  };
}

/** C cannot be parsed without knowing which names are types. */
export class Names {
  readonly types = new Set<string>();
  readonly others = new Set<string>();
  /** Those of C++, whose methods are read as plain functions. */
  readonly classes = new Set<string>();
}

/** A stretch of preprocessed tokens. */
export class Code {
  constructor(
    readonly tokens: readonly Token[],
    private readonly parser: CParser,
    readonly names: Names,
  ) {}

  isTypeName(name: string): boolean {
    if (this.names.types.has(name)) return true;
    return (
      !this.names.others.has(name) && (integerTypeNamed(name) !== undefined || /_(?:t|Type)$/.test(name))
    );
  }

  expression(from: number, to: number): Syntax {
    const token = to === from + 1 ? element(this.tokens, from) : undefined;
    if (token && token.kind !== 'mark') return new Syntax(this, 'identifier', from, to);
    return (
      (from < to && this.parse(from, to, 'expression')) ||
      new Syntax(this, 'unreadable', Math.min(from, to - 1), to)
    );
  }

  /** `omitted` are the indexes of names to be taken as decorations. */
  parse(from: number, to: number, context: Context, omitted: readonly number[] = []): Syntax | undefined {
    const { tokens } = this;
    const [words, starts, ends, attributes]: [string[], number[], number[], string[]] = [[], [], [], []];
    const add = (word: string, start: number, end: number): void => {
      words.push(word);
      starts.push(start);
      ends.push(Math.min(end, to));
    };
    for (let index = from; index < to && words.length <= LONGEST_STATEMENT; index++) {
      const [{ kind, text }, start] = [element(tokens, index), index];
      const next = index + 1 < to ? tokens[index + 1]?.text : undefined;
      if (text === '{') {
        index = closerOf(tokens, index, to);
        add('{}', start, index + 1);
      } else if (kind === 'name' && (DECORATION.test(text) || omitted.includes(index))) {
        if (next === '(') index = closerOf(tokens, index + 1, to);
        attributes.push(spell(tokens.slice(start, index + 1)));
      } else if (kind === 'name' && (next === '::' || (text === 'this' && next === '->'))) index++;
      else if (kind === 'string' && words.at(-1) === '""') ends[ends.length - 1] = index + 1;
      else add(this.wordFor(index), index, index + 1);
    }
    if (words.length > LONGEST_STATEMENT || NOT_C.test(words.join(' '))) return undefined;
    const bind = ({ type, from: first, to: last, children, field, named }: Shape): Syntax =>
      new Syntax(this, type, starts[first] ?? from, ends[last - 1] ?? to, children.map(bind), field, named);
    const shape = this.parser.parse(words, context);
    return shape && Object.assign(bind(shape), { attributes });
  }

  /** Names and numbers all look alike to the parser, but for a name alone in brackets: that is a cast or it is not. */
  private wordFor(index: number): string {
    const { tokens } = this;
    const { kind, text } = element(tokens, index);
    if (kind === 'mark' || KEYWORDS.has(text)) return text;
    if (kind !== 'name') return kind === 'string' ? '""' : '0';
    if (tokens[index - 1]?.text !== '(' || tokens[index + 1]?.text !== ')') return 'a';
    const callee = tokens[index - 2];
    if (callee?.kind === 'name' && !KEYWORDS.has(callee.text)) return 'a';
    if (this.isTypeName(text)) return 'int';
    return /^(?:[-+*&[.]|&&|->)$/.test(tokens[index + 2]?.text ?? '') ? '0' : 'a';
  }
}
