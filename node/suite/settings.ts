/** From the keys of a suite file to the options of `capture` and `check`. */
import { isAbsolute, join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { boardInputs, isSensorFile } from '../open-board.js';
import type { ScenarioSettings } from './format.js';
import type { Expectations, Scenario } from './scenario.js';

type SettingKey = keyof ScenarioSettings;

const REQUEST_KEYS: readonly SettingKey[] = ['crop', 'size', 'stride'];
const DRIVER_KEYS: readonly SettingKey[] = [...REQUEST_KEYS, 'calls', 'crop-policy', 'fit', 'sharpness'];
const FIRMWARE_KEYS: readonly SettingKey[] = [
  'firmware',
  'time',
  'wait-limit',
  'timeout',
  'crystal',
  'pin',
  'i2c-device',
  'input',
  'picture',
];

/** A key of one side excludes those of the other. */
const ALTERNATIVES: readonly (readonly [readonly SettingKey[], readonly SettingKey[]])[] = [
  [['sensor', 'sensor-init', 'xclk'], ['signal']],
  [['dump'], ['trace']],
  [
    ['dump', 'trace'],
    [...DRIVER_KEYS, 'frames'],
  ],
  [FIRMWARE_KEYS, [...DRIVER_KEYS, 'dump', 'trace']],
  [['calls'], [...REQUEST_KEYS, 'format']],
];

export function checkAlternatives(settings: ScenarioSettings): void {
  for (const sides of ALTERNATIVES) {
    const [one, other] = sides.map((keys) => keys.find((key) => key in settings));
    if (one && other) throw new CeuError(`give ${one} or ${other}, not both`);
  }
}

/** A default gives way to the same key, and to any key that excludes it. */
export function withDefaults(own: ScenarioSettings, defaults: ScenarioSettings): ScenarioSettings {
  checkAlternatives(own);
  const inherited = { ...defaults };
  for (const [one, other] of ALTERNATIVES) {
    if (one.some((key) => key in own)) for (const key of other) delete inherited[key];
    if (other.some((key) => key in own)) for (const key of one) delete inherited[key];
  }
  return { ...inherited, ...own, expect: { ...defaults.expect, ...own.expect } };
}

/** Paths start at the suite file's folder, and may be written the Windows way. */
export function locate(folder: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  const located = isAbsolute(path) ? path : join(folder, path);
  // Joining drops the `./` that tells a file from a built-in sensor, or from standard input.
  return /[./\\]/.test(located) ? located : `./${located}`;
}

export function optionsOf(settings: ScenarioSettings, folder: string): Scenario['options'] {
  const { image = [], sensor, signal, chip, format, buffer, ignore } = settings;
  const board = {
    image: image.map((source) => (/^pattern:/i.test(source) ? source : locate(folder, source))),
    sensor: sensor !== undefined && isSensorFile(sensor) ? locate(folder, sensor) : sensor,
    sensorInit: settings['sensor-init']?.map((spec) => locate(folder, spec)),
    xclk: settings.xclk,
    signal,
    chip,
    faults: settings.fault,
    memoryRate: settings['memory-rate'],
    writeBuffer: settings['write-buffer'],
    buffer,
    ignore,
  };
  const replayed = settings.dump ?? settings.trace;
  if (replayed !== undefined) return { ...board, file: locate(folder, replayed), expect: format };
  if (settings.firmware !== undefined) {
    const {
      time,
      timeout,
      crystal,
      pin,
      input,
      picture,
      frames = time === undefined ? 1 : undefined,
    } = settings;
    const limits = { frames, time, timeout, waitLimit: settings['wait-limit'] };
    const firmware = locate(folder, settings.firmware);
    return {
      ...board,
      ...limits,
      firmware,
      crystal,
      pin,
      input,
      picture,
      i2cDevice: settings['i2c-device'],
      expect: format,
    };
  }
  const stray = FIRMWARE_KEYS.find((key) => key in settings) ?? (settings.expect?.console && 'console');
  if (stray) throw new CeuError(`${stray} is for a firmware image, which goes in the key firmware`);
  const { crop, size, stride, calls, sharpness, frames } = settings;
  return {
    ...board,
    crop,
    size,
    format,
    stride,
    calls,
    sharpness,
    frames,
    fit: settings.fit,
    cropPolicy: settings['crop-policy'],
  };
}

export function expectationsOf({ expect = {} }: ScenarioSettings, golden: string | undefined): Expectations {
  return {
    golden,
    maxError: expect['max-error'],
    minPsnr: expect['min-psnr'],
    registers: expect.registers ?? [],
    events: expect.events ?? [],
    noEvents: expect['no-events'] ?? [],
    findings: expect.findings,
    console: expect.console ?? [],
  };
}

/** The files that a scenario is made from. */
export function inputsOf({ options }: Scenario): string[] {
  if ('firmware' in options) return [...boardInputs(options), options.firmware];
  return [...boardInputs(options), ...('file' in options ? [options.file] : [])];
}
