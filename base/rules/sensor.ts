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
    caveat: 'The row that selects the bank may be the wrong one, or be missing.',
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
    summary: "The sensor's window suits its readout mode and its format, and lies on the array.",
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
    caveat: 'If the picture is not meant to be turned, clear the other bit instead.',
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
  'sensor-colour-matrix': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The colour matrix is not all zeros.',
  },
  'sensor-exposure': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'With automatic exposure off, the exposure is not 0.',
    caveat: 'An exposure of your own may be meant, in place of the automatic one.',
  },
  'sensor-white-balance': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'With automatic white balance off, no gain is 0.',
    caveat: 'Gains of your own may be meant, in place of the automatic ones.',
  },
  'sensor-effect': {
    severity: 'note',
    evidence: 'sensor',
    summary: 'No special effect makes the picture a negative, grey or tinted.',
  },
  'sensor-not-modelled': {
    severity: 'warning',
    evidence: 'sensor',
    summary: 'The table uses only what the emulator knows of the sensor.',
  },
  'sensor-ignored': {
    severity: 'note',
    evidence: 'sensor',
    summary:
      "The table leaves alone what changes a board's picture and not the emulator's, such as gamma and saturation.",
  },
  'sensor-table-assumed': {
    severity: 'note',
    evidence: 'sensor',
    summary: 'The table can be read without assuming anything, such as the value of a macro.',
  },
} satisfies RuleGroup;
