/** Rules about a sensor's registers. The files of `sensors/chips/` say when each is broken. */
import type { RuleGroup } from './rule.js';

const ONE_OF_SEVERAL = "Another of the sensor's registers could be the wrong one.";

export const SENSOR_RULES = {
  'sensor-other-table': {
    severity: 'error',
    evidence: 'sensor',
    summary: 'The table is meant for this sensor.',
  },
  'sensor-address': {
    severity: 'error',
    evidence: 'sensor',
    summary: "The table's rows name the sensor's I²C address.",
  },
  'sensor-group-hold': {
    severity: 'error',
    evidence: 'sensor',
    summary: 'A group of held writes is launched.',
  },
  'sensor-before-reset': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'No setting is lost to a soft reset that follows it.',
    caveat: 'The reset has to be moved by hand.',
  },
  'sensor-pads': {
    severity: 'error',
    evidence: 'sensor',
    summary: "The pads of the sensor's parallel port are outputs.",
  },
  'sensor-asleep': {
    severity: 'error',
    evidence: 'sensor',
    summary: 'The sensor is not left in standby.',
  },
  'sensor-held-in-reset': {
    severity: 'error',
    evidence: 'sensor',
    summary: 'No block that the frame passes through is in reset or unclocked.',
  },
  'sensor-port-off': {
    severity: 'error',
    evidence: 'sensor',
    summary: 'Frames go to the parallel port, and are not masked.',
  },
  'sensor-no-frame': {
    severity: 'error',
    evidence: 'sensor',
    summary: "The sensor's size and clock make a frame that a bus can carry.",
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-bank': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'Each write goes to the bank that has its register.',
  },
  'sensor-scaler': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'A smaller output size comes with its scaler, or it shows only a corner.',
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-size': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'Each stage of the sensor gets at least as many pixels as it is to give.',
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-window': {
    severity: 'warning',
    evidence: 'sensor',
    summary: "The sensor's window suits its readout mode, and lies on the array.",
  },
  'sensor-format-source': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The output format is packed from the matching source.',
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-line-time': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The pixel clock is fast enough to send each line in its time.',
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-clock': {
    severity: 'warning',
    evidence: 'sensor',
    summary: "XCLK and the sensor's own clock are within their limits.",
    caveat: ONE_OF_SEVERAL,
  },
  'sensor-gated-clock': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The pixel clock runs through the blanking.',
  },
  'sensor-flip': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'Mirror and flip come with the bits that keep the colours right.',
  },
  'sensor-overwritten': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'A write for one setting keeps the others in its register.',
  },
  'sensor-altered-bits': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'Bytes reach the pins as they are, neither reversed nor inverted.',
  },
  'sensor-not-modelled': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The table uses only what the emulator knows of the sensor.',
  },
  'sensor-table-assumed': {
    severity: 'note',
    evidence: 'sensor',
    summary: 'The table can be read without assuming anything, such as the value of a macro.',
  },
} satisfies RuleGroup;
