import { expect, test } from 'vitest';
import { createSensor, SENSOR_NAMES } from '../../sensors/catalogue.js';
import { recorded } from '../support/recordings.js';

const sequences = recorded('sensor-calls');

function call(sensor, op, request) {
  const operations = {
    cropcap: () => ({ bounds: sensor.bounds, defrect: sensor.defaultCrop }),
    g_crop: () => sensor.getCrop(),
    s_crop: () => sensor.setCrop(request) ?? sensor.getCrop(),
    g_fmt: () => sensor.getFormat(),
    try_fmt: () => sensor.tryFormat(request),
    s_fmt: () => sensor.setFormat(request),
  };
  try {
    return { out: operations[op](), ret: 0 };
  } catch (error) {
    return { out: op === 's_crop' ? sensor.getCrop() : null, ret: error.errno ?? error };
  }
}

const RECORDED = SENSOR_NAMES.filter((name) => !createSensor(name).followsRegisters);

test.each(RECORDED)('%s answers all its recorded call sequences as its Linux driver did', (name) => {
  const own = sequences.filter((sequence) => sequence.sensor === name);
  expect(own).toHaveLength(60);
  for (const { id, calls } of own) {
    const sensor = createSensor(name);
    for (const [index, { op, in: request, out, ret }] of calls.entries()) {
      expect(call(sensor, op, request), `${id} call ${index}: ${op}`).toEqual({ out, ret });
    }
  }
});
