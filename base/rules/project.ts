/** Rules about an FSP or Zephyr project, beyond the registers that it comes to. */
import type { RuleGroup } from './rule.js';

export const DRIVER_RULES = {
  'driver-refuses': {
    severity: 'error',
    evidence: 'project',
    summary: "The vendor's driver accepts the settings, the format and the buffer.",
  },
} satisfies RuleGroup;

export const PROJECT_RULES = {
  'event-compared': {
    severity: 'warning',
    evidence: 'project',
    summary:
      "Where VD can come together with the end of a frame, FSP's callback tests the bit of the frame's end and does not compare the whole event.",
  },
  'event-disabled': {
    severity: 'warning',
    evidence: 'project',
    summary: "The event of the frame's end is enabled, if the application waits for it.",
  },
  'table-overrun': {
    severity: 'warning',
    evidence: 'project',
    summary: "A loop over a sensor's table ends with the table.",
  },
  'sensor-unknown': {
    severity: 'note',
    evidence: 'project',
    summary: 'The writes are for a sensor that is modelled.',
  },
  'swap-in-software': {
    severity: 'note',
    evidence: 'project',
    summary: 'The CEU puts the bytes in order, so that the application need not.',
  },
  'project-file': {
    severity: 'note',
    evidence: 'project',
    summary: "The IDE's project file can be read, and the sources that it names are there.",
  },
  'generated-code-stale': {
    severity: 'note',
    evidence: 'project',
    summary: 'The generated C has the settings of configuration.xml.',
  },
  'setting-assumed': {
    severity: 'note',
    evidence: 'project',
    summary: 'The files state every setting.',
  },
  'choice-open': {
    severity: 'note',
    evidence: 'project',
    summary: 'The files leave no doubt about which instance, sensor and tables are used.',
  },
} satisfies RuleGroup;
