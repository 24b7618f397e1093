import type { Defines } from '../c/preprocess.js';
import { closerOf, spanOfTokens, splitAtCommas, type Token, tokenize } from '../c/tokens.js';
import { blank } from '../lines.js';
import type { SourceFile } from '../source-file.js';

import { ListReader, OPENS, type Stretch } from './lists.js';
import { type Addressing, badRow, type Sequence, sequenceOfOnly, type Table, type Tables } from './table.js';

/** Python is not run, so a call counts as a write by its name. */
const WRITES_REGISTER =
  /^(?!.*(?:lcd|tft|oled|spi|uart|gpio))(?=.*(?:reg|sccb|i2c|iic|cam|sensor|ov\d|^_*wr(?:ite)?_?[\dbw]*$)).*(?:write|(?:^|_)wr|(?:set|put)_?reg|reg_?set)/i;
const CHANGES_LIST = /^(?:append|extend|insert|remove|pop|update|reverse|sort)$/;

/** Python in C's tokens, at the same offsets. */
const asC = (python: string): string =>
  python.replace(
    /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|\/\/|\b(?:self|cls)\./g,
    (found) => {
      if (found === '//') return '/ ';
      return /^(?:"(?!"")|'(?!''))/.test(found)
        ? `"${found.slice(1, -1).replaceAll('"', ' ')}"`
        : blank(found);
    },
  );

/** What one function of a Python file does, or the file outside any. */
interface Routine {
  readonly name: string;
  readonly steps: Table[];
  /** One of the steps is in an `if`. */
  branches: boolean;
}

export function readPython(file: SourceFile, chip: Addressing | undefined, defines: Defines = {}): Tables {
  const source = { name: file.name, text: asC(file.text) };
  const { tokens } = tokenize(source);
  const reader = new ListReader(tokens, chip, defines);
  const tables = new Map<string, Table>();
  const module: Routine = { name: 'the top level', steps: [], branches: false };
  const routines = [module];
  const blocks: { indent: number; word: string; routine: Routine }[] = [];
  for (let from = 0, to = 0; from < tokens.length; from = to) {
    do to = OPENS.test(tokens[to]?.text ?? '') ? Math.min(closerOf(tokens, to) + 1, tokens.length) : to + 1;
    while (to < tokens.length && !tokens[to]?.startsLine);
    const [{ text: word, spelt }, second] = [tokens[from] as Token, tokens[from + 1]?.text ?? ''];
    const indent = spelt.start - source.text.lastIndexOf('\n', spelt.start);
    while ((blocks.at(-1)?.indent ?? -1) >= indent) blocks.pop();
    const routine =
      word === 'def' ? { name: second, steps: [], branches: false } : (blocks.at(-1)?.routine ?? module);
    if (word === 'def') routines.push(routine);
    blocks.push({ indent, word, routine });

    const value = reader.unwrapped([from + 2, to]);
    const items = second === '=' ? reader.itemsOf(value) : undefined;
    const table =
      second === '=' && (items ? reader.table(word, items, from) : reader.bytesTable(word, value));
    const changed = tables.get(word);
    const isPlain = blocks.slice(0, -1).every((block) => /^(?:def|class)$/.test(block.word));
    const after = changed && afterChange(reader, changed.read, [from, to], isPlain, tables);
    if (table && isTable(table, items?.length)) tables.set(word, table);
    else if (changed && after) tables.set(word, { ...changed, read: after });
    else if (word !== 'def') {
      if (second === '=' && routine === module) reader.define(word, value);
      const steps = stepsIn(reader, [from, to], tables).filter((step) => step !== routine.steps.at(-1));
      routine.steps.push(...steps);
      routine.branches ||= steps.length > 0 && blocks.some((block) => /^(?:if|elif|else)$/.test(block.word));
    }
  }
  const active = routines.filter(({ steps }) => steps.length > 0);
  const asTable = ({ name, steps }: Routine): Table => ({
    ...(steps[0] as Table),
    name,
    read: () => steps.flatMap((step) => step.read()),
  });
  const sequence = (): Sequence => {
    const [only] = active;
    if (!only) return sequenceOfOnly([...tables.values()]);
    if (active.length === 1 && !only.branches) return sequenceOfOnly([asTable(only)]);
    return {
      writes: [],
      names: [],
      open: only.branches ? `${only.name} chooses between them` : 'several functions write registers',
    };
  };
  return {
    tables: [...tables.values()],
    choices: [...tables.values(), ...active.filter(({ branches }) => !branches).map(asTable)],
    sequence,
  };
}

/** How a table reads after a statement that changes it, such as `regs += [...]`. Undefined for any other statement. */
function afterChange(
  reader: ListReader,
  before: Table['read'],
  [from, to]: Stretch,
  isUnconditional: boolean,
  tables: ReadonlyMap<string, Table>,
): Table['read'] | undefined {
  const { tokens } = reader;
  const [name = '', second, third = ''] = tokens.slice(from, from + 3).map(({ text }) => text);
  const assignsItem =
    second === '[' && /^[|&^+-]?=$/.test(tokens[closerOf(tokens, from + 1, to) + 1]?.text ?? '');
  const method = second === '.' && CHANGES_LIST.test(third) ? third : undefined;
  if (second !== '+=' && !assignsItem && !method) return undefined;
  const argument: Stretch = method ? [from + 4, to - 1] : [from + 2, to];
  const adds = isUnconditional && (second === '+=' || method === 'extend' || method === 'append');
  const items = method === 'append' ? [argument] : reader.itemsOf(reader.unwrapped(argument));
  const named = argument[1] === argument[0] + 1 ? tables.get(tokens[argument[0]]?.text ?? '') : undefined;
  const added =
    adds && (items ? reader.table(name, items, from) : (named ?? reader.bytesTable(name, argument)));
  return () => {
    if (!added)
      throw badRow(
        spanOfTokens(tokens, from, to),
        `${name} is changed here, in a way that cannot be followed`,
      );
    return [...before(), ...added.read()];
  };
}

/** Sizes and other short tuples are no tables. */
const isTable = ({ name }: Table, items = Number.POSITIVE_INFINITY): boolean =>
  !/size|resolution|__all__/i.test(name) && (items > 3 || (items > 0 && /reg|init|table/i.test(name)));

/** The tables that a statement names, and the writes that it makes of constants. */
function stepsIn(reader: ListReader, [from, to]: Stretch, tables: ReadonlyMap<string, Table>): Table[] {
  const { tokens } = reader;
  const steps = new Set<Table>();
  for (let index = from; index < to; index++) {
    const { kind, text } = tokens[index] as Token;
    const table = tables.get(text);
    if (table) steps.add(table);
    if (kind !== 'name' || tokens[index + 1]?.text !== '(' || !WRITES_REGISTER.test(text)) continue;
    const args = splitAtCommas(tokens, index + 2, closerOf(tokens, index + 1, to)).slice(-2);
    if (args.length === 2 && args[0] && reader.cell(args[0]).number !== undefined)
      steps.add(reader.call(text, args));
  }
  return [...steps];
}
