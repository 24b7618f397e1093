import type { Finding, HexValues } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { Chip } from '../../../emulator/ceu/chips.js';
import {
  type CeuField,
  type CeuRegister,
  extract,
  registerNamed,
} from '../../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';
import { type Html, html, panel } from '../html.js';
import type { ReportRecording } from '../recorder.js';
import { findingView } from './summary.js';

/** Wider fields than this hold addresses. */
const MOST_DECIMAL_BITS = 24;
/** A register with more fields than this is a row of flags, of which only those that are set are listed. */
const MOST_FIELDS = 12;

function fieldView(field: CeuField, registerValue: number, fixed: number): Html {
  const { name, lsb, width, most, step = 1, meaning, values } = field;
  const show = (value: number): string => (width > MOST_DECIMAL_BITS ? hex(value) : `${value}`);
  const [value, right] = [extract(name, registerValue), extract(name, fixed)];
  const choice = values?.[value];
  const state = value === 0 ? 'zero' : 'set';
  return html`<tr class="${value === right ? state : 'wrong'}"><th>${name}</th>
    <td>[${width > 1 && `${lsb + width - 1}:`}${lsb}]</td>
    <td><span data-field="${name}" data-step="${step}" data-most="${most}">${show(value)}</span>${value !== right && html` <ins>→ ${show(right)}</ins>`}</td>
    <td>${meaning}${choice && html`: <b>${choice}</b>`}</td></tr>`;
}

/** The value that an error or a warning asks for. A note only advises. */
function rightValue(
  { name }: CeuRegister,
  plane: 'A' | 'B',
  findings: readonly Finding[],
): number | undefined {
  const [text] = findings.flatMap(({ severity, fix }) =>
    severity === 'note' ? [] : ((plane === 'B' ? fix[`${name}_B`] : undefined) ?? fix[name] ?? []),
  );
  return text === undefined ? undefined : Number(text);
}

export function registerView(
  register: CeuRegister,
  value: number,
  fixed: number,
  own: readonly Finding[],
): Html {
  const { name, offset, title, fields } = register;
  const listed = fields.filter(
    (field) => fields.length <= MOST_FIELDS || extract(field.name, value | fixed) !== 0,
  );
  return html`<article class="register${own.length > 0 && ' flagged'}" data-register="${name}">
    <h4>${name} <small>+${hex(offset, 2)} · ${title}</small><code>${hex(value)}</code></h4>
    <table>${listed.map((field) => fieldView(field, value, fixed))}</table>
    ${own.length > 0 && html`<ul class="findings">${own.map(findingView)}</ul>`}</article>`;
}

export interface ShownRegisters {
  readonly chip: Chip;
  readonly values: RegisterSet;
  readonly plane: 'A' | 'B';
  /** When they had these values. */
  readonly note: string;
}

export function shownRegisters({ board, snapshot }: ReportRecording): ShownRegisters {
  const { inUse, planeInUse } = board.ceu.registers;
  const { registers: values = inUse, plane = planeInUse } = snapshot?.capture ?? {};
  const note = snapshot
    ? `Plane ${plane}, as it stood when the capture shown began`
    : 'At the end of the run';
  return { chip: board.chip, values, plane, note };
}

export function registersView(shown: ShownRegisters, findings: readonly Finding[]): Html {
  const { chip, values, plane, note } = shown;
  const groups: Record<'flagged' | 'changed' | 'untouched', Html[]> = {
    flagged: [],
    changed: [],
    untouched: [],
  };
  const rank = ({ name }: CeuRegister): number =>
    [...findings.map(({ register }) => register), name].indexOf(name);
  for (const register of registersOf(chip).toSorted((a, b) => rank(a) - rank(b))) {
    const { name, reset = 0 } = register;
    const value = values.get(name);
    const fixed = rightValue(register, plane, findings) ?? value;
    const own = findings.filter((finding) => finding.register === name);
    const unflagged = value !== reset || fixed !== value ? 'changed' : 'untouched';
    const group = own.length > 0 ? 'flagged' : unflagged;
    groups[group].push(registerView(register, value, fixed, own));
  }
  return panel(
    'registers',
    'Registers',
    note,
    html`${groups.flagged}<div class="cards">${groups.changed}</div>
      <details><summary>${groups.untouched.length} more at their reset values</summary>
      <div class="cards">${groups.untouched}</div></details>`,
  );
}

/** A line a register, with the fields that are not 0. */
export function registerListView(values: HexValues): Html {
  const rows = Object.entries(values).map(([name, value]) => {
    const { title, fields } = registerNamed(name);
    const set = fields.filter((field) => extract(field.name, Number(value)) !== 0);
    return html`<tr><th scope="row" title="${title}">${name}</th><td>${value}</td>
      <td>${set.map((field) => html`<span title="${field.meaning}">${field.name} <b>${extract(field.name, Number(value))}</b></span> `)}</td></tr>`;
  });
  return panel('register-list', 'Registers', 'As the driver sets them', html`<table>${rows}</table>`);
}
