/** What an image's DWARF says of an instruction. Nothing is read until it is asked for, and damage costs only detail. */
import { firstIndex } from '../../base/search.js';
import { unlessMalformed } from './cursor.js';
import { type FrameDescription, type FrameRule, readCallFrames } from './dwarf/call-frames.js';
import { contributionsTo, type DebugSections } from './dwarf/forms.js';
import { type LineSequence, type PathParts, readLineTable } from './dwarf/line-table.js';
import type { CodeRange } from './dwarf/ranges.js';
import { CompilationUnit } from './dwarf/unit.js';
import type { ElfSection } from './elf.js';
import type { Symbols } from './symbols.js';

/** As much as is known of where an instruction came from. */
export interface SourceLocation {
  readonly function?: string | undefined;
  /** As it was on the machine that built the image, with forward slashes. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

interface UnitLines extends LineSequence {
  readonly files: readonly PathParts[];
  readonly unit: CompilationUnit | undefined;
}

/** An inlined copy names its original, which may name its declaration. A longer chain is a circle. */
const MOST_REFERRALS = 4;

/** Joins the parts from the last absolute one, whether Windows or POSIX wrote them, and resolves `.` and `..`. */
export function joinPath(parts: PathParts): string {
  const written = parts.filter(Boolean).map((part) => part.replaceAll('\\', '/'));
  const isAbsolute = (part: string): boolean => /^([a-z]:)?\//i.test(part);
  const path = written.slice(Math.max(0, written.findLastIndex(isAbsolute))).join('/');
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return (/^\/\/?/.exec(path)?.[0] ?? '') + names.join('/');
}

function rangeAt<Range extends CodeRange>(sorted: readonly Range[], address: number): Range | undefined {
  const found = sorted[firstIndex(sorted, ({ start }) => start > address) - 1];
  return found && address < found.end ? found : undefined;
}

export class DebugInfo {
  private readonly sections: DebugSections;
  private units: readonly CompilationUnit[] = [];
  private lines: readonly UnitLines[] | undefined;
  private frames: readonly FrameDescription[] | undefined;

  constructor(
    sections: readonly ElfSection[],
    private readonly symbols: Symbols,
  ) {
    const byName = new Map(sections.map(({ name, bytes }) => [name, bytes]));
    this.sections = (name) => byName.get(`.debug_${name}`) ?? new Uint8Array();
  }

  /** Innermost first: an instruction of an inlined function is also at the line that called it. Never empty. */
  locate(address: number): SourceLocation[] {
    this.lines ??= this.readLines();
    const symbol = this.symbols.functionAt(address)?.name;
    const lines = rangeAt(this.lines, address);
    if (!lines) return [{ function: symbol }];
    const { rows, files, unit } = lines;
    const placeOf = ({ file = -1, line = 0 }): SourceLocation => {
      const parts = files[file];
      if (!parts?.length || line < 1) return {};
      return { file: joinPath([unlessMalformed(() => unit?.folder) ?? '', ...parts]), line };
    };
    // Code that the optimiser merged has no line, and the one before it is the nearest there is.
    const row = rows
      .slice(
        0,
        firstIndex(rows, (later) => later.address > address),
      )
      .findLast(({ line }) => line > 0);
    const locations: SourceLocation[] = [];
    let place = placeOf(row ?? {});
    for (const { offset, call } of unlessMalformed(() => unit?.scopesAt(address))?.reverse() ?? []) {
      if (!call) return [...locations, { function: symbol ?? this.nameAt(offset), ...place }];
      locations.push({ function: this.nameAt(offset), ...place });
      place = placeOf(call);
    }
    return [...locations, { function: symbol, ...place }];
  }

  frameRuleAt(address: number): FrameRule | undefined {
    this.frames ??= this.linked(readCallFrames(this.sections('frame')));
    const frame = rangeAt(this.frames, address);
    return unlessMalformed(() => frame?.ruleAt(address));
  }

  private readLines(): UnitLines[] {
    const { sections } = this;
    this.units = [...contributionsTo(sections('info'))].flatMap(
      (part) => unlessMalformed(() => new CompilationUnit(part, sections)) ?? [],
    );
    const owners = new Map(this.units.map((unit) => [unit.lineTable, unit]));
    return this.linked(
      [...contributionsTo(sections('line'))].flatMap(({ offset, body }) => {
        const { files = [], sequences = [] } = unlessMalformed(() => readLineTable(body, sections)) ?? {};
        return sequences.map((sequence) => ({ ...sequence, files, unit: owners.get(offset) }));
      }),
    );
  }

  /** Lowest first. A linker leaves the functions that it dropped at address 0, where the ITCM may have a real one. */
  private linked<Range extends CodeRange>(ranges: readonly Range[]): Range[] {
    const endsAsFunctionDoes = (end: number): boolean => {
      const last = this.symbols.functionAt(end - 1);
      return last !== undefined && last.address + last.length === end;
    };
    return ranges
      .filter(({ start, end }) => end > start && (start > 1 || endsAsFunctionDoes(end)))
      .sort((a, b) => a.start - b.start);
  }

  private nameAt(offset: number): string | undefined {
    let found: string | number | undefined = offset;
    for (let referrals = 0; typeof found === 'number' && referrals < MOST_REFERRALS; referrals++) {
      const entry: number = found;
      const unit = this.units[firstIndex(this.units, ({ unitOffset }) => unitOffset > entry) - 1];
      found = unlessMalformed(() => unit?.nameAt(entry));
    }
    return typeof found === 'string' ? found : undefined;
  }
}
