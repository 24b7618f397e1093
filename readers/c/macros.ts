/** Macros, expanded by tokens as the C standard has it. */
import { CeuError } from '../../base/errors.js';
import { placeOf, spanOf, type TextRange } from './source.js';
import { spell, type Token, tokensOf } from './tokens.js';

const MOST_TOKENS = 1_000_000;
const DEEPEST = 200;

interface Macro {
  /** Undefined if it is not used like a function. */
  readonly parameters: readonly string[] | undefined;
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** A name that maps to nothing is not defined. */
type MacroTable = Map<string, Macro | undefined>;

/** What a stretch of a file asked of the macros that came before it, and what it did to them. */
export interface Journal {
  readonly read: MacroTable;
  readonly written: MacroTable;
}

export class Macros {
  /** All of them at once, for as long as the file is being read. */
  private table: MacroTable | undefined = new Map();
  /** What each stretch has defined. Those of headers are shared with other files. */
  private readonly layers: MacroTable[] = [];
  private journal: Journal = { read: new Map(), written: new Map() };
  private made = 0;

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** Begins a stretch. */
  record(): Journal {
    this.journal = { read: new Map(), written: new Map() };
    this.layers.push(this.journal.written);
    return this.journal;
  }

  /** Does what a stretch did elsewhere, if it would come out the same here. */
  replay({ read, written }: Journal): boolean {
    for (const [name, macro] of read) if (this.table?.get(name) !== macro) return false;
    for (const [name, macro] of written) this.table?.set(name, macro);
    this.layers.push(written);
    return true;
  }

  /** The file has been read, so that lookups are rare from now on. */
  close(): void {
    this.table = undefined;
    this.journal = { read: new Map(), written: new Map() };
  }

  private get(name: string): Macro | undefined {
    const { table, journal, layers } = this;
    if (!table) return layers.findLast((layer) => layer.has(name))?.get(name);
    const macro = table.get(name);
    if (!journal.written.has(name)) journal.read.set(name, macro);
    return macro;
  }

  private set(name: string, macro: Macro | undefined): void {
    this.table?.set(name, macro);
    this.journal.written.set(name, macro);
  }

  /** Takes what follows `#define`. */
  define([name, ...rest]: readonly Token[]): void {
    if (name?.kind !== 'name') return;
    if (rest[0]?.text !== '(' || rest[0].spaced) {
      this.set(name.text, { parameters: undefined, variadic: false, body: rest });
      return;
    }
    const close = rest.findIndex(({ text }) => text === ')');
    const list = rest.slice(1, Math.max(close, 1));
    const parameters = list.filter(({ kind }) => kind === 'name').map(({ text }) => text);
    const variadic = list.at(-1)?.text === '...';
    if (variadic && list.at(-2)?.kind !== 'name') parameters.push('__VA_ARGS__');
    this.set(name.text, { parameters, variadic, body: rest.slice(close + 1) });
  }

  undefine(name: string): void {
    this.set(name, undefined);
  }

  expand(tokens: readonly Token[], output: Token[] = [], depth = 0): Token[] {
    const input = tokens.toReversed();
    for (let token = input.pop(); token; token = input.pop()) {
      const macro = token.kind !== 'name' || token.hidden?.has(token.text) ? undefined : this.get(token.text);
      const call = macro?.parameters ? takeArguments(input, macro) : undefined;
      if (!macro || (macro.parameters && !call)) {
        output.push(token);
        continue;
      }
      const replacement = this.replace(token, macro, call, depth);
      this.made += replacement.length + 1;
      if (this.made > MOST_TOKENS) throw refusal(token, `macros expand to more than ${MOST_TOKENS} tokens`);
      for (const made of replacement.reverse()) input.push(made);
    }
    return output;
  }

  private replace(name: Token, macro: Macro, call: Call | undefined, depth: number): Token[] {
    if (depth > DEEPEST || (name.hidden?.size ?? 0) > DEEPEST)
      throw refusal(name, `macros are nested more than ${DEEPEST} deep`);
    const close = call?.close ?? name;
    const written = stretched(name.written, close.written);
    const outer = name.outer ?? written;
    const inherited = [...(name.hidden ?? [])].filter((other) => close.hidden?.has(other));
    const hidden = new Set([...inherited, name.text]);
    const argument = (token: Token | undefined): readonly Token[] | undefined => {
      const index = macro.parameters?.indexOf(token?.text ?? '') ?? -1;
      return index < 0 ? undefined : (call?.args[index] ?? []);
    };
    const fresh = (text: string, like: Token): Token[] =>
      tokensOf(text).map((token) => ({ ...token, spelt: written, written, spaced: like.spaced }));

    const { body } = macro;
    const result: Token[] = [];
    /** The left side of a `##` that follows is an empty argument. */
    let wasEmpty = false;
    for (let index = 0; index < body.length; index++) {
      const pastes = body[index]?.text === '##' && index + 1 < body.length;
      const token = body[pastes ? ++index : index] as Token;
      const quoted = token.text === '#' ? argument(body[index + 1]) : undefined;
      const given = argument(token);
      let piece: readonly Token[] = given ?? [{ ...token, written }];
      if (quoted) piece = fresh(JSON.stringify(spell(quoted)), body[index++] as Token);
      else if (given && !pastes && body[index + 1]?.text !== '##') piece = this.expand(given, [], depth + 1);

      const left: Token | undefined = pastes && !wasEmpty ? result.at(-1) : undefined;
      wasEmpty = piece.length === 0 && !left;
      if (left?.text === ',' && given) {
        // GNU C: the comma before an empty list of arguments goes.
        if (piece.length === 0) result.pop();
      } else if (left && piece[0]) {
        result.pop();
        piece = [...fresh(left.text + piece[0].text, left), ...piece.slice(1)];
      }
      for (const made of piece) result.push(made);
      if (result.length > MOST_TOKENS)
        throw refusal(name, `macros expand to more than ${MOST_TOKENS} tokens`);
    }
    return result.map((token, index) => ({
      ...token,
      outer,
      hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden,
      startsLine: index === 0 && name.startsLine,
      spaced: index === 0 ? name.spaced : token.spaced,
    }));
  }
}

const refusal = ({ outer, written }: Token, why: string): CeuError =>
  new CeuError(`${placeOf(spanOf(outer ?? written))}: ${why}`);

const stretched = (name: TextRange, close: TextRange): TextRange =>
  name.file === close.file && close.end > name.end ? { ...name, end: close.end } : name;

interface Call {
  readonly args: readonly Token[][];
  readonly close: Token;
}

/** Takes a bracketed list off the reversed input, if one is next and it fits the macro. */
function takeArguments(input: Token[], { parameters = [], variadic }: Macro): Call | undefined {
  if (input.at(-1)?.text !== '(') return undefined;
  const args: Token[][] = [[]];
  for (let [index, depth] = [input.length - 2, 0]; index >= 0; index--) {
    const token = input[index] as Token;
    if (token.text === ')' && depth === 0) {
      const count = parameters.length === 0 && args[0]?.length === 0 ? args.length - 1 : args.length;
      if (count !== parameters.length && !(variadic && count === parameters.length - 1)) return undefined;
      input.length = index;
      return { args, close: token };
    }
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth === 0 && !(variadic && args.length === parameters.length)) args.push([]);
    else args.at(-1)?.push(token);
  }
  throw refusal(input.at(-1) as Token, 'the arguments of a macro are never closed');
}
