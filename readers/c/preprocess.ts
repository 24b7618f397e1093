/** The preprocessor. It needs no parser, so it serves devicetree as well. */
import { CeuError } from '../../base/errors.js';
import { readConstant } from './constant.js';
import { Includes } from './includes.js';
import { INT64 } from './integers.js';
import { Macros } from './macros.js';
import { type Problem, placeOf, type SourceFile, type Span, spanOf } from './source.js';
import { spanOfTokens, spell, type Token, tokensOf } from './tokens.js';
import { integer } from './values.js';

const DEEPEST_INCLUDE = 64;
const MOST_TOKENS = 4_000_000;
const DIRECTIVE = /^(?:if|ifn?def|elif|elifn?def|else|endif|define|undef|include|pragma|error|warning|line)$/;

/** What `-D` gives: the values of macros, parameters and variables, as C. */
export type Defines = Readonly<Record<string, string>>;

export interface PreprocessOptions {
  readonly defines?: Defines | undefined;
  /** The values of constants whose headers are not among the files. */
  readonly names?: ((name: string) => number | undefined) | undefined;
  /** Macros that hold until the files define their own. */
  readonly prelude?: readonly string[] | undefined;
  /** Lets `#address-cells` and the like through. In C such a line is dropped. */
  readonly keepsOtherHashLines?: boolean | undefined;
}

/** A conditional that was decided by taking names as not defined. A header that was not given might define them. */
export interface Doubt {
  readonly at: Span;
  readonly names: readonly string[];
  /** Of its `#endif`. */
  readonly endLine: number;
}

export const describeDoubt = ({ at, names }: Doubt): string =>
  `${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} not defined in what was given, and "${at.text.slice(0, 80)}" is decided so. -D ${names[0]}=VALUE gives it a value.`;

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** As they stand at the end. */
  readonly macros: Macros;
  readonly doubts: readonly Doubt[];
  readonly problems: readonly Problem[];
}

interface Conditional {
  active: boolean;
  /** No later branch can be taken. */
  settled: boolean;
  readonly doubts: Omit<Doubt, 'endLine'>[];
}

class Preprocessor implements Preprocessed {
  readonly tokens: Token[] = [];
  readonly macros = new Macros();
  readonly doubts: Doubt[] = [];
  readonly problems: Problem[] = [];
  private readonly once = new Set<SourceFile>();
  private readonly defines: ReadonlyMap<string, string>;
  private seen = 0;

  constructor(
    private readonly includes: Includes,
    private readonly options: PreprocessOptions,
  ) {
    this.defines = new Map(Object.entries(options.defines ?? {}));
    for (const macro of options.prelude ?? []) this.macros.define(tokensOf(macro, 'the built-in macros'));
  }

  read(file: SourceFile, depth: number): void {
    const { tokens, openComment } = this.includes.lex(file);
    this.seen += tokens.length + 1;
    if (this.seen > MOST_TOKENS)
      throw new CeuError(`${file.name}: with its includes, the C has more than ${MOST_TOKENS} tokens`);
    const open: Conditional[] = [];
    let code: Token[] = [];
    for (let start = 0, end = 1; start < tokens.length; start = end++) {
      while (end < tokens.length && !tokens[end]?.startsLine) end++;
      const [first, word] = [tokens[start], end > start + 1 ? tokens[start + 1] : undefined];
      const isDirective =
        first?.text === '#' &&
        DIRECTIVE.test(word?.text ?? '') &&
        !(word?.spaced && isProse(tokens, start, end));
      if (isDirective) {
        this.macros.expand(code, this.tokens);
        code = [];
        this.obey(tokens.slice(start, end), open, depth, tokens[end + 2]);
      } else if (open.at(-1)?.active !== false && (first?.text !== '#' || this.options.keepsOtherHashLines)) {
        for (let index = start; index < end; index++) code.push(tokens[index] as Token);
      }
    }
    this.macros.expand(code, this.tokens);
    for (const conditional of open) this.close(conditional, Number.POSITIVE_INFINITY);
    if (openComment)
      this.problems.push({ at: spanOf(openComment), why: 'its comment is never closed, and hides the rest' });
  }

  /** `following` is the name in the next line, should that be a directive too. */
  private obey(
    line: readonly Token[],
    open: Conditional[],
    depth: number,
    following: Token | undefined,
  ): void {
    const [word, rest] = [line[1]?.text ?? '', line.slice(2)];
    const innermost = open.at(-1);
    const active = innermost?.active ?? true;
    const name = rest[0]?.text ?? '';
    if (word.startsWith('if')) open.push({ active: false, settled: !active, doubts: [] });
    const conditional = open.at(-1);
    if (word === 'endif') {
      if (innermost) this.close(innermost, spanOfTokens(line, 0, 1).line);
      open.pop();
    } else if (/^(?:if|el)/.test(word)) {
      if (!conditional) return;
      // An include guard, or a default: either way the file has its own answer.
      const doubts = word === 'ifndef' && following?.text === name ? [] : conditional.doubts;
      conditional.active = !conditional.settled && (word === 'else' || this.holds(line, doubts));
      conditional.settled ||= conditional.active;
    } else if (!active) return;
    else if (word === 'define') {
      const given = this.defines.get(name);
      this.macros.define(given === undefined ? rest : [rest[0] as Token, ...tokensOf(` ${given}`)]);
    } else if (word === 'undef') this.macros.undefine(name);
    else if (word === 'pragma' && name === 'once') this.once.add((line[0] as Token).spelt.file);
    else if (word === 'include') this.include(line, depth);
  }

  private close({ doubts }: Conditional, endLine: number): void {
    for (const doubt of doubts) this.doubts.push({ ...doubt, endLine });
  }

  private include(line: readonly Token[], depth: number): void {
    const rest = line.slice(2);
    const path = spell(rest[0]?.kind === 'name' ? this.macros.expand(rest) : rest).slice(1, -1);
    const file = this.includes.find(path, (line[0] as Token).spelt.file);
    if (!file || this.once.has(file)) return;
    if (depth >= DEEPEST_INCLUDE)
      throw new CeuError(
        `${placeOf(spanOfTokens(line, 0, 1))}: includes are nested more than ${DEEPEST_INCLUDE} deep`,
      );
    this.read(file, depth + 1);
  }

  private holds(line: readonly Token[], doubts: Conditional['doubts']): boolean {
    const word = line[1]?.text ?? '';
    const missing = new Set<string>();
    const lookUp = (name: string): number | undefined => {
      const value = name === 'true' ? 1 : name === 'false' ? 0 : this.options.names?.(name);
      // Names with two underscores are the compiler's own.
      if (value === undefined && !name.startsWith('__')) missing.add(name);
      return value;
    };
    const isDefined = (name = ''): boolean =>
      this.macros.has(name) || this.defines.has(name) || lookUp(name) !== undefined;
    const at = spanOfTokens(line, 0, line.length);
    let holds: boolean;
    if (word.endsWith('def')) holds = isDefined(line[2]?.text) !== word.endsWith('ndef');
    else {
      const tokens = this.withGiven(this.macros.expand(withDefinedAnswered(line.slice(2), isDefined)));
      const { value, end } = readConstant(
        withDefinedAnswered(tokens, isDefined),
        (name) => integer(lookUp(name) ?? 0, INT64),
        INT64,
      );
      if (value.kind === 'unknown')
        this.problems.push({ at, why: `its condition is taken as false, as ${value.why}` });
      holds = value.kind === 'integer' && value.value !== 0n && end > 0;
    }
    if (missing.size > 0) doubts.push({ at, names: [...missing] });
    return holds;
  }

  /** A name from `-D` may be a parameter's or a variable's, so it is a macro only where it cannot be those. */
  private withGiven(tokens: readonly Token[]): Token[] {
    return tokens.flatMap((token) => {
      const given = this.defines.get(token.text);
      return given === undefined ? token : this.macros.expand(tokensOf(given));
    });
  }
}

/** `# if it fails, try again` and `# define the window` are comments of a dump. */
const isProse = (tokens: readonly Token[], start: number, end: number): boolean =>
  end - start > 3 &&
  tokens[start + 1]?.text !== 'define' &&
  tokens[start + 2]?.text !== 'defined' &&
  tokens.slice(start + 2, start + 4).every(({ kind }) => kind === 'name');

function withDefinedAnswered(tokens: readonly Token[], isDefined: (name?: string) => boolean): Token[] {
  const answered: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (token.text !== 'defined') {
      answered.push(token);
      continue;
    }
    const bracketed = tokens[index + 1]?.text === '(';
    answered.push({
      ...token,
      kind: 'number',
      text: isDefined(tokens[index + (bracketed ? 2 : 1)]?.text) ? '1' : '0',
    });
    index += bracketed ? 3 : 1;
  }
  return answered;
}

/** `others` are the files that `#include` may name. */
export function preprocess(
  file: SourceFile,
  others: readonly SourceFile[] | Includes = [],
  options: PreprocessOptions = {},
): Preprocessed {
  const preprocessor = new Preprocessor(others instanceof Includes ? others : new Includes(others), options);
  preprocessor.read(file, 0);
  return preprocessor;
}
