/** A table in Verilog or VHDL: a ROM whose words hold a register and its value, and perhaps the device's address. */
import type { Defines } from '../c/preprocess.js';
import { blank } from '../lines.js';
import { type SourceFile, spansIn } from '../source-file.js';
import { type Bits, bitsOf, constantsOf, type HdlConstants } from './hdl-values.js';
import { addDelay, isSensorAddress, registerBytesAt } from './rows.js';
import {
  type Addressing,
  badRow,
  sequenceOfOnly,
  type Table,
  type Tables,
  type TableWrite,
} from './table.js';

const COMMENTS = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|--.*/g;
const WORD_LITERAL = /\b(?:8|16|24|32)\s*'[hb]\s*[0-9a-f]|\bx"[0-9a-f_]{2,}"/gi;
const LAST_HEX_BYTE = /(?<=(?:'h|x")[0-9a-f_]*)[0-9a-f]{2}(?="?[\s})]*$)/i;
const DIRECTIVE = /`(ifn?def|elsif|else|endif|define)\b[ \t]*(\w*)/;
/** The marks that the usual OV7670 cores have. */
const [END_MARK, DELAY_MARK] = [0xffff, 0xfff0];
/** In milliseconds, as those cores wait. */
const DELAY = 10;
/** A ROM has a device's address in eight bits. Lower numbers are the high byte of a register. */
const LEAST_WRITE_ADDRESS = 0x40;
const LEAST_ROWS = 2;

export const isHdl = ({ name, text }: SourceFile): boolean =>
  /\.(?:s?vh?|vhdl?)$/i.test(name) ||
  (text.replace(COMMENTS, '').match(WORD_LITERAL)?.length ?? 0) >= LEAST_ROWS;

function withoutInactive(text: string, defines: Defines | undefined): string {
  const defined = new Set(Object.keys(defines ?? {}));
  const open: { isOn: boolean; wasOn: boolean }[] = [];
  return text.replace(/[^\r\n]+/g, (line) => {
    const [, directive, name = ''] = DIRECTIVE.exec(line) ?? [];
    const [branch, isOn] = [open.at(-1), open.every((one) => one.isOn)];
    if (directive === undefined) return isOn ? line : blank(line);
    if (directive === 'define' && isOn) defined.add(name);
    else if (directive === 'endif') open.pop();
    else if (directive.startsWith('if')) {
      const holds = defined.has(name) === (directive === 'ifdef');
      open.push({ isOn: holds, wasOn: holds });
    } else if (branch && directive !== 'define') {
      branch.isOn = !branch.wasOn && (directive === 'else' || defined.has(name));
      branch.wasOn ||= branch.isOn;
    }
    return directive === 'define' && isOn ? line : blank(line);
  });
}

/** An expression, and where it begins. */
interface Part {
  readonly text: string;
  readonly start: number;
}

interface RomEntry {
  /** What it is assigned to. */
  name: string;
  readonly index: string;
  /** More than one where the register and the value are separate signals. */
  readonly parts: Part[];
}

const INDEX = String.raw`[\w'"]{1,24}(?:\s*\+\s*[\w']{1,24})?`;
const LABEL = String.raw`(?:\bwhen\s+(?<choice>${INDEX})\s*=>|(?<![\w'"[?])(?<label>${INDEX})\s*:(?!=))\s*(?:begin\b\s*)?`;
const ASSIGNMENT = new RegExp(
  String.raw`(?:${LABEL})?(?:assign\s+)?\b(?<name>\w{1,60})\s*(?:[[(]\s*(?<at>${INDEX})\s*[\])]\s*)?<?=(?![=>])\s*(?:#\w+\s+)?(?<value>[^;=]{1,400});`,
  'dgi',
);
/** VHDL's `x"1280" when 0,` and `x"1280" when step = 0 else`. */
const SELECTED = new RegExp(
  String.raw`(?<value>x"\w+"(?:\s*&\s*x"\w+"){0,3})\s+when\s+\(?(?:\w+\s*=\s*)?(?<at>${INDEX})`,
  'dgi',
);
/** VHDL's aggregate, or SystemVerilog's pattern. */
const LIST =
  /\b(?<name>\w{1,60})\s*(?::[^;:]{1,200}:=\s*\(|(?:\[[^\]]{0,40}\]\s*)+=\s*'?\{)(?<items>[^;]*)/dg;
const ITEM = new RegExp(
  String.raw`(?:(?<at>${INDEX})\s*(?:=>|:)\s*)?(?<value>'?\{[^;]{0,200}?\}(?=\s*(?:,|$))|\([^()]{0,200}\)|[^,\s][^,]*)`,
  'dg',
);

const partOf = (match: RegExpExecArray, offset = 0): Part => ({
  text: match.groups?.value ?? '',
  start: offset + (match.indices?.groups?.value?.[0] ?? 0),
});

function entriesIn(code: string): RomEntry[] {
  const entries: RomEntry[] = [];
  let end = -1;
  for (const match of code.matchAll(ASSIGNMENT)) {
    const { choice, label, at, name = '', value = '' } = match.groups ?? {};
    const [index, last] = [choice ?? label ?? at, entries.at(-1)];
    const follows = end >= 0 && index === undefined && code.slice(end, match.index).trim() === '';
    end = index !== undefined || follows ? match.index + match[0].length : -1;
    if (index !== undefined) entries.push({ name: '', index, parts: [] });
    const entry = follows ? last : index !== undefined && entries.at(-1);
    // A flag beside the word is no part of it.
    if (!entry || /^(?:[1-7]'\w+|'[01]'|[01])\s*$/.test(value)) continue;
    entry.name += entry.name === '' ? name : `+${name}`;
    entry.parts.push(partOf(match));
  }
  for (const match of code.matchAll(SELECTED))
    entries.push({ name: 'the selection', index: match.groups?.at ?? '', parts: [partOf(match)] });
  for (const { groups = {}, indices } of code.matchAll(LIST))
    for (const [place, item] of [...(groups.items ?? '').trimEnd().slice(0, -1).matchAll(ITEM)].entries())
      entries.push({
        name: groups.name ?? '',
        index: item.groups?.at ?? `${place}`,
        parts: [partOf(item, indices?.groups?.items?.[0])],
      });
  return entries.filter(({ index, parts }) => parts.length > 0 && !/^(?:default|others)$/i.test(index));
}

/** A second `case` for the same signal is another table. */
function romsIn(code: string): RomEntry[][] {
  const roms: RomEntry[][] = [];
  const latest = new Map<string, RomEntry[]>();
  for (const entry of entriesIn(code)) {
    const rom = latest.get(entry.name);
    if (rom && entry.index !== rom[0]?.index) rom.push(entry);
    else {
      const begun = [entry];
      roms.push(begun);
      latest.set(entry.name, begun);
    }
  }
  return roms;
}

interface Rom {
  readonly file: SourceFile;
  readonly spanOf: ReturnType<typeof spansIn>;
  readonly constants: HdlConstants;
  readonly chip: Addressing | undefined;
}

const wordOf = ({ parts }: RomEntry, constants: HdlConstants): Bits | undefined =>
  bitsOf(`{${parts.map(({ text }) => text).join(',')}}`, constants);

function writesOf(entries: readonly RomEntry[], { file, spanOf, constants, chip }: Rom): TableWrite[] {
  const indexes = new Map(
    entries.map((entry) => [entry, bitsOf(entry.index, constants)?.value ?? Number.NaN]),
  );
  const inOrder = [...indexes.values()].some(Number.isNaN)
    ? entries
    : entries.toSorted((a, b) => (indexes.get(a) ?? 0) - (indexes.get(b) ?? 0));
  const writes: TableWrite[] = [];
  for (const entry of inOrder) {
    const { text = '', start = 0 } = entry.parts.at(-1) ?? {};
    const at = spanOf(start, start + text.length);
    const { value: word, width } = wordOf(entry, constants) ?? {};
    if (word === undefined || width === undefined)
      throw badRow(
        at,
        `the bits of "${text.trim().slice(0, 60)}" are not known; give a parameter's value with -D NAME=VALUE`,
      );
    if (word === 2 ** width - 1 || word === END_MARK) break;
    if (word === DELAY_MARK) {
      addDelay(writes, DELAY);
      continue;
    }
    const first = Math.floor(word / 2 ** (width - 8));
    const registerBits =
      8 *
      (chip?.registerBytes ??
        (width === 16 || (width === 24 && registerBytesAt(first) === 1 && first >= LEAST_WRITE_ADDRESS)
          ? 1
          : 2));
    const deviceBits = width - registerBits - 8;
    if (deviceBits !== 0 && !(deviceBits === 8 && (chip || isSensorAddress(first))))
      throw badRow(at, `a word of ${width} bits is not a register of ${registerBits} bits and its value`);
    const digits = LAST_HEX_BYTE.exec(text);
    writes.push({
      register: Math.floor(word / 256) % 2 ** registerBits,
      value: word % 256,
      ...(deviceBits > 0 && { device: first }),
      file: file.name,
      line: at.line,
      ...(digits && {
        source: { value: spanOf(start + digits.index, start + digits.index + 2), bare: true },
      }),
    });
  }
  return writes;
}

export function readHdl(
  file: SourceFile,
  chip: Addressing | undefined,
  defines: Defines | undefined,
): Tables {
  const code = withoutInactive(file.text.replace(COMMENTS, blank), defines);
  const rom: Rom = { file, spanOf: spansIn(file), constants: constantsOf(code, defines), chip };
  /** A state machine has cases too, but they give few different words. */
  const isTable = (entries: readonly RomEntry[]): boolean => {
    const words = entries
      .map((entry) => wordOf(entry, rom.constants))
      .filter((word) => (word?.width ?? 0) >= 16 && (word?.value ?? 0) > 0xff);
    return new Set(words.map((word) => word?.value)).size >= Math.max(LEAST_ROWS, entries.length / 4);
  };
  const tables = romsIn(code)
    .filter(isTable)
    .map((entries): Table => {
      const { start = 0 } = entries[0]?.parts[0] ?? {};
      return {
        name: entries[0]?.name ?? '',
        file: file.name,
        line: rom.spanOf(start, start).line,
        read: () => writesOf(entries, rom),
      };
    });
  return { tables, sequence: () => sequenceOfOnly(tables) };
}
