/** How C is changed so that a register gets another value. */

import { hex } from '../../../base/notation.js';
import type { Replacement } from '../../../base/place.js';
import {
  extract,
  insert,
  PLANE_B_OFFSET,
  REGISTER,
  REGISTERS,
} from '../../../emulator/ceu/registers/fields.js';
import type { CodeSpan } from '../../c/source.js';
import type { SourceFile } from '../../source-file.js';
import { lineEnd } from '../../source-file.js';
import { locate, nameAt } from '../addresses.js';
import { numberLike } from '../list-sources.js';
import type { ValueSource } from '../recording.js';
import type { Write } from './unit.js';

const isAt = (a: CodeSpan | undefined, b: CodeSpan): boolean => a?.file === b.file && a.start === b.start;

export class CodeSources {
  /** `values` are the registers' last, by offset. */
  constructor(
    private readonly writes: readonly Write[],
    private readonly values: ReadonlyMap<number, number>,
    private readonly files: readonly SourceFile[],
  ) {}

  /** Where the value stands: in the statement, or in a table if the statement writes others too. */
  placeOf(write: Write): CodeSpan {
    return this.isAlone(write) ? write.code : (write.value.at ?? write.code);
  }

  sourceOf(offset: number): ValueSource | undefined {
    const own = this.writes.filter((write) => write.offset === offset);
    const [last, old] = [own.at(-1), this.values.get(offset)];
    const model = this.modelFor(offset);
    const after = last ?? model;
    if (!after || (last && old === undefined)) return undefined;
    const { file, line } = this.placeOf(after);
    const rewrite = (value: number): Replacement[] | undefined =>
      (last && (this.whole(last, value) ?? this.byField(own, old ?? 0, value))) ??
      this.added(after, model, offset, value);
    return { file, line, rewrite };
  }

  private isAlone({ code, offset }: Write): boolean {
    return !this.writes.some((other) => other.offset !== offset && isAt(other.code, code));
  }

  private editable(write: Write): CodeSpan | undefined {
    const at = this.isAlone(write) ? write.expression : write.expression && write.value.at;
    const isShared =
      at &&
      this.writes.some(
        (other) => other.offset !== write.offset && (isAt(other.value.at, at) || isAt(other.expression, at)),
      );
    return at?.editable && !isShared ? at : undefined;
  }

  private whole(write: Write, value: number): Replacement[] | undefined {
    const at = !write.field && this.editable(write);
    return at ? [{ at, text: numberLike(at.text, value) }] : undefined;
  }

  private byField(own: readonly Write[], old: number, value: number): Replacement[] | undefined {
    const replacements: Replacement[] = [];
    let fixed = old;
    for (const write of own.toReversed()) {
      const { field } = write;
      if (!field) break;
      const [at, wanted] = [this.editable(write), extract(field.name, value)];
      if (!at || extract(field.name, fixed) === wanted) continue;
      replacements.push({ at, text: `${wanted}` });
      fixed = insert(field.name, fixed, wanted);
    }
    return fixed === value ? replacements : undefined;
  }

  /** A statement before the start that a new one can be patterned on. */
  private modelFor(offset: number): Write | undefined {
    const start = this.writes.findLastIndex((write) => write.offset === REGISTER.CAPSR.offset);
    const usable = this.writes.filter(
      (write, index) =>
        write.offset !== REGISTER.CAPSR.offset &&
        this.isAlone(write) &&
        statementLike(write, offset, 0) &&
        (index < start || start <= 0),
    );
    const setUp = usable.filter(({ entry }) => entry === usable[0]?.entry);
    return (
      setUp.findLast((write) => hasPlanes(write.offset) === hasPlanes(offset)) ??
      setUp.at(-1) ??
      this.writes.findLast((write) => this.isAlone(write) && statementLike(write, offset, 0))
    );
  }

  private added(
    after: Write,
    model: Write | undefined,
    offset: number,
    value: number,
  ): Replacement[] | undefined {
    const statement = model && statementLike(model, offset, value);
    const text = this.files.find(({ name }) => name === after.code.file)?.text ?? '';
    const rest = text.slice(after.code.end, lineEnd(text, after.code.end));
    const [ending] = /^\s*;\s*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/\s*)?$|^\s*;/.exec(rest) ?? [];
    if (!statement || ending === undefined || !this.isAlone(after)) return undefined;
    const end = after.code.end + ending.length;
    return [{ at: { ...after.code, start: end, end }, text: `\n${statement};` }];
  }
}

const hasPlanes = (offset: number): boolean =>
  nameAt(offset) !== undefined &&
  REGISTERS.some((one) => one.offset === offset % PLANE_B_OFFSET && one.twoPlanes);

/** The same write, of this value to another register. */
function statementLike(
  { code, expression, field, offset: from }: Write,
  offset: number,
  value: number,
): string | undefined {
  const [name = '', old = ''] = [nameAt(offset), nameAt(from)];
  const pointer = new RegExp(`^(\\w+->)${old}(?:_b\\.\\w+)?\\s*[|&]?=`).exec(code.text)?.[1];
  if (pointer) return `${pointer}${name} = ${hex(value)}`;
  if (field || !expression?.editable || expression.start < code.start || expression.end > code.end)
    return undefined;
  const sides = [
    code.text.slice(0, expression.start - code.start),
    code.text.slice(expression.end - code.start),
  ];
  const named = new RegExp(`(?<![A-Z\\d])${old}(_A)?(?![A-Z\\d])`);
  const renamed = sides.map((side) =>
    named.test(side)
      ? side.replace(
          named,
          (_, plane = '') => name + (hasPlanes(offset) && offset < PLANE_B_OFFSET ? plane : ''),
        )
      : side.replace(/0x[0-9a-f]+/gi, (number) =>
          Number(number) === from || locate(Number(number))?.offset === from
            ? hex(Number(number) - from + offset, number.length - 2)
            : number,
        ),
  );
  return from !== offset && renamed.join() === sides.join() ? undefined : renamed.join(hex(value));
}
