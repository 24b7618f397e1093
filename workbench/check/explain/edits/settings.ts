/** Says a change of settings in the terms of the file that they came from, and writes it there. */

import type { Edit } from '../../../../base/fix.js';
import type { Replacement, Span } from '../../../../base/place.js';
import { deletionOf, PARTIAL_TREE } from '../../../../readers/devicetree/binding.js';
import { PROPERTY_PREFIX, xmlSpelling } from '../../../../readers/fsp/configuration-xml.js';
import { type Form, type Instance, SPAN } from '../../../../readers/fsp/instance.js';
import {
  chosen,
  type FspSetting,
  isExtended,
  settingText,
  settingValue,
  type Values,
} from '../../../../readers/fsp/settings.js';
import { lineEnd, lineStart } from '../../../../readers/source-file.js';
import { listed } from '../../../text/lists.js';
import { indentAt } from '../../patch/text.js';
import { memberEdits } from './members.js';

export interface Rewrite {
  readonly instance: Instance;
  readonly setting: FspSetting;
  /** All the settings as they should be. */
  readonly values: Values;
  textOf(file: string): string;
}

function ownPlaceOf(
  { spans, place }: Instance,
  { id, member, choices, devicetree }: FspSetting,
): Pick<Span, 'file' | 'line'> {
  const keys = [id, member, `${member}.${choices?.[0]?.c}`, ...(devicetree?.names ?? [])];
  return keys.map((key) => spans.get(key)).find(Boolean) ?? place;
}

/** A copy leaves to its original the settings that it does not change. */
function holderOf(instance: Instance, setting: FspSetting): Instance {
  const { copyOf, spans, place } = instance;
  const at = ownPlaceOf(instance, setting);
  // Settings that the generated C leaves out go where its structure ends.
  const { file } =
    at === place ? (spans.get(isExtended(setting.member) ? SPAN.innerEnd : SPAN.end) ?? at) : at;
  return file === copyOf?.file ? copyOf.original : instance;
}

/** Where a setting is written, or else where its instance is. */
export const placeOf = (instance: Instance, setting: FspSetting): Pick<Span, 'file' | 'line'> =>
  ownPlaceOf(holderOf(instance, setting), setting);

function ticking(setting: FspSetting, value: number): string {
  const sizes = chosen(setting, value).map(({ text }) => text.replace(/^Swap | units$/g, ''));
  const only = sizes.length < (setting.choices?.length ?? 0) ? 'only ' : '';
  return sizes.length === 0 ? 'untick all' : `tick ${only}${listed(sizes)} units`;
}

/** As the configurator's Properties view has it. */
export function labelled({ instance, setting, values }: Rewrite): Edit {
  const value = settingValue(setting, values);
  const { file, line } = placeOf(instance, setting);
  const name = [instance.name, ...setting.label].join(' > ');
  return {
    file,
    line,
    name,
    to: settingText(setting, value),
    ...(setting.isList && { how: ticking(setting, value) }),
  };
}

function putting({ spans }: Instance, { id }: FspSetting, value: string, wholeLine: string): Replacement[] {
  const [own, end] = [spans.get(id), spans.get(SPAN.end)];
  if (own) return [{ at: own, text: value }];
  return end ? [{ at: end, text: `\n${wholeLine}` }] : [];
}

function inXml(rewrite: Rewrite): Edit[] {
  const { instance, setting, values } = rewrite;
  const number = settingValue(setting, values);
  const value = setting.choices
    ? chosen(setting, number)
        .map((choice) => xmlSpelling(setting, choice))
        .join(',')
    : `${number}`;
  const element = `<property id="${PROPERTY_PREFIX}${setting.id}" value="${value}"/>`;
  return [{ ...labelled(rewrite), replacements: putting(instance, setting, value, element) }];
}

function inSummary(rewrite: Rewrite): Edit[] {
  const { instance, setting, textOf } = rewrite;
  const edit = labelled(rewrite);
  const own = instance.spans.get(setting.id);
  const gap = own && textOf(own.file)[own.start - 1] === ':' ? ' ' : '';
  return [
    {
      ...edit,
      replacements: putting(instance, setting, gap + edit.to, [...setting.label, edit.to].join(': ')),
    },
  ];
}

/** A statement on a line of its own after an opening brace, indented like the line that follows. */
function afterBrace(text: string, brace: Span, statement: string): Replacement {
  const end = lineEnd(text, brace.end);
  if (!/^\s*(\/\/.*|\/\*.*\*\/\s*)?$/.test(text.slice(brace.end, end)))
    return { at: { ...brace, start: brace.end }, text: ` ${statement}` };
  const following = end + Math.max(0, text.slice(end).search(/\S/));
  const deeper = indentAt(text, following).slice(indentAt(text, brace.start).length) || '\t';
  return { at: { ...brace, start: end, end }, text: `\n${deeper}${statement}` };
}

/** Zephyr's merged tree says after each property which file it came from. */
function originOf(text: string, at: Span): string {
  const origin = /\/\* in (\S+:\d+) \*\//.exec(text.slice(at.end, lineEnd(text, at.end)))?.[1];
  return origin ? ` (the build takes it from ${origin})` : '';
}

function wholeLines(text: string, at: Span): Span {
  const [start, end] = [lineStart(text, at.start), lineEnd(text, at.end)];
  const rest = text.slice(start, at.start) + text.slice(at.end, end).replace(/\/\*.*\*\/|\/\/.*/, '');
  return rest.trim() === '' ? { ...at, start, end: end + (text.startsWith('\r\n', end) ? 2 : 1) } : at;
}

function inDevicetree({ instance, setting, values, textOf }: Rewrite): Edit[] {
  const { names = [], on, cells = [] } = setting.devicetree ?? {};
  const { spans, place } = instance;
  const [was, value] = [settingValue(setting, instance.values), settingValue(setting, values)];
  const brace = spans.get(on === 'node' ? SPAN.end : SPAN.innerEnd);
  const edit = (name: string, to: string, how: string, change: Replacement | undefined): Edit => {
    const { file, line } = change?.at ?? place;
    const origin = change ? originOf(textOf(file), change.at) : '';
    return {
      file,
      line,
      name: `&${instance.name} > ${name}`,
      to,
      how: how + origin,
      replacements: change ? [change] : [],
    };
  };
  const added = (statement: string): Replacement | undefined =>
    brace && afterBrace(textOf(brace.file), brace, statement);

  if (!setting.isList) {
    const [name = ''] = names;
    const [own, cell] = [spans.get(name), cells[value]];
    const statement = `${name} = <${cell}>;`;
    if (own) return [edit(name, `<${cell}>`, `set it to <${cell}>`, { at: own, text: `${cell}` })];
    return [edit(name, `<${cell}>`, `add "${statement}" to the ${on}`, added(statement))];
  }
  // An overlay that sets no swap leaves on those that it does not delete. One that sets any must set all that stay on.
  const inherits = spans.has(PARTIAL_TREE) && !names.some((name) => spans.has(name));
  const wasSilent = !names.some((name) => spans.has(name) || spans.has(deletionOf(name)));
  return names.flatMap((name, bit) => {
    const [wanted, own, deletion] = [(value >> bit) & 1, spans.get(name), spans.get(deletionOf(name))];
    const mustBeNamed = !own && !deletion && (wanted ? wasSilent : value === 0 && spans.has(PARTIAL_TREE));
    if (wanted === ((was >> bit) & 1) && !mustBeNamed) return [];
    if (wanted && deletion && inherits)
      return [
        edit(name, `${name};`, `remove "${deletionOf(name)};"`, {
          at: wholeLines(textOf(deletion.file), deletion),
          text: '',
        }),
      ];
    if (wanted)
      return [
        edit(
          name,
          `${name};`,
          `add "${name};"`,
          deletion ? { at: deletion, text: `${name};` } : added(`${name};`),
        ),
      ];
    // Leaving it out of an overlay would not undo what the board's files set.
    const statement = `${deletionOf(name)};`;
    if (own && /\/dts-v1\//.test(textOf(own.file)) && !/^\s*#\s*include/m.test(textOf(own.file)))
      return [
        edit(name, statement, `remove it${originOf(textOf(own.file), own)}`, {
          at: wholeLines(textOf(own.file), own),
          text: '',
        }),
      ];
    return [
      edit(
        name,
        statement,
        `turn it off with "${statement}"`,
        own ? { at: own, text: statement } : added(statement),
      ),
    ];
  });
}

const inC = ({ instance, setting, values, textOf }: Rewrite): Edit[] =>
  memberEdits(instance, setting, values, textOf);

const WRITERS: Readonly<Record<Form, (rewrite: Rewrite) => Edit[]>> = {
  'configuration.xml': inXml,
  'ra_cfg.txt': inSummary,
  'generated C': (rewrite) => [
    { ...labelled(rewrite), replacements: inC(rewrite).flatMap(({ replacements = [] }) => replacements) },
  ],
  C: (rewrite) =>
    inC(rewrite).map((edit) => ({
      ...edit,
      name: `${rewrite.instance.name} > ${rewrite.setting.label.at(-1)} (.${edit.name})`,
    })),
  Zephyr: inDevicetree,
  Linux: inDevicetree,
};

export function settingEdits(rewrite: Rewrite): Edit[] {
  const instance = holderOf(rewrite.instance, rewrite.setting);
  return WRITERS[instance.form]({ ...rewrite, instance });
}
