/** What `ceu check` finds in an FSP or Zephyr project, beyond the registers that it comes to. */
import { rule } from '../rule.js';

export const PROJECT_RULES = {
  refused: rule(
    'driver-refuses',
    'error',
    'project',
    "The vendor's driver accepts the settings, the format and the buffer.",
  ),
  compared: rule(
    'event-compared',
    'warning',
    'project',
    "While the VD event is enabled, FSP's callback tests the bit of the frame's end and does not compare the whole event.",
  ),
  disabled: rule(
    'event-disabled',
    'warning',
    'project',
    "The event of the frame's end is enabled, if the application waits for it.",
  ),
  stale: rule(
    'generated-code-stale',
    'note',
    'project',
    'The generated C has the settings of configuration.xml.',
  ),
  assumed: rule('setting-assumed', 'note', 'project', 'The files state every setting.'),
  ambiguous: rule(
    'choice-open',
    'note',
    'project',
    'The files leave no doubt about which instance, sensor and tables are used.',
  ),
};
