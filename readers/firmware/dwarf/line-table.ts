/** `.debug_line`: which line of which file each instruction came from. */
import { type Cursor, MalformedBytes } from '../cursor.js';
import { type DebugSections, readForm } from './forms.js';

export interface LineRow {
  readonly address: number;
  /** An index into the table's files. */
  readonly file: number;
  /** 0 is code that belongs to no line. */
  readonly line: number;
}

/** The rows of one unbroken stretch of code, lowest first. */
export interface LineSequence {
  readonly start: number;
  readonly end: number;
  readonly rows: readonly LineRow[];
}

/** The parts of a path, outermost first. Any may be absolute. */
export type PathParts = readonly string[];

export interface LineTable {
  /** Relative to the folder in which the compiler ran. */
  readonly files: readonly PathParts[];
  readonly sequences: readonly LineSequence[];
}

interface LineHeader {
  readonly instructionLength: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** Of each standard opcode, from 1. Higher opcodes step the address and the line together. */
  readonly operandCounts: readonly number[];
  readonly files: PathParts[];
}

const OPCODE = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  constAddPc: 8,
  fixedAdvancePc: 9,
};
const EXTENDED = { endSequence: 1, setAddress: 2, defineFile: 3 };
const CONTENT = { path: 1, folder: 2 };

interface PathEntry {
  path: string;
  folder: number;
}

/** DWARF 5 first says which fields an entry has. */
function describedEntries(cursor: Cursor, sections: DebugSections): PathEntry[] {
  const fields = Array.from({ length: cursor.u8() }, () => ({ content: cursor.uleb(), form: cursor.uleb() }));
  const entries: PathEntry[] = [];
  for (let left = cursor.uleb(); left > 0; left--) {
    const [entry, start] = [{ path: '', folder: 0 }, cursor.at];
    for (const { content, form } of fields) {
      const value = readForm(cursor, form, { sections, unitOffset: 0 });
      if (content === CONTENT.path) entry.path = value.text?.() ?? '';
      if (content === CONTENT.folder) entry.folder = value.number;
    }
    if (cursor.at === start) throw new MalformedBytes('a file has no name');
    entries.push(entry);
  }
  return entries;
}

function describedFiles(cursor: Cursor, sections: DebugSections): PathParts[] {
  const folders = describedEntries(cursor, sections);
  // Folder 0 is the one in which the compiler ran.
  return describedEntries(cursor, sections).map(({ path, folder }) => [
    folder === 0 ? '' : (folders[folder]?.path ?? ''),
    path,
  ]);
}

/** Before DWARF 5, both lists count from 1 and close with an empty name. */
function listedFiles(cursor: Cursor): PathParts[] {
  const folders: string[] = [''];
  const files: PathParts[] = [[]];
  for (let folder = cursor.text(); folder; folder = cursor.text()) folders.push(folder);
  for (let name = cursor.text(); name; name = cursor.text()) {
    files.push([folders[cursor.uleb()] ?? '', name]);
    // Its time and its size.
    cursor.uleb();
    cursor.uleb();
  }
  return files;
}

function readHeader(body: Cursor, sections: DebugSections): LineHeader {
  const version = body.u16();
  if (version < 2 || version > 5) throw new MalformedBytes(`DWARF ${version} is unknown`);
  // The sizes of an address and of a segment selector.
  if (version === 5) body.skip(2);
  const header = body.take(body.u32());
  const instructionLength = header.u8();
  // Operations in an instruction, and whether a row starts as a statement.
  header.skip(version >= 4 ? 2 : 1);
  const [lineBase, lineRange] = [header.s8(), header.u8()];
  if (lineRange === 0) throw new MalformedBytes('the range of lines is 0');
  const operandCounts = Array.from({ length: header.u8() - 1 }, () => header.u8());
  const files = version === 5 ? describedFiles(header, sections) : listedFiles(header);
  return { instructionLength, lineBase, lineRange, operandCounts, files };
}

export function readLineTable(body: Cursor, sections: DebugSections): LineTable {
  const { instructionLength, lineBase, lineRange, operandCounts, files } = readHeader(body, sections);
  const firstSpecial = operandCounts.length + 1;
  const stepOf = (opcode: number): number =>
    instructionLength * Math.floor((opcode - firstSpecial) / lineRange);
  const sequences: LineSequence[] = [];
  let rows: LineRow[] = [];
  let row = { address: 0, file: 1, line: 1 };

  function extended(operands: Cursor): void {
    const opcode = operands.u8();
    if (opcode === EXTENDED.setAddress) row.address = operands.u32();
    if (opcode === EXTENDED.defineFile) files.push([operands.text()]);
    if (opcode !== EXTENDED.endSequence) return;
    if (rows[0]) sequences.push({ start: rows[0].address, end: row.address, rows });
    [rows, row] = [[], { address: 0, file: 1, line: 1 }];
  }

  while (!body.isAtEnd) {
    const opcode = body.u8();
    if (opcode === OPCODE.extended) {
      // Keil's linker pads a table with zeros.
      const operands = body.take(body.isAtEnd ? 0 : body.uleb());
      if (!operands.isAtEnd) extended(operands);
    } else if (opcode >= firstSpecial) {
      row.address += stepOf(opcode);
      row.line += lineBase + ((opcode - firstSpecial) % lineRange);
      rows.push({ ...row });
    } else if (opcode === OPCODE.copy) rows.push({ ...row });
    else if (opcode === OPCODE.advancePc) row.address += instructionLength * body.uleb();
    else if (opcode === OPCODE.advanceLine) row.line += body.sleb();
    else if (opcode === OPCODE.setFile) row.file = body.uleb();
    else if (opcode === OPCODE.constAddPc) row.address += stepOf(255);
    else if (opcode === OPCODE.fixedAdvancePc) row.address += body.u16();
    else for (let left = operandCounts[opcode - 1] ?? 0; left > 0; left--) body.uleb();
  }
  return { files, sequences };
}
