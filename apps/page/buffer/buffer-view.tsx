import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { inMebibytes } from '../../../workbench/project/files.js';
import type { Settings, ViewProps } from '../address.js';
import { linkTo } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton, Select, SelectSetting, TextSetting } from '../parts/controls.js';
import { Editor } from '../parts/editor.js';
import type { OpenedFile } from '../parts/files.js';
import { DropTarget, OpenButton } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Progress, Refusal } from '../parts/panel.js';
import { Figure } from '../parts/picture.js';
import type { Source } from '../source.js';
import { LONGEST_SHOWN, PASTED, retyped, sourceOfBytes, sourceOfText } from '../source.js';
import type { Input } from '../worker/main.js';
import { BY_HAND, ReadingsPanel } from './readings-panel.js';

export const BUFFER_EXAMPLE: Settings = { example: 'bus-reversed', format: 'RGB565' };

/** Each is captured by the emulator when it is asked for. */
const EXAMPLES: ReadonlyMap<string, { readonly title: string; readonly board: Input<'exampleBuffer'> }> =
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
  const { settings, change, replace } = props;
  const { size = '', format = '', stride = '', range = '' } = settings;
  const [own, setOwn] = useState<Source>(() => sourceOfText(PASTED, ''));
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  const example = useJob(engine, 'exampleBuffer', EXAMPLES.get(settings.example ?? '')?.board);
  const source = useMemo(
    () => (settings.example && example.output ? sourceOfText('example', example.output.text) : own),
    [settings.example, example.output, own],
  );
  useLayoutEffect(() => setRefusal(undefined), [source]);

  const input = useMemo(
    () =>
      source.bytes.length === 0
        ? undefined
        : { file: { name: source.name, bytes: source.bytes }, settings: { size, format, stride, range } },
    [source, size, format, stride, range],
  );
  const job = useJob(engine, 'diagnose', input);
  const choices = useJob(engine, 'choices', null).output;
  const diagnosed = job.output;
  const error = refusal ?? job.error;

  const take = (next: Source): void => {
    setOwn(next);
    if (settings.example) replace({});
    else change(BY_HAND);
  };
  const open = async ([file]: OpenedFile[]): Promise<void> => {
    if (!file) return;
    if (file.content.size > LARGEST_FILE)
      setRefusal(`cannot read ${file.name}: it is larger than ${inMebibytes(LARGEST_FILE)}`);
    else take(sourceOfBytes(file.name, new Uint8Array(await file.content.arrayBuffer())));
  };
  const paste = (text: string, inTextArea: boolean): boolean => {
    if (inTextArea && !settings.example && source.whole && text.length <= LONGEST_SHOWN) return false;
    take(sourceOfText(PASTED, text));
    return true;
  };
  const type = (text: string): void => {
    setOwn(retyped(source, text));
    change({ example: '' });
  };

  return (
    <DropTarget
      name="buffer"
      hint="Drop a buffer: raw bytes, a hex dump or a serial log"
      busy={example.pending || job.pending}
      onFiles={open}
      onText={paste}
    >
      <div class="toolbar">
        <Select
          label="Example"
          value={settings.example ?? ''}
          choices={[['', 'your own'], ...[...EXAMPLES].map(([name, { title }]) => [name, title] as const)]}
          onChange={(name) => replace(name ? { ...BUFFER_EXAMPLE, example: name } : {})}
        />
        <TextSetting of={props} flag="size" label="Size" otherwise="not known" width={12} />
        <SelectSetting
          of={props}
          flag="format"
          label="Format"
          otherwise="not known"
          choices={choices?.formats ?? []}
        />
        <TextSetting of={props} flag="stride" label="Stride" otherwise="no padding" width={11} />
        <SelectSetting
          of={props}
          flag="range"
          label="YCbCr range"
          otherwise="limited"
          choices={['limited', 'full']}
        />
        <div class="actions">
          <Progress slow={job.slow} />
          <CopyButton text={() => linkTo({ view: 'view', settings })}>Copy link</CopyButton>
        </div>
      </div>
      <div class={`desk${error ? ' stale' : ''}`}>
        <Panel
          name="source"
          title="Your buffer"
          note={source.name === PASTED ? 'Paste a hex dump, or drop a file.' : source.name}
          actions={
            <OpenButton takes="file" onFiles={open}>
              Open a file
            </OpenButton>
          }
        >
          <Editor source={source} onInput={type} />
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
          <Panel
            name="verdict"
            title="Diagnosis"
            note={diagnosed && !error && !diagnosed.findings && 'Nothing looks wrong.'}
          >
            <Refusal error={error} />
            {!error && <Markup source={diagnosed?.findings} />}
          </Panel>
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
