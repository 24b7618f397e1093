import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatRect, formatSize } from '../../../pipeline/geometry.js';
import { legendView, outlinesView } from '../../../workbench/report/views/outlines.js';
import { linkTo, type ViewProps, type ViewSettings } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton } from '../parts/controls.js';
import { DropTarget } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Progress, Refusal } from '../parts/panel.js';
import { Canvas } from '../parts/picture.js';
import { ScenePicker, useScene } from '../parts/scene-picker.js';
import { OtherSettings, SelectSetting, TextSetting } from '../parts/settings.js';
import { CodePanel } from './code-panel.js';
import { CropHandle } from './crop-handle.js';
import { OutputPanel } from './output-panel.js';

export const CROP_EXAMPLE: ViewSettings = { chip: 'ra8d1', crop: '1200x900+200+150', size: '640x480' };

const SIZES = [
  '160x120',
  '176x144',
  '320x240',
  '352x288',
  '480x272',
  '640x480',
  '800x480',
  '800x600',
  '1280x720',
];

const engine = new Engine();

export function CropView(props: ViewProps): VNode {
  const { settings, change } = props;
  const { sensor = '', signal = '', chip = '', image = '' } = settings;
  const sceneChoice = useScene(props);
  const { photograph } = sceneChoice;

  const input = useMemo(() => ({ settings, photograph }), [settings, photograph]);
  const capture = useJob(engine, 'crop', input);
  const sceneInput = useMemo(
    () => ({ settings: { sensor, signal, chip, image }, photograph }),
    [sensor, signal, chip, image, photograph],
  );
  const scene = useJob(engine, 'scene', sceneInput);
  const choices = useJob(engine, 'choices', null).output;
  const array = scene.output;
  const { plan, frame } = capture.output ?? {};

  const camera = { ...props, change: (changes: ViewSettings) => change({ ...changes, signal: '' }) };
  const error = scene.error ?? capture.error;
  return (
    <DropTarget
      name="crop"
      hint="Drop a photograph to use it as the scene"
      busy={scene.pending || capture.pending}
      onFiles={sceneChoice.open}
    >
      <div class="toolbar">
        <SelectSetting
          of={camera}
          flag="sensor"
          otherwise={choices?.defaults.sensor}
          choices={choices?.sensors ?? []}
        />
        <SelectSetting
          of={props}
          flag="chip"
          otherwise={choices?.defaults.chip}
          choices={choices?.chips ?? []}
        />
        <TextSetting of={props} flag="crop" otherwise="the whole array" width={18} />
        <TextSetting of={props} flag="size" otherwise="the crop's" width={12} suggestions={SIZES} />
        <SelectSetting
          of={props}
          flag="format"
          otherwise={array?.formats[0]?.[1]}
          choices={array?.formats ?? []}
        />
        <SelectSetting
          of={props}
          flag="crop-policy"
          otherwise="keep-size"
          choices={choices?.policies ?? []}
        />
        <SelectSetting of={props} flag="fit" otherwise={choices?.fits[0]} choices={choices?.fits ?? []} />
        <SelectSetting of={props} flag="sharpness" otherwise="off" choices={[['0', 'on']]} />
        <ScenePicker of={sceneChoice} patterns={choices?.scenes ?? []} />
        <OtherSettings of={props} flags={['signal', 'stride', 'xclk']} />
        <div class="actions">
          <Progress slow={scene.slow || capture.slow} />
          <CopyButton text={() => linkTo({ view: 'crop', settings })}>Copy link</CopyButton>
        </div>
      </div>
      <Refusal error={error} />
      <div class={`desk${error ? ' stale' : ''}`}>
        <Panel
          name="scene"
          title="Scene"
          note={array && `${formatSize(array.bounds)} array. Drag the crop, or draw a new one.`}
        >
          {array && (
            <div class="canvas" style={{ '--shape': array.bounds.width / array.bounds.height }}>
              <Canvas picture={array.picture} label="The sensor's array" />
              <Markup source={outlinesView(array.bounds, plan?.outlines ?? []).source} />
              {plan && (
                <CropHandle
                  granted={plan.crop}
                  asked={settings.crop}
                  bounds={array.bounds}
                  onChange={(to) => change({ crop: formatRect(to) })}
                />
              )}
            </div>
          )}
          <Markup source={legendView(plan?.outlines ?? []).source} />
        </Panel>
        <OutputPanel frame={frame} />
        <Markup source={plan?.views.axes} />
        <Markup source={plan?.views.registers} />
        <Markup source={plan?.views.negotiation} />
        <Markup source={plan?.views.facts} />
        {plan && <CodePanel code={plan.code} />}
      </div>
    </DropTarget>
  );
}
