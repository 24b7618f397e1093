import type { VNode } from 'preact';
import type { Place } from '../../../readers/source-file.js';
import { formatPlace } from '../../../readers/source-file.js';
import type { ProjectFile } from '../../../workbench/project/files.js';
import { plural } from '../../../workbench/text/layout.js';
import type { Settings } from '../address.js';
import { save } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal } from '../parts/panel.js';
import type { Verdict } from '../worker/check.js';

interface FindingsProps {
  readonly verdict: Verdict | undefined;
  readonly error: string | undefined;
  /** The verdict is of a text that has changed since, so its fixes would undo that change. */
  readonly isStale: boolean;
  readonly onMend: (files: readonly ProjectFile[]) => void;
  readonly onUndo: (() => void) | undefined;
  readonly onPlace: (place: Place) => void;
  readonly onChoice: (changes: Settings) => void;
}

export function FindingsPanel({
  verdict,
  error,
  isStale,
  onMend,
  onUndo,
  onPlace,
  onChoice,
}: FindingsProps): VNode {
  const { findings = [], candidates = [], mended = [], patch } = (error ? undefined : verdict) ?? {};
  const count = (level: string): number => findings.filter(({ severity }) => severity === level).length;
  const note =
    !verdict || error
      ? ''
      : ['error', 'warning', 'note'].map((level) => plural(count(level), level)).join(', ');
  const isIdle = isStale || mended.length === 0;
  const actions = (
    <>
      {onUndo && (
        <button type="button" onClick={onUndo}>
          Undo
        </button>
      )}
      <button type="button" disabled={isIdle} onClick={() => onMend(mended)}>
        Apply all fixes
      </button>
      <button type="button" disabled={isIdle} onClick={() => patch && save('ceu.patch', patch)}>
        Save patch
      </button>
    </>
  );
  return (
    <Panel name="verdict" title="Findings" note={<span role="status">{note}</span>} actions={actions}>
      <Refusal error={error} />
      <ul class="findings">
        {findings.map(({ severity, markup, places, mended: own }, index) => (
          <li key={index} class={`finding ${severity}`}>
            <b>{severity}</b>
            <div>
              <Markup source={markup} />
              <div class="actions">
                {own.length > 0 && (
                  <button type="button" disabled={isStale} onClick={() => onMend(own)}>
                    Apply this fix
                  </button>
                )}
                {places.map((place) => (
                  <button key={formatPlace(place)} type="button" class="link" onClick={() => onPlace(place)}>
                    {formatPlace({ ...place, file: place.file.replace(/.*\//, '') })}
                  </button>
                ))}
              </div>
            </div>
          </li>
        ))}
      </ul>
      <div class="candidates">
        {candidates.map(({ flag, value, note: why }) => (
          <button
            key={flag + value}
            type="button"
            title={why}
            onClick={() => onChoice({ [flag.slice(2)]: value })}
          >
            {flag} {value.replace(/[^\s:]*\//g, '')}
          </button>
        ))}
      </div>
    </Panel>
  );
}
