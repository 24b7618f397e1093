/** Cuts tokens into statements and parses each alone, so that what is not C costs no more than its own line. */
import { element } from '../../base/errors.js';
import type { Context } from './parser.js';
import { type Code, KEYWORDS, Syntax } from './syntax.js';
import { closerOf, type Token } from './tokens.js';

/** A statement is looked for in no more than these last lines before its semicolon. */
const MOST_LINES = 24;
const MOST_DECORATIONS = 4;

/** Whether the brace at `index` opens statements, and not members or an initialiser. */
function opensBlock(tokens: readonly Token[], from: number, index: number): boolean {
  if (index === from || /^(?:else|do|:)$/.test(tokens[index - 1]?.text ?? '')) return true;
  if (/^(?:const|override)$/.test(tokens[index - 1]?.text ?? '')) return true;
  if (tokens[index - 1]?.text !== ')') return false;
  let open = index - 1;
  for (let depth = 0; open > from; open--) {
    depth += Number(tokens[open]?.text === ')') - Number(tokens[open]?.text === '(');
    if (depth === 0) break;
  }
  const before = open > from ? tokens[open - 1] : undefined;
  return before?.kind === 'name' && !/^(?:return|__attribute__)$/.test(before.text);
}

function endOfStatement(tokens: readonly Token[], from: number, to: number): number {
  let loops = 0;
  for (let index = from; index < to; index++) {
    const { text } = element(tokens, index);
    if (text === '}') return Math.max(index, from + 1);
    if (text === 'do') loops++;
    if (text === 'for' && tokens[index + 1]?.text === '(') index = closerOf(tokens, index + 1, to);
    const ends = text === ';' || (text === '{' && opensBlock(tokens, from, index));
    if (text === '{') index = closerOf(tokens, index, to);
    const next = tokens[index + 1]?.text;
    if (ends && next !== 'else' && !(next === 'while' && loops-- > 0)) return Math.min(index + 1, to);
  }
  return to;
}

/** `case 1:`, `default:` and `out:` are items of their own, which makes a jump a matter of finding one. */
function labelAt(code: Code, from: number, to: number): Syntax | undefined {
  const { tokens } = code;
  const { kind, text } = element(tokens, from);
  if (kind === 'name' && tokens[from + 1]?.text === ':') return new Syntax(code, 'label', from, from + 2);
  if (text !== 'case') return undefined;
  for (let [index, questions] = [from + 1, 0]; index < to && tokens[index]?.text !== ';'; index++) {
    if (tokens[index]?.text === '?') questions++;
    if (tokens[index]?.text === ':' && questions-- === 0)
      return new Syntax(code, 'case', from, index + 1, [code.expression(from + 1, index)]);
  }
  return undefined;
}

/** A declaration may hold macros of headers that were not given, for sections and alignment. */
function parseDecorated(code: Code, from: number, to: number, context: Context): Syntax | undefined {
  const plain = code.parse(from, to, context);
  if (plain) return plain;
  const { tokens } = code;
  const suspects: number[] = [];
  for (let index = from; index < to && !/^[={]$/.test(tokens[index]?.text ?? ''); index++) {
    const { text } = element(tokens, index);
    if (text === '[') index = closerOf(tokens, index, to);
    if (!/^(?:__\w+|[A-Z][A-Z\d_]{2,}|rt_\w+(?<!_t)|constexpr|override)$/.test(text) || code.isTypeName(text))
      continue;
    suspects.push(index);
    if (tokens[index + 1]?.text === '(') index = closerOf(tokens, index + 1, to);
  }
  if (suspects.length > MOST_DECORATIONS) return undefined;
  for (const omitted of [
    ...suspects.toReversed().map((index) => [index]),
    ...(suspects.length > 1 ? [suspects] : []),
  ]) {
    const syntax = code.parse(from, to, context, omitted);
    if (syntax && /declaration|definition/.test(syntax.type)) return syntax;
  }
  return undefined;
}

/** Each line that has to go before the rest parses is an `unreadable` item. A block in it is its child. */
function* recover(code: Code, from: number, to: number, context: Context): Generator<Syntax> {
  const { tokens } = code;
  const starts = [from];
  for (let index = from; index < to; index++) {
    if (index > from && tokens[index]?.startsLine && tokens[index]?.text !== '{') starts.push(index);
    if (tokens[index]?.text === '{') index = closerOf(tokens, index, to);
  }
  for (const [line, start] of starts.entries()) {
    const rest = line > 0 && starts.length - line <= MOST_LINES && parseDecorated(code, start, to, context);
    if (rest) return yield rest;
    const end = starts[line + 1] ?? to;
    const blocks: Syntax[] = [];
    for (let index = start; index < end; index++) {
      if (tokens[index]?.text !== '{') continue;
      const [open, close] = [index, closerOf(tokens, index, end)];
      if (tokens.slice(open, close).some(({ text }) => text === ';'))
        blocks.push(new Syntax(code, 'compound_statement', open, Math.min(close + 1, end)));
      index = close;
    }
    yield new Syntax(code, 'unreadable', start, end, blocks);
  }
}

/** Where the members begin, if a class of C++ is defined here. They are read as if it were not around them. */
function membersOfClass({ tokens, names }: Code, from: number, to: number): number | undefined {
  const [keyword, name, next] = [tokens[from], tokens[from + 1], tokens[from + 2]];
  if (keyword?.text !== 'class' || name?.kind !== 'name' || !/^(?:[:{]|final)$/.test(next?.text ?? ''))
    return undefined;
  names.classes.add(name.text);
  let open = from + 2;
  while (open < to && tokens[open]?.text !== '{') open++;
  return open + 1;
}

/** A generator, since a `typedef` must be known before the next statement is parsed. */
export function* statementsIn(
  code: Code,
  from: number,
  to: number,
  context: Context = 'statement',
): Generator<Syntax> {
  const { tokens } = code;
  for (let start = from; start < to; ) {
    const { text } = element(tokens, start);
    const label = context === 'statement' ? labelAt(code, start, to) : undefined;
    const members = membersOfClass(code, start, to);
    if (members) start = members;
    else if (label) {
      if (!/^(?:public|private|protected)$/.test(text)) yield label;
      start = label.to;
    } else if (text === 'extern' && tokens[start + 1]?.kind === 'string')
      start += tokens[start + 2]?.text === '{' ? 3 : 2;
    else if (text === 'namespace' && tokens[start + 2]?.text === '{') start += 3;
    else if (text === ';' || text === '}') start++;
    else {
      const end = endOfStatement(tokens, start, to);
      const isAssembly = /^_{0,2}asm_{0,2}$/i.test(text) && !KEYWORDS.has(text);
      const syntax = isAssembly ? undefined : parseDecorated(code, start, end, context);
      if (syntax) yield syntax;
      else if (!isAssembly) yield* recover(code, start, end, context);
      start = end;
    }
  }
}

const blocks = new WeakMap<Syntax, readonly Syntax[]>();

/** The statements of a `compound_statement`. */
export function statementsOf(block: Syntax): readonly Syntax[] {
  let statements = blocks.get(block);
  if (!statements) {
    const { code } = block;
    const parsed: Syntax[] = [];
    for (const statement of statementsIn(code, ...block.inside)) {
      noteNames(statement);
      parsed.push(statement);
    }
    statements = parsed;
    blocks.set(block, statements);
  }
  return statements;
}

/** The name at the heart of a declarator. */
export function nameIn(declarator: Syntax | undefined): Syntax | undefined {
  let inner = declarator;
  while (inner && inner.children.length > 0)
    inner = inner.find('declarator') ?? (inner.type.includes('parenthesized') ? inner.parts[0] : undefined);
  return inner;
}

/** Tells the parser which of the names that a statement declares are types. */
export function noteNames(statement: Syntax): void {
  const { types, others } = statement.code.names;
  for (const declarator of statement.all('declarator')) {
    const name = nameIn(declarator)?.text;
    if (name) (statement.type === 'type_definition' ? types : others).add(name);
  }
}
