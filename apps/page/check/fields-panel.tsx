import type { VNode } from 'preact';
import { useCallback, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { CeuError } from '../../../base/errors.js';
import type { HexValues } from '../../../base/finding.js';
import { hex, parseWhole } from '../../../base/notation.js';
import type { FieldName } from '../../../emulator/ceu/registers/fields.js';
import { FIELD, insert } from '../../../emulator/ceu/registers/fields.js';
import { clamp } from '../../../pipeline/geometry.js';
import { type Engine, useJob } from '../engine.js';
import type { Filler } from '../parts/markup.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import type { CheckInput, ShownCheck } from '../worker/check.js';

type Typed = Readonly<Partial<Record<FieldName, string>>>;

const ARROWS: Readonly<Record<string, number>> = { ArrowUp: 1, ArrowDown: -1 };

/** The registers that the typed fields make, as far as the first that cannot be read. */
function changesOf(typed: Typed, registers: HexValues): { changes: HexValues; refusal?: string } {
  const changes: Record<string, string> = {};
  try {
    for (const [name, text] of Object.entries(typed) as [FieldName, string][]) {
      const { register, most } = FIELD[name];
      const value = parseWhole(text, name, 0, most);
      changes[register] = hex(insert(name, Number(changes[register] ?? registers[register]), value));
    }
  } catch (error) {
    if (!(error instanceof CeuError)) throw error;
    return { changes, refusal: error.message };
  }
  return { changes };
}

interface FieldsProps {
  readonly engine: Engine;
  readonly input: CheckInput;
  readonly verdict: ShownCheck;
}

/** The registers field by field. A change is tried on a copy, and leaves the user's files alone. */
export function FieldsPanel({ engine, input, verdict }: FieldsProps): VNode {
  const { cards, registers, picture } = verdict;
  const [typed, setTyped] = useState<Typed>({});
  useLayoutEffect(() => setTyped({}), [input]);

  const { changes, refusal } = useMemo(() => changesOf(typed, registers), [typed, registers]);
  const isChanged = Object.keys(typed).length > 0;
  const isTried = isChanged && verdict.id === input.id;
  const trial = useMemo(() => (isTried ? { input, changes } : undefined), [input, changes, isTried]);
  const { output, error, pending } = useJob(engine, 'trial', trial);

  const fill = useCallback<Filler>(
    ({ dataset: { field, step = '1', most = '' }, textContent }) => {
      if (!field) return undefined;
      const text = typed[field as FieldName] ?? textContent;
      const set = (to: string): void => setTyped((before) => ({ ...before, [field]: to }));
      const stepBy = (event: KeyboardEvent): void => {
        const steps = ARROWS[event.key];
        if (!steps) return;
        event.preventDefault();
        set(`${clamp((Number(text) || 0) + steps * Number(step), 0, Number(most))}`);
      };
      // A field of the type "number" would drop the x of 0x140.
      return (
        <input
          aria-label={field}
          autocomplete="off"
          spellcheck={false}
          style={{ '--characters': Math.max(6, most.length + 1) }}
          value={text}
          data-changed={field in typed || undefined}
          onInput={({ currentTarget }) => set(currentTarget.value)}
          onKeyDown={stepBy}
        />
      );
    },
    [typed],
  );
  return (
    <div class="fields" aria-busy={pending}>
      <Panel
        name="registers"
        title="Registers"
        note="Change a field, in decimal or with 0x, to see what it does. Your files stay as they are."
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
