import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { element } from '../../../base/errors.js';
import type { Place } from '../../../base/place.js';
import { changed, linkTo, type ViewProps, type ViewSettings } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton, Select } from '../parts/controls.js';
import { DropTarget, type OpenedFile, save } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Progress } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import { OtherSettings, SelectSetting, TextSetting } from '../parts/settings.js';
import { PASTED } from '../source.js';
import { useCheckFiles } from './check-files.js';
import { EXAMPLES } from './examples.js';
import { FieldsPanel } from './fields-panel.js';
import { changesOf } from './file-list.js';
import { FilesPanel } from './files-panel.js';
import { FindingsPanel } from './findings-panel.js';
import { readOpened } from './open-files.js';

export const CHECK_EXAMPLE: ViewSettings = { example: 'fsp-project' };

const OTHER_FLAGS = [
  'instance',
  'sensor-init',
  'size',
  'buffer',
  'xclk',
  'ignore',
  'fault',
  'memory-rate',
  'memory-limit',
] as const;

const engine = new Engine();
let inputsMade = 0;

export function CheckView(props: ViewProps): VNode {
  const { settings, change } = props;
  const files = useCheckFiles(props);
  const { sources, implied, workspace } = files;
  const [place, setPlace] = useState<(Place & { select?: boolean }) | undefined>(undefined);
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  useLayoutEffect(() => setRefusal(undefined), [sources]);
  useLayoutEffect(() => setPlace(undefined), [sources.map(({ name }) => name).join('\n')]);

  const isEmpty = sources.every(({ name, bytes }) => name === PASTED && bytes.length === 0);
  const input = useMemo(
    () =>
      isEmpty
        ? undefined
        : {
            id: ++inputsMade,
            files: sources.map(({ name, bytes, found }) => ({ name, bytes, found })),
            settings: { ...implied, ...settings },
          },
    [sources, implied, settings, isEmpty],
  );
  const job = useJob(engine, 'check', input);
  const choices = useJob(engine, 'choices', null).output;
  const { verdict, afterwards } = job.output ?? {};
  const error = refusal ?? job.error;

  // New files open at their first finding.
  useLayoutEffect(() => {
    if (!place && !job.pending)
      setPlace(verdict?.findings.flatMap(({ places }) => places)[0] ?? { file: '', line: 1 });
  }, [job.pending, verdict]);
  const shown = sources.find(({ name }) => name === place?.file) ?? element(sources, 0);
  const marks = new Map(
    (error ? [] : (verdict?.findings ?? []))
      .toReversed()
      .flatMap(({ severity, places }) =>
        places.filter(({ file }) => file === shown.name).map(({ line }) => [line, severity] as const),
      ),
  );

  const refuse = ({ message }: Error): void => setRefusal(message);
  const open = (opened: OpenedFile[]): void => void readOpened(opened).then(files.open, refuse);
  const changes = changesOf(sources, (!error && verdict?.fixed) || []);
  const savePatch = (): void =>
    void engine.call('patch', changes).then(({ bytes }) => save('ceu.patch', bytes), refuse);
  const messages = [
    error,
    verdict?.facts,
    verdict?.unchecked.map(({ why }) => why),
    ...(verdict?.findings ?? []).map(({ markup }) => markup),
  ].join();

  return (
    <DropTarget
      name="check"
      hint="Drop a project's folder, its files, a dump or a trace"
      busy={job.pending}
      onFiles={open}
      onText={(text, inTextArea) => files.paste(text, inTextArea ? shown : undefined)}
    >
      <div class="toolbar">
        <Select
          label="Example"
          value={settings.example ?? ''}
          choices={[['', 'your own'], ...[...EXAMPLES].map(([name, { title }]) => [name, title] as const)]}
          onChange={(example) => workspace.showExample(example ? { example } : undefined)}
        />
        <SelectSetting
          of={props}
          flag="expect"
          otherwise={implied?.expect ? `${implied.expect}, as in the example` : 'from the files'}
          choices={choices?.formats ?? []}
        />
        <SelectSetting of={props} flag="chip" otherwise="from the files" choices={choices?.chips ?? []} />
        <SelectSetting of={props} flag="sensor" otherwise="from the files" choices={choices?.sensors ?? []} />
        <TextSetting of={props} flag="signal" otherwise="as 640x480:YUYV" width={16} />
        <TextSetting of={props} flag="define" otherwise="NAME=VALUE" width={12} />
        <OtherSettings of={props} flags={OTHER_FLAGS} messages={messages} />
        <div class="actions">
          <Progress slow={job.slow} />
          <CopyButton text={() => linkTo({ view: 'check', settings: changed(settings, { text: '' }) })}>
            Copy link
          </CopyButton>
          {sources.length === 1 && shown.whole && !settings.example && (
            <CopyButton
              text={() => linkTo({ view: 'check', settings: { ...implied, ...settings, text: shown.text } })}
            >
              Copy link with the text
            </CopyButton>
          )}
        </div>
      </div>
      <div class={`desk${error ? ' stale' : ''}`}>
        <FilesPanel
          files={files}
          shown={shown}
          marks={marks}
          goTo={place}
          onShow={(file) => setPlace({ file, line: 1 })}
          onFiles={open}
        />
        <div class="stack">
          <div class="panel pair">
            <Figure
              title="What you get"
              picture={verdict?.picture}
              otherwise={isEmpty ? 'Paste a dump, or drop a project.' : verdict && 'No frame is captured.'}
            />
            <Figure title="After the fixes" picture={afterwards?.picture} otherwise={afterwards?.otherwise} />
          </div>
          <FindingsPanel
            verdict={verdict}
            error={error}
            isStale={job.pending}
            changes={changes}
            onFix={files.fix}
            onSavePatch={savePatch}
            onPlace={(to) => setPlace({ ...to, select: true })}
            onChoice={change}
          />
          {!error && <Markup source={verdict?.facts} />}
        </div>
        {input && verdict?.cards && !error && <FieldsPanel engine={engine} input={input} verdict={verdict} />}
      </div>
    </DropTarget>
  );
}
