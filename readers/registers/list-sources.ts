/** How a printed list is changed so that a register gets another value. */

import { hex } from '../../base/notation.js';
import type { Replacement } from '../../base/place.js';
import type { SourceFile } from '../source-file.js';
import { linesOf } from '../source-file.js';
import { nameAt } from './addresses.js';
import type { Recording, StepList, ValueSource } from './recording.js';

/** In the style of the number that it replaces. */
export function numberLike(old: string, value: number): string {
  const [, digits, suffix = ''] = /^(?:0x([0-9a-f]+)|\d+)([ul]*)$/i.exec(old) ?? [];
  const isSmall = /^[1-9]\d*[ul]*$/i.test(old) && value < 2 ** 16;
  const written = isSmall ? `${value}` : hex(value, digits?.length);
  return (/[A-F]/.test(digits ?? '') ? `0x${written.slice(2).toUpperCase()}` : written) + suffix;
}

/** A value that stands after its name is replaced. For any other, a line is added at the end, where it has the last word. */
export function listSources(file: SourceFile, steps: StepList): NonNullable<Recording['sourceOf']> {
  return (offset): ValueSource | undefined => {
    const lines = [...linesOf(file)];
    const step = [...steps].findLast((one) => one.offset === offset);
    const [own, last, name] = [
      step && lines[step.line - 1],
      lines.findLast(({ text }) => text.trim() !== ''),
      nameAt(offset),
    ];
    if (!last || !name) return undefined;
    const [, before, number] =
      new RegExp(
        `^(.*?(?<![a-z\\d])${name}\\b["']?\\s*[=:]?\\s*["']?)(0x[0-9a-f]{1,8})(?=\\s*(?:$|[,;"'}(#]|\\s[a-z]))`,
        'i',
      ).exec(own?.text ?? '') ?? [];
    const rewrite = (value: number): Replacement[] => {
      if (!own || before === undefined || number === undefined || Number(number) !== step?.value)
        return [{ at: { ...last, start: last.end }, text: `\n${name} = ${hex(value)}` }];
      const start = own.start + before.length;
      return [{ at: { ...own, start, end: start + number.length }, text: numberLike(number, value) }];
    };
    return { file: file.name, line: (own ?? last).line, rewrite };
  };
}
