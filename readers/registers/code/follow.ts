/** Follows C that writes the unit's registers, and gives what it leaves in them at the first capture. */

import { REGISTER } from '../../../emulator/ceu/registers/fields.js';
import { type Application, readApplication } from '../../application/application.js';
import { convert } from '../../c/conversion.js';
import { UINT } from '../../c/integers.js';
import type { Doubt } from '../../c/preprocess.js';
import { describeDoubt } from '../../c/preprocess.js';
import type { CProgram } from '../../c/program.js';
import type { CodeSpan } from '../../c/source.js';
import type { Value } from '../../c/values.js';
import { areSame, numberOf, unknownFrom } from '../../c/values.js';
import type { SourceFile } from '../../source-file.js';
import { lineEnd, lineStart } from '../../source-file.js';
import { chipImpliedBy, firstNamed, nameAt } from '../addresses.js';
import { NO_HINTS } from '../header.js';
import { NearMisses } from '../near-misses.js';
import { withoutComments } from '../pasted.js';
import type { Recording, Remark, Step, UnknownRegister } from '../recording.js';
import { StepList } from '../recording.js';

import { CodeSources } from './sources.js';
import { offsetCalled, offsetNamedIn } from './targets.js';
import type { UnitOptions, Write } from './unit.js';

interface Followed {
  readonly writes: readonly Write[];
  readonly strays: readonly CodeSpan[];
  valueAt(offset: number): Value;
  readonly partial: boolean;
}

/** Whether what has a register's name is that register, by whether the code assigns to it. The strict test comes first. */
export function unitTests(files: readonly SourceFile[]): NonNullable<UnitOptions['isUnit']>[] {
  const isAssigned = (pattern: string): boolean =>
    files.some(({ text }) =>
      new RegExp(`${pattern}[\\w.]*\\s*(?:[-+|&^]|<<|>>)?=(?!=)`).test(withoutComments(text)),
    );
  const assigned = new Map<string, boolean>();
  const isWritten = (owner: string, name: string): boolean => {
    const pattern = owner === '' ? `(?<![\\w.>])${name}\\b` : `${owner.replace(/\W/g, '\\$&')}[cC]`;
    if (!assigned.has(pattern)) assigned.set(pattern, isAssigned(pattern));
    return assigned.get(pattern) === true;
  };
  // Only where nothing is surely the unit does whatever has members with its registers' names stand for it.
  return [
    (owner: string, name: string): boolean => owner === '' && /[A-Z]/.test(name) && isWritten(owner, name),
    isWritten,
  ];
}

function followedBy({ outcomes: [outcome], plan }: Application): Followed | undefined {
  const unit = outcome?.host.unit;
  if (!unit || unit.writes.length === 0) return undefined;
  const { writes, strays } = unit;
  const hasParameters = plan.entries.some(
    (entry) => 'definition' in entry && entry.definition.parameters.length > 0,
  );
  const partial =
    hasParameters && !unit.hasStarted && !writes.some(({ offset }) => offset === REGISTER.CAMCR.offset);
  return { writes, strays, partial, valueAt: (offset) => unit.valueAt(offset) };
}

function follow(program: CProgram, initial: UnitOptions['initial']): Followed {
  let strays: readonly CodeSpan[] = [];
  for (const isUnit of unitTests(program.files)) {
    const application = readApplication(
      { program, isNew: undefined },
      { initial, isUnit, skipsSensor: true },
    );
    const followed = followedBy(application);
    if (followed) return followed;
    strays = application.outcomes[0]?.host.unit.strays ?? [];
  }
  const writes = program.variables.flatMap(({ name, value, at }) => (at ? tabulated(name, value, at) : []));
  const valueAt = (offset: number): Value =>
    convert(writes.findLast((write) => write.offset === offset)?.value ?? unknownFrom(), UINT);
  return { writes, strays, partial: false, valueAt };
}

/** Values that no code writes to the unit: `uint32_t capwr = 1`, `{ .CAPWR = 1 }` or `{ CAPWR, 1 }`. */
function tabulated(name: string, value: Value, at: CodeSpan): Write[] {
  const given = (offset: number | undefined, one: Value): Write[] =>
    offset === undefined || one.kind !== 'integer'
      ? []
      : [{ offset, code: one.at ?? at, expression: one.at, value: one, entry: '' }];
  if (value.kind !== 'aggregate') return given(offsetCalled(name), value);
  const [first, second, ...others] = value.members.values();
  const offset =
    first &&
    (offsetNamedIn(first) ?? (first.kind === 'integer' ? offsetCalled(first.at?.text ?? '') : undefined));
  if (offset !== undefined && second && others.length === 0) return given(offset, second);
  return [...value.members].flatMap(([key, member]) => tabulated(`${key}`, member, at));
}

/** Functions that nothing calls may be alternatives, and not steps of one set-up. */
function rivalry(writes: readonly Write[]): Remark[] {
  const whole = writes.filter(
    ({ field, expression, offset }) => !field && expression && offset !== REGISTER.CAPSR.offset,
  );
  const last = new Map<number, Write>();
  for (const write of whole) {
    const earlier = last.get(write.offset);
    last.set(write.offset, write);
    if (
      !earlier ||
      earlier.entry === write.entry ||
      areSame(earlier.value, write.value) ||
      write.value.kind !== 'integer'
    )
      continue;
    const text = `${earlier.entry} and ${write.entry} both set ${nameAt(write.offset)}, and nothing here calls them. They are taken to run in that order; to check one alone, add a line that calls it.`;
    return [{ file: write.code.file, line: write.code.line, text }];
  }
  return [];
}

/** `initial` is what a register holds before the code runs. */
export const followCode = (program: CProgram, initial?: UnitOptions['initial']): Recording =>
  recordingOf(program, follow(program, initial));

/** Undefined if the application has written no register itself. */
export function registersOf(program: CProgram, application: Application): Recording | undefined {
  const followed = followedBy(application);
  return followed && recordingOf(program, followed);
}

function recordingOf(program: CProgram, { writes, strays, valueAt, partial }: Followed): Recording {
  const { files } = program;
  const lasts = [...new Map(writes.map((write) => [write.offset, write])).values()];
  const values = new Map(
    lasts.flatMap(({ offset }) => {
      const value = numberOf(valueAt(offset));
      return value === undefined ? [] : [[offset, value] as const];
    }),
  );
  const sources = new CodeSources(writes, values, files);
  const textOf = ({ file }: CodeSpan): string => files.find(({ name }) => name === file)?.text ?? '';
  const lineAt = (at: CodeSpan): string =>
    textOf(at)
      .slice(lineStart(textOf(at), at.start), lineEnd(textOf(at), at.start))
      .trim();

  const steps: Step[] = [];
  const unknown: UnknownRegister[] = [];
  for (const write of lasts) {
    const { offset } = write;
    const [at, value] = [sources.placeOf(write), valueAt(offset)];
    if (value.kind === 'integer')
      steps.push({
        kind: 'write',
        offset,
        value: Number(value.value),
        bytes: 4,
        file: at.file,
        line: at.line,
      });
    else if (offset !== REGISTER.CAPSR.offset) {
      const { why, needs, symbol, offset: bytes } = value.kind === 'unknown' ? value : unknownFrom();
      const buffer = symbol !== undefined && bytes !== undefined ? { symbol, offset: bytes } : undefined;
      unknown.push({ offset, file: at.file, line: at.line, text: lineAt(at), why, needs, buffer });
    }
  }
  const nearMisses = new NearMisses();
  for (const at of strays) nearMisses.noteStatement(lineAt(at), at.line);
  const unreadable = [...unknown, ...nearMisses.misspellings((offset) => values.has(offset))].sort(
    (a, b) => a.line - b.line,
  );
  const inUse = ({ at, endLine }: Doubt): boolean =>
    textOf(at)
      .split(/\r\n?|\n/)
      .slice(at.line, endLine)
      .some((line) => firstNamed(line) !== undefined || /^\s*#\s*define/.test(line));
  const chips = writes.map(({ code }) => chipImpliedBy(code.text));
  return {
    ...NO_HINTS,
    file: writes[0]?.code.file ?? files[0]?.name ?? '',
    chip: chips.find(Boolean) ?? files.map(({ text }) => chipImpliedBy(text)).find(Boolean),
    kind: 'dump',
    form: 'code',
    partial,
    steps: StepList.merged(steps),
    unknown,
    unreadable,
    unreadableCount: unreadable.length,
    guessedBase: undefined,
    assumptions: [
      ...[...program.doubts]
        .filter(
          (doubt) =>
            !/ifndef/.test(doubt.at.text) &&
            writes.some(({ code }) => code.file === doubt.at.file) &&
            inUse(doubt),
        )
        .map((doubt) => ({ file: doubt.at.file, line: doubt.at.line, text: describeDoubt(doubt) })),
      ...rivalry(writes),
    ],
    byAddress: writes
      .filter(({ isByAddress }) => isByAddress)
      .map(({ offset, code }) => ({
        offset,
        file: code.file,
        line: code.line,
        comment: /\/[/*](.*)/.exec(lineAt(code))?.[1] ?? '',
      })),
    sourceOf: (offset) => sources.sourceOf(offset),
  };
}
