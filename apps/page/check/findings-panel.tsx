import type { VNode } from 'preact';
import { formatPlace, type Place } from '../../../base/place.js';
import type { ProjectFile } from '../../../workbench/check/evidence/files.js';
import type { ViewSettings } from '../address.js';
import { inPageTerms } from '../labels.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal, Tally } from '../parts/panel.js';
import type { ShownCheck } from '../worker/check.js';
import type { Changes } from './file-list.js';

interface FindingsProps {
  readonly verdict: ShownCheck | undefined;
  readonly error: string | undefined;
  /** The verdict is of a text that has changed since, so its fixes would undo that change. */
  readonly isStale: boolean;
  /** What a patch would hold. */
  readonly changes: Changes;
  readonly onFix: (files: readonly ProjectFile[]) => void;
  readonly onSavePatch: () => void;
  readonly onPlace: (place: Place) => void;
  readonly onChoice: (changes: ViewSettings) => void;
}

export function FindingsPanel({
  verdict,
  error,
  isStale,
  changes,
  onFix,
  onSavePatch,
  onPlace,
  onChoice,
}: FindingsProps): VNode {
  const { findings = [], unchecked = [], candidates = [], fixed = [] } = (error ? undefined : verdict) ?? {};
  const areAllSafe = findings.every((one) => one.safe || one.severity === 'note' || one.fixed.length === 0);
  const note = verdict && !error && (
    <>
      <Tally findings={findings} />
      {unchecked.length > 0 && <b>; not checked: {unchecked.map(({ what }) => what).join(', ')}</b>}
    </>
  );
  const actions = (
    <>
      <button type="button" disabled={isStale || fixed.length === 0} onClick={() => onFix(fixed)}>
        {areAllSafe ? 'Apply all fixes' : 'Apply the safe fixes'}
      </button>
      <button type="button" disabled={isStale || changes.files.length === 0} onClick={onSavePatch}>
        Save patch
      </button>
    </>
  );
  return (
    <Panel name="verdict" title="Findings" note={note} actions={actions}>
      <Refusal error={error} />
      <ul class="findings">
        {findings.map(({ severity, markup, places, fixed: own }, index) => (
          <li key={index} class={`finding ${severity}`}>
            <b>{severity}</b>
            <div>
              <Markup source={markup} />
              <div class="actions">
                {own.length > 0 && (
                  <button type="button" disabled={isStale} onClick={() => onFix(own)}>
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
      <ul class="remarks unchecked">
        {unchecked.map(({ what, why }) => (
          <li key={what}>
            <b>The {what} was not checked.</b> {inPageTerms(why)}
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
            {inPageTerms(flag)}: {value.replace(/[^\s:]*\//g, '').replaceAll(` ${flag} `, ', then ')}
          </button>
        ))}
      </div>
      {changes.files.length > 0 && (
        <small class="patch">
          The patch has your changes and the safe fixes that remain. Apply it{' '}
          {changes.folder ? `in ${changes.folder}` : 'where the files are'} with{' '}
          <code>patch -p1 &lt; ceu.patch</code>.
        </small>
      )}
    </Panel>
  );
}
