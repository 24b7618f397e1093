import { extract, type Field, type Register } from '../../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import type { Finding } from '../../../emulator/validator/finding.js';
import { hex } from '../../../pipeline/notation.js';
import { type Html, html, panel } from '../html.js';
import type { Recording } from '../recorder.js';
import { findingView } from './summary.js';

/** Wider fields than this hold addresses. */
const MOST_DECIMAL_BITS = 24;
/** A register with more fields than this is a row of flags, of which only those that are set are listed. */
const MOST_FIELDS = 12;

function fieldView(field: Field, registerValue: number, fixed: number): Html {
  const { name, lsb, width, meaning, values } = field;
  const show = (value: number): string => (width > MOST_DECIMAL_BITS ? hex(value) : `${value}`);
  const [value, right] = [extract(name, registerValue), extract(name, fixed)];
  const choice = values?.[value];
  return html`<tr class="${value !== right ? 'wrong' : value === 0 ? 'zero' : 'set'}"><th>${name}</th>
    <td>[${width > 1 && `${lsb + width - 1}:`}${lsb}]</td>
    <td>${show(value)}${value !== right && html` <ins>→ ${show(right)}</ins>`}</td>
    <td>${meaning}${choice && html`: <b>${choice}</b>`}</td></tr>`;
}

/** The value that an error or a warning asks for. A note only advises. */
function rightValue({ name }: Register, plane: 'A' | 'B', findings: readonly Finding[]): number | undefined {
  const [text] = findings.flatMap(({ severity, fix }) =>
    severity === 'note' ? [] : ((plane === 'B' ? fix[`${name}_B`] : undefined) ?? fix[name] ?? []),
  );
  return text === undefined ? undefined : Number(text);
}

function registerView(register: Register, value: number, fixed: number, own: readonly Finding[]): Html {
  const { name, offset, title, fields } = register;
  const listed = fields.filter(
    (field) => fields.length <= MOST_FIELDS || extract(field.name, value | fixed) !== 0,
  );
  return html`<article class="register${own.length > 0 && ' flagged'}" data-register="${name}">
    <h4>${name} <small>+${hex(offset, 2)} · ${title}</small><code>${hex(value)}</code></h4>
    <table>${listed.map((field) => fieldView(field, value, fixed))}</table>
    ${own.length > 0 && html`<ul class="findings">${own.map(findingView)}</ul>`}</article>`;
}

export function registersView({ board, snapshot }: Recording, findings: readonly Finding[]): Html {
  const values = snapshot?.capture.registers ?? board.ceu.registers.inUse;
  const plane = snapshot?.capture.plane ?? board.ceu.registers.planeInUse;
  const groups: Record<'flagged' | 'changed' | 'untouched', Html[]> = {
    flagged: [],
    changed: [],
    untouched: [],
  };
  const rank = ({ name }: Register): number =>
    [...findings.map(({ register }) => register), name].indexOf(name);
  for (const register of registersOf(board.chip).toSorted((a, b) => rank(a) - rank(b))) {
    const { name, reset = 0 } = register;
    const value = values.get(name);
    const fixed = rightValue(register, plane, findings) ?? value;
    const own = findings.filter((finding) => finding.register === name);
    const group = own.length > 0 ? 'flagged' : value !== reset || fixed !== value ? 'changed' : 'untouched';
    groups[group].push(registerView(register, value, fixed, own));
  }
  return panel(
    'registers',
    'Registers',
    snapshot ? `Plane ${plane}, as it stood when the capture shown began` : 'At the end of the run',
    html`${groups.flagged}<div class="cards">${groups.changed}</div>
      <details><summary>${groups.untouched.length} more at their reset values</summary>
      <div class="cards">${groups.untouched}</div></details>`,
  );
}
