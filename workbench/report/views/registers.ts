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

function registerView(register: Register, value: number, findings: readonly Finding[]): Html {
  const { name, offset, title, fields } = register;
  const own = findings.filter((finding) => finding.register === name);
  const fixed = Number(findings.find(({ fix }) => fix[name])?.fix[name] ?? value);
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
  const groups: Record<'flagged' | 'changed' | 'untouched', Html[]> = {
    flagged: [],
    changed: [],
    untouched: [],
  };
  for (const register of registersOf(board.chip)) {
    const { name, reset = 0 } = register;
    const value = values.get(name);
    const matters = value !== reset || findings.some(({ fix }) => fix[name]);
    const flagged = findings.some((finding) => finding.register === name);
    groups[flagged ? 'flagged' : matters ? 'changed' : 'untouched'].push(
      registerView(register, value, findings),
    );
  }
  return panel(
    'registers',
    'Registers',
    snapshot
      ? `Plane ${snapshot.capture.plane}, as it stood when the capture shown began`
      : 'At the end of the run',
    html`${groups.flagged}<div class="cards">${groups.changed}</div>
      <details><summary>${groups.untouched.length} more at their reset values</summary>
      <div class="cards">${groups.untouched}</div></details>`,
  );
}
