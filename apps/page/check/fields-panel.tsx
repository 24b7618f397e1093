import type { VNode } from 'preact';
import { useCallback, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { HexValues } from '../../../base/finding.js';
import { hex } from '../../../base/notation.js';
import type { FieldName } from '../../../emulator/ceu/registers/fields.js';
import { FIELD, insert } from '../../../emulator/ceu/registers/fields.js';
import { type Engine, useJob } from '../engine.js';
import type { Filler } from '../parts/markup.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import type { Verdict } from '../worker/check.js';

/** The registers field by field. A change is tried on a copy, and leaves the user's files alone. */
export function FieldsPanel({ engine, verdict }: { engine: Engine; verdict: Verdict }): VNode {
  const { dump, cards, registers, picture } = verdict;
  const [typed, setTyped] = useState<Readonly<Partial<Record<FieldName, string>>>>({});
  useLayoutEffect(() => setTyped({}), [dump]);

  const [changes, refusal] = useMemo((): [HexValues, string | undefined] => {
    const values: Record<string, string> = {};
    for (const [name, text] of Object.entries(typed) as [FieldName, string][]) {
      const [{ register, most }, value] = [FIELD[name], Number(text)];
      if (!Number.isInteger(value) || value < 0 || value > most)
        return [values, `${name} holds a whole number from 0 to ${most}`];
      values[register] = hex(insert(name, Number(values[register] ?? registers[register]), value));
    }
    return [values, undefined];
  }, [typed, registers]);
  const isChanged = Object.keys(typed).length > 0;
  const input = useMemo(() => (isChanged ? { dump, changes } : undefined), [dump, changes, isChanged]);
  const { output, error, pending } = useJob(engine, 'trial', input);

  const fill = useCallback<Filler>(
    ({ dataset: { field, step, most = '' }, textContent }) =>
      field && (
        <input
          type="number"
          aria-label={field}
          min={0}
          max={most}
          step={step}
          style={{ '--characters': Math.max(7, most.length + 3) }}
          value={typed[field as FieldName] ?? Number(textContent)}
          data-changed={field in typed || undefined}
          onInput={({ currentTarget: { value } }) => setTyped((before) => ({ ...before, [field]: value }))}
        />
      ),
    [typed],
  );
  return (
    <div class="fields" aria-busy={pending}>
      <Panel
        name="registers"
        title="Registers"
        note="Change a field to see what it does. Your files stay as they are."
      >
        <div class="cards">
          <Markup source={cards} fill={fill} />
        </div>
      </Panel>
      <div class="panel trial">
        <Figure
          title={isChanged ? 'With your changes' : 'As they are'}
          picture={output ? output.picture : picture}
          otherwise="No frame is captured."
        />
        {isChanged && (
          <div class="actions">
            <code>{Object.entries(changes).map(([name, value]) => `${name} = ${value}\n`)}</code>
            <button type="button" onClick={() => setTyped({})}>
              Reset
            </button>
          </div>
        )}
        <Refusal error={refusal ?? error} />
        <Markup source={output?.findings} />
      </div>
    </div>
  );
}
