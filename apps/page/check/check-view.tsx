import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { element } from '../../../base/errors.js';
import type { Place } from '../../../readers/source-file.js';
import type { ProjectFile } from '../../../workbench/project/files.js';
import type { Settings, ViewProps } from '../address.js';
import { changed, linkTo } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton, Select, SelectSetting, TextSetting } from '../parts/controls.js';
import { Editor } from '../parts/editor.js';
import type { OpenedFile } from '../parts/files.js';
import { DropTarget, OpenButton, save } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Progress } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import type { Source } from '../source.js';
import { LONGEST_SHOWN, PASTED, retyped, sourceOfBytes, sourceOfText, withChanged } from '../source.js';
import { EXAMPLES } from './examples.js';
import { FieldsPanel } from './fields-panel.js';
import { FindingsPanel } from './findings-panel.js';
import { readOpened } from './open-files.js';

export const CHECK_EXAMPLE: Settings = { example: 'fsp-project', expect: 'RGB565' };

/** They say which of a project's files or settings count, and so mean nothing for another. */
const OF_THE_FILES: Settings = { example: '', text: '', instance: '', 'sensor-init': '' };

const engine = new Engine();

function sourcesOf({ example = '', text }: Settings): readonly Source[] | undefined {
  return text === undefined ? EXAMPLES.get(example)?.sources : [sourceOfText(PASTED, text)];
}

export function CheckView(props: ViewProps): VNode {
  const { settings, change, replace } = props;
  const [sources, setSources] = useState(() => sourcesOf(settings) ?? [sourceOfText(PASTED, '')]);
  const [beforeFix, setBeforeFix] = useState<readonly Source[] | undefined>(undefined);
  const [place, setPlace] = useState<(Place & { select?: boolean }) | undefined>(undefined);
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  /** It holds through edits and fixes, and so do the example's settings. */
  const beganAsExample = useRef(false);
  const load = (next: readonly Source[]): void => {
    setSources(next);
    setBeforeFix(undefined);
    setPlace(undefined);
    setRefusal(undefined);
  };
  useLayoutEffect(() => {
    const linked = sourcesOf(settings);
    if (!linked) return;
    load(linked);
    beganAsExample.current = settings.text === undefined;
  }, [settings.example, settings.text]);

  const isEmpty = sources.every(({ bytes }) => bytes.length === 0);
  const input = useMemo(
    () =>
      isEmpty
        ? undefined
        : { files: sources.map(({ name, bytes, found }) => ({ name, bytes, found })), settings },
    [sources, settings, isEmpty],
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

  const edit = (next: readonly Source[], undo?: readonly Source[]): void => {
    setSources(next);
    setBeforeFix(undo);
    setRefusal(undefined);
    change({ example: '', text: '' });
  };
  const mend = (files: readonly ProjectFile[]): void => {
    const mended = files.map(({ name, bytes }) =>
      sourceOfBytes(name, bytes, sources.find((one) => one.name === name)?.found),
    );
    edit(withChanged(sources, mended), sources);
  };
  const take = (next: readonly Source[]): void => {
    load(next);
    if (beganAsExample.current) replace({});
    else change(OF_THE_FILES);
    beganAsExample.current = false;
  };
  const open = (files: OpenedFile[]): void =>
    void readOpened(files).then(take, ({ message }: Error) => setRefusal(message));
  // What is pasted takes the place of an example. Into the user's own text, it goes where the caret is.
  const paste = (text: string, inTextArea: boolean): boolean => {
    const replacesExample = settings.example || (beganAsExample.current && shown.bytes.length === 0);
    if (inTextArea && !replacesExample && text.length <= LONGEST_SHOWN) return false;
    take([sourceOfText(PASTED, text)]);
    return true;
  };

  return (
    <DropTarget
      name="check"
      hint="Drop a project's folder, its files, a dump or a trace"
      busy={job.pending}
      onFiles={open}
      onText={paste}
    >
      <div class="toolbar">
        <Select
          label="Example"
          value={settings.example ?? ''}
          choices={[['', 'your own'], ...[...EXAMPLES].map(([name, { title }]) => [name, title] as const)]}
          onChange={(example) =>
            example
              ? replace({ example, ...EXAMPLES.get(example)?.settings })
              : take([sourceOfText(PASTED, '')])
          }
        />
        <SelectSetting
          of={props}
          flag="expect"
          label="Read as"
          otherwise="from the files"
          choices={choices?.formats ?? []}
        />
        <SelectSetting
          of={props}
          flag="chip"
          label="Chip"
          otherwise="from the files"
          choices={choices?.chips ?? []}
        />
        <SelectSetting
          of={props}
          flag="sensor"
          label="Sensor"
          otherwise="from the files"
          choices={choices?.sensors ?? []}
        />
        <TextSetting of={props} flag="signal" label="Or signal" otherwise="640x480:YUYV" width={16} />
        <TextSetting of={props} flag="define" label="Defines" otherwise="NAME=VALUE" width={12} />
        {['instance', 'sensor-init'].map(
          (flag) =>
            settings[flag] !== undefined && (
              <TextSetting key={flag} of={props} flag={flag} label={`--${flag}`} width={20} />
            ),
        )}
        {verdict?.facts.includes('devicetree for') && (
          <TextSetting of={props} flag="size" label="Size" otherwise="from the files" width={14} />
        )}
        <div class="actions">
          <Progress slow={job.slow} />
          <CopyButton text={() => linkTo({ view: 'check', settings: changed(settings, { text: '' }) })}>
            Copy link
          </CopyButton>
          {sources.length === 1 && shown.whole && !settings.example && (
            <CopyButton text={() => linkTo({ view: 'check', settings: { ...settings, text: shown.text } })}>
              Copy link with the text
            </CopyButton>
          )}
        </div>
      </div>
      <div class={`desk${error ? ' stale' : ''}`}>
        <Panel
          name="source"
          title="Your files"
          note="Paste, type or drop."
          actions={
            <>
              <OpenButton takes="files" onFiles={open}>
                Open files
              </OpenButton>
              <OpenButton takes="folder" onFiles={open}>
                Open a folder
              </OpenButton>
            </>
          }
        >
          <div class="file">
            <select
              aria-label="File"
              value={shown.name}
              onChange={({ currentTarget }) => setPlace({ file: currentTarget.value, line: 1 })}
            >
              {sources.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
            <button type="button" onClick={() => save(shown.name.replace(/.*\//, ''), shown.bytes)}>
              Save file
            </button>
          </div>
          <Editor
            source={shown}
            marks={marks}
            goTo={place}
            onInput={(text) => edit(withChanged(sources, [retyped(shown, text)]))}
          />
        </Panel>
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
            onMend={mend}
            onUndo={beforeFix && (() => edit(beforeFix))}
            onPlace={(to) => setPlace({ ...to, select: true })}
            onChoice={change}
          />
          {!error && <Markup source={verdict?.facts} />}
        </div>
        {verdict?.cards && !error && <FieldsPanel engine={engine} verdict={verdict} />}
      </div>
    </DropTarget>
  );
}
