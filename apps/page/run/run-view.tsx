import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { plural } from '../../../workbench/text/layout.js';
import { changed, formatAddress, linkTo, type ViewProps } from '../address.js';
import { Engine, useJob } from '../engine.js';
import { CopyButton } from '../parts/controls.js';
import { DropTarget, OpenButton, type OpenedFile, save } from '../parts/files.js';
import { Figure, pngOf } from '../parts/picture.js';
import { ScenePicker, useScene } from '../parts/scene-picker.js';
import { OtherSettings, SelectSetting, TextSetting } from '../parts/settings.js';
import type { Firmware, RunProgress } from '../worker/run.js';
import { ConsolePanel } from './console-panel.js';
import { FindingsPanel } from './findings-panel.js';
import { EXAMPLE, type Opened, openFirmware } from './open-firmware.js';
import { Pins, pinNames } from './pins.js';
import { useRun } from './use-run.js';

const OTHER_FLAGS = [
  'time',
  'crystal',
  'wait-limit',
  'i2c-device',
  'signal',
  'xclk',
  'buffer',
  'ignore',
  'fault',
  'memory-rate',
  'memory-limit',
] as const;

const NANOSECONDS_PER_SECOND = 1e9;

const engine = new Engine();

function stateOf(progress: RunProgress | undefined, isPaused: boolean, error: string | undefined): string {
  if (error) return 'Stopped';
  if (!progress) return 'Starting';
  if (progress.isOver) return 'Ended';
  if (isPaused) return 'Paused';
  return progress.awaitsKey ? 'Waiting for a key' : 'Running';
}

export function RunView(props: ViewProps): VNode {
  const { settings, change, isShown } = props;
  const [own, setOwn] = useState<{ firmware?: Firmware; sources: readonly OpenedFile[] }>({ sources: [] });
  const [refusal, setRefusal] = useState<string | undefined>(undefined);
  const [isPaused, setPaused] = useState(false);
  const [resets, setResets] = useState(0);
  const { firmware, sources } = settings.example ? EXAMPLE : own;
  const scene = useScene(props);
  const { photograph } = scene;
  const choices = useJob(engine, 'choices', null).output;

  // A pin's level changes as the firmware runs. Any other change is another board, which starts from reset.
  const board = formatAddress({ view: '', settings: changed(settings, { pin: pinNames(settings.pin) }) });
  const input = useMemo(
    () => firmware && { firmware, settings, photograph },
    [firmware, board, photograph, resets],
  );
  const run = useRun(input, { isPaused: isPaused || !isShown, pins: settings.pin ?? '' });
  const { progress } = run;
  const error = refusal ?? run.error;
  const isLive = firmware !== undefined && !run.error && !progress?.isOver;

  const reset = (): void => {
    setResets((count) => count + 1);
    setPaused(false);
    setRefusal(undefined);
  };
  const take = (opened: Opened): void => {
    setRefusal(undefined);
    scene.open(opened.pictures);
    if (opened.firmware) {
      // A new build of the same image keeps its sources.
      const keepsSources = opened.sources.length === 0 && opened.firmware.name === own.firmware?.name;
      setOwn({ firmware: opened.firmware, sources: keepsSources ? own.sources : opened.sources });
      change({ example: '' });
      reset();
    } else if (own.firmware && opened.sources.length > 0) setOwn({ ...own, sources: opened.sources });
    else if (opened.pictures.length === 0)
      setRefusal(
        'there is no ELF, AXF, HEX or S-record file among these; build the project first, or drop its sources on “Check”',
      );
  };
  const open = (files: OpenedFile[]): void =>
    void openFirmware(files).then(take, ({ message }: Error) => setRefusal(message));
  const send = (keys: string): void => {
    run.type(keys);
    if (!isLive) reset();
  };
  const runExample = (): void => {
    change({ example: EXAMPLE.name });
    reset();
  };
  const { frame, display, findings = [] } = progress ?? {};
  const messages = [error, progress?.assumed, findings.map(({ markup }) => markup)].join();
  const assumed = (name: string | undefined): string => (name ? `${name} (assumed)` : 'from the image');

  return (
    <DropTarget
      name="run"
      hint="Drop a firmware image, a built project's folder, or a photograph for the scene"
      busy={!choices || (isLive && !progress)}
      onFiles={open}
    >
      <div class="toolbar">
        <OpenButton takes="files" onFiles={open}>
          Open an image
        </OpenButton>
        <button type="button" onClick={runExample}>
          Run the example
        </button>
        <SelectSetting
          of={props}
          flag="sensor"
          otherwise={assumed(settings.sensor ? undefined : progress?.sensor)}
          choices={choices?.registerSensors ?? []}
        />
        <SelectSetting
          of={props}
          flag="chip"
          otherwise={assumed(settings.chip ? undefined : progress?.chip)}
          choices={choices?.microcontrollers ?? []}
        />
        <SelectSetting of={props} flag="expect" otherwise="from the image" choices={choices?.formats ?? []} />
        <ScenePicker of={scene} patterns={choices?.scenes ?? []} />
        <Pins of={props} />
        <TextSetting of={props} flag="frames" otherwise="no limit" width={8} />
        <OtherSettings of={props} flags={OTHER_FLAGS} messages={messages} />
      </div>
      <div class="desk">
        <div class="panel transport">
          <button
            type="button"
            disabled={!firmware}
            onClick={() => (isLive ? setPaused(!isPaused) : reset())}
          >
            {isLive && !isPaused ? 'Pause' : 'Run'}
          </button>
          <button type="button" disabled={!firmware} onClick={reset}>
            Reset
          </button>
          <p role="status">
            {firmware ? (
              <>
                <b>{stateOf(progress, isPaused, run.error)}</b> {firmware.name}
              </>
            ) : (
              'Drop the ELF, AXF or HEX file that you would flash to an RA8, or run the example.'
            )}
          </p>
          {progress && (
            <p class="clock">
              {(progress.time / NANOSECONDS_PER_SECOND).toFixed(3)} s of virtual time,{' '}
              {plural(progress.frames, 'frame')}
            </p>
          )}
          <div class="actions">
            <button
              type="button"
              disabled={!frame}
              onClick={async () => frame && save('frame.png', await pngOf(frame.picture))}
            >
              Save PNG
            </button>
            <button type="button" disabled={!frame} onClick={() => frame && save('frame.bin', frame.raw)}>
              Save bytes
            </button>
            <button
              type="button"
              disabled={!display}
              onClick={async () => display && save('lcd.png', await pngOf(display))}
            >
              Save LCD
            </button>
            <CopyButton text={() => linkTo({ view: 'run', settings })}>Copy link</CopyButton>
          </div>
        </div>
        <div class="panel pair screens">
          <Figure title="Scene" note="as the sensor sees it" picture={progress?.scene} />
          <Figure
            title={frame && progress?.frames === 0 ? 'Unfinished frame' : 'Frame'}
            picture={frame?.picture}
            otherwise={progress && 'No frame has been captured.'}
          />
          <Figure title="LCD" picture={display} otherwise={progress && 'The display is off.'} />
        </div>
        <ConsolePanel text={progress?.console ?? ''} onKeys={firmware && send} />
        <FindingsPanel progress={progress} error={error} sources={sources} />
      </div>
    </DropTarget>
  );
}
