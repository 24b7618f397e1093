/** Changes the members of FSP's structures where C initialises them. */

import type { Edit } from '../../../../base/fix.js';
import { hex } from '../../../../base/notation.js';
import type { Replacement, Span } from '../../../../base/place.js';
import { eventsIn } from '../../../../emulator/ceu/registers/fields.js';
import { type Instance, SPAN } from '../../../../readers/fsp/instance.js';
import {
  chosen,
  type FspSetting,
  isExtended,
  type Member,
  SETTINGS,
  type Values,
} from '../../../../readers/fsp/settings.js';
import { lineEnd, lineStart } from '../../../../readers/source-file.js';

/** A member's value as C writes it. `byte_swapping` is three members. */
export function memberTexts(member: Member, values: Values): [path: string, text: string][] {
  const value = values[member];
  if (member === 'scale_down_factor') return [[member, `${hex(value)}U`]];
  if (member === 'interrupts_enabled')
    return [
      [
        member,
        eventsIn(value)
          .map((flag) => `R_CEU_CEIER_${flag}IE_Msk`)
          .join(' | ') || '0',
      ],
    ];
  const setting = SETTINGS.find((one) => one.member === member);
  if (setting?.isList)
    return (setting.choices ?? []).map(({ c }, bit) => [`${member}.${c}`, `${(value >> bit) & 1}`]);
  return [[member, (setting && chosen(setting, value)[0]?.c) ?? `${value}`]];
}

/** At the end of an initialiser, where a designator overrides whatever came before. */
function appended(text: string, braces: Span, entry: string): Replacement[] {
  const body = text
    .slice(braces.start, braces.end - 1)
    .replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, (comment) => ' '.repeat(comment.length));
  if (text[braces.end - 1] !== '}') return [];
  const last = braces.start + body.trimEnd().length;
  const isDirective = /^\s*#/.test(text.slice(lineStart(text, last), last));
  const needsComma = !isDirective && !/[,{]/.test(text[last - 1] ?? '');
  const end = lineEnd(text, last);
  const at = !needsComma && end < braces.end && !/\/\*(?!.*\*\/)/.test(text.slice(last, end)) ? end : last;
  return [{ at: { ...braces, start: at, end: at }, text: needsComma ? `,\n${entry}` : `\n${entry},` }];
}

/** The members that carry a setting. The configurator works the scale out; in C it is written too. */
function carriersOf({ member }: FspSetting): Member[] {
  if (member === 'h_output_size' || member === 'v_output_size') return [member, 'scale_down_factor'];
  return member === 'capture_format' ? [member, 'interrupts_enabled'] : [member];
}

export function memberEdits(
  instance: Instance,
  setting: FspSetting,
  values: Values,
  textOf: (file: string) => string,
): Edit[] {
  return carriersOf(setting).flatMap((member) => {
    const before = new Map(memberTexts(member, instance.values));
    const braces = instance.spans.get(isExtended(member) ? SPAN.innerEnd : SPAN.end);
    return memberTexts(member, values)
      .filter(([path, text]) => before.get(path) !== text)
      .map(([path, to]) => {
        const own = instance.spans.get(path);
        const { file, line } = own ?? braces ?? instance.place;
        const replacements = own
          ? [{ at: own, text: to }]
          : braces && appended(textOf(file), braces, `.${path} = ${to}`);
        return { file, line, name: path, to, replacements };
      });
  });
}
