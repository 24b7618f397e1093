/** Every rule, causes before their effects. Findings of one severity are listed in this order. */
import { unknownName } from '../../../base/errors.js';
import { SENSOR_RULES } from '../../../sensors/registers/rules.js';
import type { Rule, SetupRule } from '../rule.js';
import { BUFFER_RULES } from './buffer.js';
import { FIRMWARE_RULES } from './firmware.js';
import { FEATURE_RULES, FORMAT_RULES } from './format.js';
import { FRAMING_RULES } from './framing.js';
import { INTERFACE_RULES } from './interface.js';
import { SIZE_LIMIT_RULES, WINDOW_LIMIT_RULES } from './limits.js';
import { MEMORY_RULES } from './memory.js';
import { OUTSIDE_RAM } from './memory-map.js';
import {
  ACCESS_RULES,
  CHIP_RULES,
  EVENT_RULES,
  INPUT_RULES,
  READING_RULES,
  SEQUENCE_RULES,
  SOURCE_RULES,
} from './observed.js';
import { PROGRAM_RULES } from './program.js';
import { PROJECT_RULES } from './project.js';
import { SIZE_RULES } from './size.js';
import { SLIP_RULES } from './slips.js';
import { FIREWALL_RULES, STREAM_LIMIT_RULES } from './stream.js';
import { INTERRUPT_RULES, TIMING_RULES } from './timing.js';
import { WINDOW_RULES } from './window.js';

export const RULE_GROUPS: Readonly<Record<string, readonly Rule[]>> = {
  Reading: Object.values(READING_RULES),
  'Source text': Object.values(SOURCE_RULES),
  Sensors: Object.values(SENSOR_RULES),
  'Chip and planes': Object.values(CHIP_RULES),
  'Mode and syncs': INTERFACE_RULES,
  'Window, scale, clip and stride': [...SLIP_RULES, ...WINDOW_RULES, ...SIZE_RULES],
  'Pixel format': FORMAT_RULES,
  Memory: [...FIREWALL_RULES, ...MEMORY_RULES, OUTSIDE_RAM],
  Framing: FRAMING_RULES,
  Limits: [...WINDOW_LIMIT_RULES, ...SIZE_LIMIT_RULES, ...STREAM_LIMIT_RULES, ...FEATURE_RULES],
  Accesses: Object.values(ACCESS_RULES),
  Timing: TIMING_RULES,
  Events: [
    EVENT_RULES.overflow,
    ...INTERRUPT_RULES,
    EVENT_RULES.unfinished,
    EVENT_RULES.cutShort,
    EVENT_RULES.ragged,
    EVENT_RULES.firewall,
    EVENT_RULES.sync,
  ],
  Sequence: Object.values(SEQUENCE_RULES),
  Input: Object.values(INPUT_RULES),
  Projects: Object.values(PROJECT_RULES),
  Buffers: Object.values(BUFFER_RULES),
  'Programs under ceu run': [...Object.values(PROGRAM_RULES), ...Object.values(FIRMWARE_RULES)],
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();

export const SETUP_RULES = RULES.filter((rule): rule is SetupRule => 'judge' in rule);

export function ruleNamed(id: string): Rule {
  const found = RULES.find((rule) => rule.id === id.trim().toLowerCase());
  if (found) return found;
  throw unknownName(
    'rule',
    id,
    RULES.map((rule) => rule.id),
  );
}
