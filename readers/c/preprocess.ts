/** The preprocessor. It needs no parser, so it serves devicetree as well. */
import { CeuError } from '../../base/errors.js';
import { readConstant } from './constant.js';
import { Includes } from './includes.js';
import { INT64 } from './integers.js';
import { type Journal, Macros } from './macros.js';
import { type CodeSpan, type Problem, placeOf, type SourceFile, spanOf } from './source.js';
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
  readonly at: CodeSpan;
  readonly names: readonly string[];
  /** Of its `#endif`. */
  readonly endLine: number;
}

export const describeDoubt = ({ at, names }: Doubt): string =>
  `${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} not defined in what was given, and "${at.text.slice(0, 80)}" is decided so. -D ${names[0]}=VALUE gives it a value.`;

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** The same, cut between statements. A header that comes out the same for two files is the same array in both. */
  readonly parts: readonly (readonly Token[])[];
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

/** What has come of a file from one `#include` to the next. */
interface FileStretch {
  readonly journal: Journal;
  readonly tokens: Token[];
  readonly doubts: Doubt[];
  readonly problems: Problem[];
  /** The token after it, and the conditionals that are open there. */
  end: number;
  open: readonly Conditional[];
  included: SourceFile | undefined;
  isOnce: boolean;
}

/** The ways in which each stretch of a header has come out, so that a thousand files read it as one does. */
const known = new WeakMap<Includes, Map<string, FileStretch[]>>();
const MOST_VARIANTS = 8;

const copied = (open: readonly Conditional[]): Conditional[] =>
  open.map((one) => ({ ...one, doubts: [...one.doubts] }));

const balances = new WeakMap<readonly Token[], number>();

function balanceOf(tokens: readonly Token[]): number {
  const balance =
    balances.get(tokens) ??
    tokens.reduce((sum, { text }) => sum + Number(text === '{') - Number(text === '}'), 0);
  balances.set(tokens, balance);
  return balance;
}

class Preprocessor implements Preprocessed {
  readonly macros = new Macros();
  private readonly stretches: FileStretch[] = [];
  private readonly once = new Set<SourceFile>();
  private readonly defines: ReadonlyMap<string, string>;
  private readonly known: Map<string, FileStretch[]>;
  private seen = 0;

  constructor(
    private readonly includes: Includes,
    private readonly options: PreprocessOptions,
  ) {
    this.defines = new Map(Object.entries(options.defines ?? {}));
    this.known = known.get(includes) ?? new Map();
    known.set(includes, this.known);
    this.take('the prelude', () => {
      for (const macro of options.prelude ?? []) this.macros.define(tokensOf(macro, 'the built-in macros'));
    });
  }

  get tokens(): Token[] {
    return this.stretches.flatMap(({ tokens }) => tokens);
  }

  get parts(): (readonly Token[])[] {
    const parts: (readonly Token[])[] = [];
    let [pending, balance]: [Token[][], number] = [[], 0];
    for (const { tokens } of this.stretches.filter((stretch) => stretch.tokens.length > 0)) {
      pending.push(tokens);
      balance += balanceOf(tokens);
      if (balance > 0 || !/^[;}]$/.test(tokens.at(-1)?.text ?? '')) continue;
      parts.push(pending.length === 1 ? tokens : pending.flat());
      [pending, balance] = [[], 0];
    }
    return pending.length > 0 ? [...parts, pending.flat()] : parts;
  }

  get doubts(): Doubt[] {
    return this.stretches.flatMap(({ doubts }) => doubts);
  }

  get problems(): Problem[] {
    return this.stretches.flatMap(({ problems }) => problems);
  }

  read(file: SourceFile, depth: number): void {
    const { length } = this.includes.lex(file).tokens;
    let [start, open]: [number, readonly Conditional[]] = [0, []];
    do {
      const states = open.map(({ active, settled }) => `${+active}${+settled}`).join();
      const key = depth > 0 ? `${file.name} ${start} ${states}` : undefined;
      const stretch = this.take(key, (fresh) => this.readStretch(file, start, copied(open), fresh));
      [start, open] = [stretch.end, stretch.open];
      this.seen += stretch.tokens.length + 1;
      if (this.seen > MOST_TOKENS)
        throw new CeuError(`${file.name}: with its includes, the C has more than ${MOST_TOKENS} tokens`);
      if (stretch.isOnce) this.once.add(file);
      if (!stretch.included || this.once.has(stretch.included)) continue;
      if (depth >= DEEPEST_INCLUDE) {
        const at = spanOfTokens(this.includes.lex(file).tokens, start - 1, start);
        throw new CeuError(`${placeOf(at)}: includes are nested more than ${DEEPEST_INCLUDE} deep`);
      }
      this.read(stretch.included, depth + 1);
    } while (start < length);
  }

  /** A stretch that is known and fits the macros as they stand, or else a new one. */
  private take(key: string | undefined, fill: (stretch: FileStretch) => void): FileStretch {
    const variants = (key !== undefined && this.known.get(key)) || [];
    let stretch = variants.find(({ journal }) => this.macros.replay(journal));
    if (stretch) this.stretches.push(stretch);
    else {
      const journal = this.macros.record();
      stretch = {
        journal,
        tokens: [],
        doubts: [],
        problems: [],
        end: 0,
        open: [],
        included: undefined,
        isOnce: false,
      };
      this.stretches.push(stretch);
      fill(stretch);
      if (key !== undefined && variants.length < MOST_VARIANTS) this.known.set(key, [...variants, stretch]);
    }
    return stretch;
  }

  private get stretch(): FileStretch {
    return this.stretches.at(-1) as FileStretch;
  }

  private readStretch(file: SourceFile, from: number, open: Conditional[], stretch: FileStretch): void {
    const { tokens, openComment } = this.includes.lex(file);
    const code: Token[] = [];
    let start = from;
    for (let end = start + 1; start < tokens.length && !stretch.included; start = end++) {
      while (end < tokens.length && !tokens[end]?.startsLine) end++;
      const [first, word] = [tokens[start], end > start + 1 ? tokens[start + 1] : undefined];
      const isDirective =
        first?.text === '#' &&
        DIRECTIVE.test(word?.text ?? '') &&
        !(word?.spaced && isProse(tokens, start, end));
      if (isDirective) {
        // A conditional changes no macro, and may stand among the arguments of one.
        if (!/^(?:if|el|endif)/.test(word?.text ?? '')) this.macros.expand(code.splice(0), stretch.tokens);
        this.obey(tokens.slice(start, end), open, tokens[end + 2]);
      } else if (open.at(-1)?.active !== false && (first?.text !== '#' || this.options.keepsOtherHashLines)) {
        for (let index = start; index < end; index++) code.push(tokens[index] as Token);
      }
    }
    this.macros.expand(code, stretch.tokens);
    [stretch.end, stretch.open] = [start, open];
    if (start < tokens.length) return;
    for (const conditional of open) this.close(conditional, Number.POSITIVE_INFINITY);
    if (openComment)
      stretch.problems.push({
        at: spanOf(openComment),
        why: 'its comment is never closed, and hides the rest',
      });
  }

  /** `following` is the name in the next line, should that be a directive too. */
  private obey(line: readonly Token[], open: Conditional[], following: Token | undefined): void {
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
    else if (word === 'pragma' && name === 'once') this.stretch.isOnce = true;
    else if (word === 'include') this.stretch.included = this.includedBy(line);
  }

  private close({ doubts }: Conditional, endLine: number): void {
    for (const doubt of doubts) this.stretch.doubts.push({ ...doubt, endLine });
  }

  private includedBy(line: readonly Token[]): SourceFile | undefined {
    const rest = line.slice(2);
    const path = spell(rest[0]?.kind === 'name' ? this.macros.expand(rest) : rest).slice(1, -1);
    return this.includes.find(path, (line[0] as Token).spelt.file);
  }

  private holds(line: readonly Token[], doubts: Conditional['doubts']): boolean {
    const word = line[1]?.text ?? '';
    const missing = new Set<string>();
    const lookUp = (name: string): number | undefined => {
      const value = /^(?:true|false)$/.test(name) ? Number(name === 'true') : this.options.names?.(name);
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
        this.stretch.problems.push({ at, why: `its condition is taken as false, as ${value.why}` });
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
  preprocessor.macros.close();
  return preprocessor;
}
