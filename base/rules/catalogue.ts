/** Every rule, causes before their consequences. Findings of one severity are listed in this order. */
import { unknownName } from '../errors.js';
import { BUFFER_RULES } from './buffer.js';
import { INPUT_RULES, READING_RULES, SOURCE_TEXT_RULES, SUITE_RULES } from './input.js';
import { CACHE_RULES, MICROCONTROLLER_RULES, PROGRAM_RULES } from './program.js';
import { DRIVER_RULES, PROJECT_RULES } from './project.js';
import type { Rule } from './rule.js';
import { ACCESS_RULES, EVENT_RULES, SEQUENCE_RULES } from './running.js';
import { SENSOR_RULES } from './sensor.js';
import {
  CHIP_RULES,
  FORMAT_RULES,
  FRAMING_RULES,
  LIMIT_RULES,
  MEMORY_RULES,
  MODE_RULES,
  SIZE_RULES,
  TIMING_RULES,
} from './setup.js';

/** By the headings of docs/rules.md. */
export const RULE_GROUPS = {
  Reading: READING_RULES,
  'Source text': SOURCE_TEXT_RULES,
  Driver: DRIVER_RULES,
  Microcontroller: MICROCONTROLLER_RULES,
  Sensors: SENSOR_RULES,
  'Chip and planes': CHIP_RULES,
  'Mode and syncs': MODE_RULES,
  'Window, scale, clip and stride': SIZE_RULES,
  Buffers: BUFFER_RULES,
  'Pixel format': FORMAT_RULES,
  Memory: MEMORY_RULES,
  Framing: FRAMING_RULES,
  Limits: LIMIT_RULES,
  Accesses: ACCESS_RULES,
  Timing: TIMING_RULES,
  Events: EVENT_RULES,
  Sequence: SEQUENCE_RULES,
  Input: INPUT_RULES,
  Projects: PROJECT_RULES,
  Cache: CACHE_RULES,
  'Programs under ceu run': PROGRAM_RULES,
  Suites: SUITE_RULES,
};

type Heading = keyof typeof RULE_GROUPS;
export type RuleId = { [Name in Heading]: keyof (typeof RULE_GROUPS)[Name] }[Heading];

export const RULES: Readonly<Record<RuleId, Rule>> = Object.assign({}, ...Object.values(RULE_GROUPS));
export const RULE_IDS = Object.keys(RULES) as readonly RuleId[];

const RANKS = new Map<string, number>(RULE_IDS.map((id, index) => [id, index]));

/** Where a rule stands in the catalogue. One that a user of the library made up comes last. */
export const rankOf = (id: string): number => RANKS.get(id) ?? RANKS.size;

export function parseRuleId(text: string): RuleId {
  const found = RULE_IDS.find((id) => id === text.trim().toLowerCase());
  if (found) return found;
  throw unknownName('rule', text, RULE_IDS);
}
