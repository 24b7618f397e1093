/** What must hold of a sensor's registers. The chips' own files say when each is broken. */
import type { SensorFinding } from './write.js';

export interface SensorRule {
  readonly id: string;
  readonly severity: SensorFinding['severity'];
  readonly summary: string;
  readonly evidence: 'sensor';
}

export const SENSOR_EVIDENCE = "the sensor's datasheet and public drivers";

const rule = (name: string, severity: SensorRule['severity'], summary: string): SensorRule => ({
  id: `sensor-${name}`,
  severity,
  summary,
  evidence: 'sensor',
});

export const SENSOR_RULES = {
  otherSensor: rule('other-table', 'error', 'The table is meant for this sensor.'),
  address: rule('address', 'error', "The table's rows name the sensor's I²C address."),
  pads: rule('pads', 'error', "The pads of the sensor's parallel port are outputs."),
  asleep: rule('asleep', 'error', 'The sensor is not left in standby.'),
  heldInReset: rule(
    'held-in-reset',
    'error',
    'No block that the frame passes through is in reset or unclocked.',
  ),
  portOff: rule('port-off', 'error', 'Frames go to the parallel port, and are not masked.'),
  noFrame: rule('no-frame', 'error', "The sensor's size and clock make a frame that a bus can carry."),
  group: rule('group-hold', 'error', 'A group of held writes is launched.'),
  beforeReset: rule('before-reset', 'warning', 'No setting is lost to a soft reset that follows it.'),
  bank: rule('bank', 'warning', 'Each write goes to the bank that has its register.'),
  scaler: rule(
    'scaler',
    'warning',
    'A smaller output size comes with its scaler, or it shows only a corner.',
  ),
  size: rule('size', 'warning', 'Each stage of the sensor gets at least as many pixels as it is to give.'),
  window: rule('window', 'warning', "The sensor's window suits its readout mode, and lies on the array."),
  source: rule('format-source', 'warning', 'The output format is packed from the matching source.'),
  lineTime: rule('line-time', 'warning', 'The pixel clock is fast enough to send each line in its time.'),
  clock: rule('clock', 'warning', "XCLK and the sensor's own clock are within their limits."),
  gatedClock: rule('gated-clock', 'warning', 'The pixel clock runs through the blanking.'),
  flip: rule('flip', 'warning', 'Mirror and flip come with the bits that keep the colours right.'),
  overwritten: rule('overwritten', 'warning', 'A write for one setting keeps the others in its register.'),
  alteredBits: rule(
    'altered-bits',
    'warning',
    'Bytes reach the pins as they are, neither reversed nor inverted.',
  ),
  notModelled: rule('not-modelled', 'warning', 'The table uses only what the emulator knows of the sensor.'),
  assumed: rule(
    'table-assumed',
    'note',
    'The table can be read without assuming anything, such as the value of a macro.',
  ),
} as const;
