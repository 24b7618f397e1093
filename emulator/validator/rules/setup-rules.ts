/** The rules that are decided from the registers, in the order of the catalogue. */
import { rankOf } from '../../../base/rules/catalogue.js';
import type { SetupRule } from '../rule.js';
import { FEATURE_RULES, FORMAT_RULES } from './format.js';
import { FRAMING_RULES } from './framing.js';
import { INTERFACE_RULES } from './interface.js';
import { SIZE_LIMIT_RULES, WINDOW_LIMIT_RULES } from './limits.js';
import { MEMORY_RULES } from './memory.js';
import { BUS_RULES } from './memory-map.js';
import { SIZE_RULES } from './size.js';
import { SLIP_RULES } from './slips.js';
import { FIREWALL_RULES, STREAM_LIMIT_RULES } from './stream.js';
import { INTERRUPT_RULES, TIMING_RULES } from './timing.js';
import { WINDOW_RULES } from './window.js';

export const SETUP_RULES: readonly SetupRule[] = [
  INTERFACE_RULES,
  SLIP_RULES,
  WINDOW_RULES,
  SIZE_RULES,
  FORMAT_RULES,
  FIREWALL_RULES,
  MEMORY_RULES,
  BUS_RULES,
  FRAMING_RULES,
  WINDOW_LIMIT_RULES,
  SIZE_LIMIT_RULES,
  STREAM_LIMIT_RULES,
  FEATURE_RULES,
  TIMING_RULES,
  INTERRUPT_RULES,
]
  .flat()
  .sort((a, b) => rankOf(a.id) - rankOf(b.id));
