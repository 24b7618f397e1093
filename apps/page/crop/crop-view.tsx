import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatRect, formatSize, type Rect, sameRect } from '../../../pipeline/geometry.js';
import { parseRect } from '../../../pipeline/geometry-notation.js';
import { legendView, outlinesView } from '../../../workbench/report/views/outlines.js';
import { linkTo, type Settings, type ViewProps } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton, Select, SelectSetting, TextSetting } from '../parts/controls.js';
import { DropTarget, OpenButton, type OpenedFile } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Progress, Refusal } from '../parts/panel.js';
import { Canvas } from '../parts/picture.js';
import type { Photograph } from '../worker/scenes.js';
import { CodePanel } from './code-panel.js';
import { CropHandle } from './crop-handle.js';
import { carriedOver } from './drag.js';
import { OutputPanel } from './output-panel.js';

export const CROP_EXAMPLE: Settings = { chip: 'ra8d1', crop: '1200x900+200+150', size: '640x480' };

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
/** Stands for the photograph in the menu of scenes. */
const OWN = 'photograph';

const engine = new Engine();
let photographsOpened = 0;

function readCrop(text: string | undefined): Rect | undefined {
  try {
    return parseRect(text ?? '');
  } catch {
    return undefined;
  }
}

export function CropView(props: ViewProps): VNode {
  const { settings, change } = props;
  const { sensor = '', signal = '', chip = '', image = '' } = settings;
  const [photograph, setPhotograph] = useState<Photograph | undefined>(undefined);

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
  const crop = readCrop(settings.crop) ?? (settings.crop === undefined ? array?.bounds : plan?.crop);

  // Another sensor takes over the same part of the scene, unless a crop is typed meanwhile, and drops a format that it lacks.
  const leaving = useRef<{ bounds: Rect | undefined; crop: string | undefined } | undefined>(undefined);
  const changeSensor = (changes: Settings): void => {
    leaving.current = { bounds: leaving.current?.bounds ?? array?.bounds, crop: settings.crop };
    change({ ...changes, ...('sensor' in changes && { signal: '' }) });
  };
  useLayoutEffect(() => {
    const { bounds: before, crop: cropBefore } = leaving.current ?? {};
    leaving.current = undefined;
    if (!before || !array) return;
    if (crop && settings.crop && settings.crop === cropBefore && !sameRect(before, array.bounds))
      change({ crop: formatRect(carriedOver(crop, before, array.bounds)) });
    if (settings.format && !array.formats.some(([code]) => code === settings.format)) change({ format: '' });
  }, [array]);

  const open = ([file]: OpenedFile[]): void => {
    if (!file) return;
    setPhotograph({ ...file, id: ++photographsOpened });
    change({ image: '' });
  };
  const pickScene = (name: string): void => {
    if (name === OWN) return;
    setPhotograph(undefined);
    change({ image: name });
  };
  const camera = { settings, change: changeSensor };
  const error = scene.error ?? capture.error;
  return (
    <DropTarget
      name="crop"
      hint="Drop a photograph to use it as the scene"
      busy={scene.pending || capture.pending}
      onFiles={open}
    >
      <div class="toolbar">
        <SelectSetting
          of={camera}
          flag="sensor"
          label="Sensor"
          otherwise={choices?.defaults.sensor}
          choices={choices?.sensors ?? []}
        />
        <SelectSetting
          of={camera}
          flag="chip"
          label="Chip"
          otherwise={choices?.defaults.chip}
          choices={choices?.chips ?? []}
        />
        <TextSetting of={props} flag="crop" label="Crop" otherwise="the whole array" width={18} />
        <TextSetting
          of={props}
          flag="size"
          label="Size"
          otherwise="the crop's"
          width={12}
          suggestions={SIZES}
        />
        <SelectSetting
          of={props}
          flag="format"
          label="Format"
          otherwise={array?.formats[0]?.[1]}
          choices={array?.formats ?? []}
        />
        <SelectSetting
          of={props}
          flag="crop-policy"
          label="Policy"
          otherwise="keep-size"
          choices={choices?.policies ?? []}
        />
        <SelectSetting
          of={props}
          flag="fit"
          label="Fit"
          otherwise={choices?.fits[0]}
          choices={choices?.fits ?? []}
        />
        <SelectSetting of={props} flag="sharpness" label="Low-pass" otherwise="off" choices={[['0', 'on']]} />
        <Select
          label="Scene"
          value={photograph ? OWN : image}
          choices={[...(choices?.scenes ?? []), ...(photograph ? [[OWN, photograph.name] as const] : [])]}
          onChange={pickScene}
        />
        <OpenButton takes="file" onFiles={open}>
          Open a photograph
        </OpenButton>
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
              {crop && (
                <CropHandle
                  crop={crop}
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
