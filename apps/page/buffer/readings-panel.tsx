import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatSize } from '../../../pipeline/geometry.js';
import type { ViewProps } from '../address.js';
import { type Engine, useJob } from '../engine.js';
import type { MenuChoice } from '../parts/controls.js';
import { Select } from '../parts/controls.js';
import { save } from '../parts/files.js';
import { Panel, Refusal } from '../parts/panel.js';
import { Canvas, Enlargeable, pngOf } from '../parts/picture.js';
import type { ChosenReading, Diagnosed } from '../worker/buffer.js';

/** CDOCR's bits 0 to 2. */
const SWAPS = ['8-bit', '16-bit', '32-bit'];

interface ReadingsProps {
  readonly engine: Engine;
  readonly of: ViewProps;
  readonly diagnosed: Diagnosed;
  readonly likeliest: ChosenReading;
  readonly formats: readonly MenuChoice[];
}

/** The settings that hold a reading by hand. */
export const BY_HAND = { guess: '', width: '', as: '', swaps: '' };

/** The candidate readings, and one of them to change by hand. */
export function ReadingsPanel({ engine, of, diagnosed, likeliest, formats }: ReadingsProps): VNode {
  const { settings, change } = of;
  const { guesses, bytes, range } = diagnosed;
  const chosen = Number(settings.guess ?? 1) - 1;
  const input = useMemo(() => {
    const from = { ...(guesses[chosen] ?? likeliest), picture: undefined };
    const { width = from.width, as: format = from.format, swaps = from.swaps } = settings;
    return {
      bytes,
      range,
      from,
      to: { ...from, width: Number(width), format, swaps: Number(swaps) % 2 ** SWAPS.length },
    };
  }, [diagnosed, settings]);
  const { output, error, pending } = useJob(engine, 'redraw', input);
  const { width, format, swaps } = input.to;
  return (
    <div class="readings" aria-busy={pending}>
      <Panel name="guesses" title="Readings" note="The likeliest comes first.">
        <ol>
          {guesses.map((guess, index) => (
            <li key={index}>
              <button
                type="button"
                class="guess"
                aria-pressed={index === chosen}
                onClick={() => change({ ...BY_HAND, guess: `${index + 1}` })}
              >
                <Canvas picture={guess.picture} label={`Reading ${index + 1}`} />
                <b>
                  {formatSize(guess)} {guess.format}
                </b>
                <small>{guess.remedies.join('; ') || 'as it is stored'}</small>
              </button>
            </li>
          ))}
        </ol>
      </Panel>
      <Panel
        name="by-hand"
        title="By hand"
        note="Select the picture to zoom."
        actions={
          <button
            type="button"
            onClick={async () => output && save('frame.png', await pngOf(output.picture))}
          >
            Save PNG
          </button>
        }
      >
        <div class="toolbar">
          <label class="control">
            Width
            <input
              type="number"
              min={1}
              style={{ '--characters': 8 }}
              value={settings.width ?? width}
              onInput={({ currentTarget }) => change({ width: currentTarget.value || ' ' })}
            />
          </label>
          <Select label="Pixels" value={format} choices={formats} onChange={(to) => change({ as: to })} />
          <fieldset class="swaps">
            <legend>Swaps that it was stored with</legend>
            {SWAPS.map((name, bit) => (
              <label key={name}>
                <input
                  type="checkbox"
                  checked={(swaps & (1 << bit)) !== 0}
                  onChange={() => change({ swaps: `${swaps ^ (1 << bit)}` })}
                />{' '}
                {name}
              </label>
            ))}
          </fieldset>
        </div>
        <Refusal error={error} />
        {output && (
          <Enlargeable
            picture={output.picture}
            label={`The buffer as ${formatSize(output.picture)} ${format}`}
          />
        )}
      </Panel>
    </div>
  );
}
