/** Makes a change to a row in the table's own style. */

import type { Edit } from '../../base/fix.js';
import type { Replacement, Span } from '../../base/place.js';
import type { SourceFile } from '../source-file.js';
import { lineEnd } from '../source-file.js';
import type { TableWrite } from './table.js';

/** Undefined where the row is made by a macro or by code, so that no number in it can simply be changed. */
export function replacementFor(
  edit: Pick<Edit, 'line' | 'name' | 'to' | 'add'>,
  writes: readonly TableWrite[],
  file: SourceFile,
): Replacement | undefined {
  const [register, value] = [Number(edit.name), Number(edit.to)];
  const onLine = writes.filter((write) => write.file === file.name && write.line === edit.line);
  const { source, mask } =
    (edit.add ? onLine.at(-1) : onLine.findLast((write) => write.register === register)) ?? {};
  if (!source || source.value.file !== file.name || mask || Number.isNaN(register + value)) return undefined;
  const like = ({ start, end }: Span, number: number, width: number): string => {
    const old = file.text.slice(start, end);
    const digits = number.toString(16).padStart(width, '0');
    if (/^\d+$/.test(old) && !source.bare)
      return /^\d$/.test(old) && number > 9 ? `0x${digits}` : `${number}`;
    return (
      (source.bare ? '' : '0x') +
      (/^(?:0x)?[\dA-F]*[A-F]/.test(old) && /^(?:0x)?[\dA-F]+$/.test(old) ? digits.toUpperCase() : digits)
    );
  };
  if (!edit.add) return { at: source.value, text: like(source.value, value, 2) };
  if (!source.row) return undefined;

  const { whole, register: spans, separator } = source.row;
  const numbers = spans.length === 2 ? [Math.floor(register / 256), register % 256] : [register];
  const parts = [
    ...spans.map((span, index) => ({
      span,
      text: like(span, numbers[index] ?? 0, (numbers[index] ?? 0) > 0xff ? 4 : 2),
    })),
    { span: source.value, text: like(source.value, value, 2) },
  ];
  let row = file.text.slice(whole.start, whole.end);
  for (const { span, text } of parts.sort((a, b) => b.span.start - a.span.start))
    row = row.slice(0, span.start - whole.start) + text + row.slice(span.end - whole.start);
  // After the whole line, where a comment belongs to the old row; else between the row and what closes it.
  const after = file.text.slice(whole.end, lineEnd(file.text, whole.end));
  const endsLine =
    separator === '' || new RegExp(`^\\s*${separator}\\s*(?:(?://|#).*|/\\*.*\\*/\\s*)?$`).test(after);
  const at = endsLine ? whole.end + after.length : whole.end;
  return {
    at: { ...whole, start: at, end: at },
    text: endsLine ? `\n${row}${separator}` : `${separator}\n${row}`,
  };
}
