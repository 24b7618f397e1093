import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Place } from '../../../base/place.js';
import { inPageTerms } from '../labels.js';
import { bytesOf, type OpenedFile } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal, Tally } from '../parts/panel.js';
import { sourceOfBytes } from '../source.js';
import type { RunProgress } from '../worker/run.js';
import { sourceNamed } from './open-firmware.js';

/** The line itself, if its file is among those that were opened. */
function SourceLine({ place, sources }: { place: Place; sources: readonly OpenedFile[] }): VNode | null {
  const file = sourceNamed(place.file, sources);
  const [lines, setLines] = useState<readonly string[]>([]);
  useEffect(() => {
    setLines([]);
    if (file)
      bytesOf(file).then(
        (bytes) => setLines(sourceOfBytes(file.name, bytes).text.split('\n')),
        () => setLines([]),
      );
  }, [file]);
  const text = lines[place.line - 1]?.trim();
  return text ? (
    <p class="source-line">
      <span>{place.line}</span> {text}
    </p>
  ) : null;
}

interface RunFindingsProps {
  readonly progress: RunProgress | undefined;
  readonly error: string | undefined;
  readonly sources: readonly OpenedFile[];
}

export function FindingsPanel({ progress, error, sources }: RunFindingsProps): VNode {
  const { findings = [], assumed = [] } = progress ?? {};
  const note = progress && (
    <>
      <Tally findings={findings} />
      {!progress.isOver && ' so far'}
    </>
  );
  return (
    <Panel name="verdict" title="Findings" note={note}>
      <Refusal error={error} />
      <ul class="findings">
        {findings.map(({ severity, markup, place }, index) => (
          <li key={index} class={`finding ${severity}`}>
            <b>{severity}</b>
            <div>
              <Markup source={markup} />
              {place && <SourceLine place={place} sources={sources} />}
            </div>
          </li>
        ))}
      </ul>
      <ul class="remarks">
        {progress?.frames === 0 && <li>No frame has been captured.</li>}
        {assumed.map((sentence) => (
          <li key={sentence}>{inPageTerms(sentence)}</li>
        ))}
      </ul>
    </Panel>
  );
}
