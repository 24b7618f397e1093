import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { inMebibytes } from '../../../workbench/check/evidence/files.js';
import type { ViewProps, ViewSettings } from '../address.js';
import { linkTo } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton, Select } from '../parts/controls.js';
import { Editor } from '../parts/editor.js';
import type { OpenedFile } from '../parts/files.js';
import { bytesOf, DropTarget, OpenButton } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Progress } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import { SelectSetting, SwitchSetting, TextSetting } from '../parts/settings.js';
import { UndoButtons } from '../parts/undo-buttons.js';
import type { Source } from '../source.js';
import {
  isBinary,
  LONGEST_SHOWN,
  NO_SOURCE,
  PASTED,
  retyped,
  sourceOfBytes,
  sourceOfText,
} from '../source.js';
import type { JobInput } from '../worker/main.js';
import { useWorkspace, type Work } from '../workspace.js';
import { DiagnosisPanel } from './diagnosis-panel.js';
import { BY_HAND, ReadingsPanel } from './readings-panel.js';

export const BUFFER_EXAMPLE: ViewSettings = { example: 'bus-reversed' };
/** It holds for the examples alone, so it is kept out of the user's settings. */
const EXAMPLE_FORMAT = 'RGB565';

/** Each is captured by the emulator when it is asked for. */
const EXAMPLES: ReadonlyMap<string, { readonly title: string; readonly board: JobInput<'exampleBuffer'> }> =
  new Map([
    ['bus-reversed', { title: 'Data pins in reverse order', board: { fault: 'bus-reversed', CDOCR: 0x17 } }],
    ['bus-shifted', { title: 'Data two pins off', board: { fault: 'bus-shifted', CDOCR: 0x17 } }],
    ['bus-stuck', { title: 'A data pin stuck', board: { fault: 'bus-stuck,pin=6', CDOCR: 0x17 } }],
    ['byte-order', { title: 'No byte swaps', board: { CDOCR: 0x10 } }],
    [
      'frame-incomplete',
      { title: 'A frame that breaks off', board: { fault: 'break-off,line=110', CDOCR: 0x17 } },
    ],
  ]);

/** As for the command. */
const LARGEST_FILE = 2 ** 30;

const engine = new Engine();

export function BufferView(props: ViewProps): VNode {
  const { settings } = props;
  const workspace = useWorkspace('view', props);
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  const example = useJob(engine, 'exampleBuffer', EXAMPLES.get(settings.example ?? '')?.board);
  const work = useMemo(
    (): Work =>
      settings.example && example.output
        ? { sources: [sourceOfText('example', example.output.text)], example: settings.example }
        : workspace.work,
    [settings.example, example.output, workspace.work],
  );
  const [source = NO_SOURCE] = work.sources;
  useLayoutEffect(() => setRefusal(undefined), [source]);

  const impliedFormat = work.example ? EXAMPLE_FORMAT : '';
  const { size = '', format = impliedFormat, stride = '', range = '', binary = '' } = settings;
  const input = useMemo(
    () =>
      source.name === PASTED && source.bytes.length === 0
        ? undefined
        : {
            file: { name: source.name, bytes: source.bytes },
            settings: { size, format, stride, range, binary },
          },
    [source, size, format, stride, range, binary],
  );
  const job = useJob(engine, 'diagnose', input);
  const choices = useJob(engine, 'choices', null).output;
  const diagnosed = job.output;
  const error = refusal ?? job.error;

  const take = (what: string, next: Source): void =>
    workspace.take({ what, work: { sources: [next] }, changes: { ...BY_HAND, example: '' } });
  const open = async ([file]: OpenedFile[]): Promise<void> => {
    if (!file) return;
    if (file.content.size > LARGEST_FILE)
      return setRefusal(`cannot read ${file.name}: it is larger than ${inMebibytes(LARGEST_FILE)}`);
    take(`opening ${file.name}`, sourceOfBytes(file.name, await bytesOf(file)));
  };
  const openOrRefuse = (files: OpenedFile[]): void =>
    void open(files).catch(({ message }: Error) => setRefusal(message));
  const paste = (text: string, inTextArea: boolean): boolean => {
    if (inTextArea && !work.example && source.whole && text.length <= LONGEST_SHOWN) return false;
    take('the paste', sourceOfText(PASTED, text));
    return true;
  };
  const type = (text: string): void => {
    const typed = { ...work, sources: [retyped(source, text)] };
    if (isBinary(source)) take('the typing', sourceOfText(PASTED, text));
    else if (settings.example) workspace.take({ what: 'the typing', work: typed, changes: { example: '' } });
    else workspace.edit(typed);
  };

  return (
    <DropTarget
      name="buffer"
      hint="Drop a buffer: raw bytes, a hex dump, a serial log, or a picture of the frame"
      busy={example.pending || job.pending}
      onFiles={openOrRefuse}
      onText={paste}
    >
      <div class="toolbar">
        <Select
          label="Example"
          value={settings.example ?? ''}
          choices={[['', 'your own'], ...[...EXAMPLES].map(([name, { title }]) => [name, title] as const)]}
          onChange={(name) => workspace.showExample(name ? { example: name } : undefined)}
        />
        <TextSetting of={props} flag="size" otherwise="not known" width={12} />
        <SelectSetting
          of={props}
          flag="format"
          otherwise={impliedFormat ? `${impliedFormat}, as in the example` : 'not known'}
          choices={choices?.formats ?? []}
        />
        <TextSetting of={props} flag="stride" otherwise="no padding" width={11} />
        <SelectSetting of={props} flag="range" otherwise="limited" choices={['limited', 'full']} />
        <SwitchSetting of={props} flag="binary" />
        <div class="actions">
          <Progress slow={job.slow} />
          <CopyButton text={() => linkTo({ view: 'view', settings })}>Copy link</CopyButton>
        </div>
      </div>
      <div class={`desk${error ? ' stale' : ''}`}>
        <Panel
          name="source"
          title="Your buffer"
          note={source.name === PASTED ? 'Paste or drop a dump or a picture.' : source.name}
          actions={
            <>
              <UndoButtons of={workspace} />{' '}
              <OpenButton takes="file" onFiles={openOrRefuse}>
                Open a file
              </OpenButton>
            </>
          }
        >
          <Editor
            source={source}
            placeholder="A hex dump, a C array, a serial log, or a screenshot of the frame"
            onInput={type}
          />
        </Panel>
        <div class="stack">
          <div class="panel pair">
            <Figure title="As read" picture={diagnosed?.asRead} />
            <Figure
              title="As repaired"
              note={diagnosed?.repaired && diagnosed.reading}
              picture={diagnosed?.repaired}
              otherwise={diagnosed && 'No other reading is better.'}
            />
          </div>
          <DiagnosisPanel diagnosed={error ? undefined : diagnosed} error={error} />
          {!error && <Markup source={diagnosed?.facts} />}
        </div>
        {diagnosed?.likeliest && !error && (
          <ReadingsPanel
            engine={engine}
            of={props}
            diagnosed={diagnosed}
            likeliest={diagnosed.likeliest}
            formats={choices?.formats.filter((choice) => choice[0] !== 'JPEG') ?? []}
          />
        )}
      </div>
    </DropTarget>
  );
}
