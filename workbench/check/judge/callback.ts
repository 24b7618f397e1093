/** How an application misses the end of a frame. FSP hands its callback the enabled events, and all of them at once. */

import { createFinding, type Finding } from '../../../base/finding.js';
import { type Edit, placeOfEdit } from '../../../base/fix.js';
import { FIELD } from '../../../emulator/ceu/registers/fields.js';
import type { CComparison, CFunction } from '../../../readers/c/functions.js';
import { spell } from '../../../readers/c/tokens.js';
import { numberOf } from '../../../readers/c/values.js';
import type { Instance } from '../../../readers/fsp/instance.js';
import { SETTINGS, withSetting } from '../../../readers/fsp/settings.js';
import { editable, type ProjectCode } from '../../../readers/fsp/structures.js';
import { lineClocks, type Signal } from '../../../sensors/bus/signal.js';
import { baseName } from '../evidence/files.js';
import { settingEdits } from '../explain/edits/settings.js';

const FRAME_END = 'CEU_EVENT_FRAME_END';
const EVENT = /^(\(\w+\))?\(?\w+->event\)?$/;

/** The callback's own comparisons of its event, and anybody's of a variable that it copies the event to. */
function comparisonsOfEvent({ program }: ProjectCode, callback: CFunction): CComparison[] {
  const text = spell(callback.definition.body.tokens);
  const copies = [...text.matchAll(/\b(\w+)\s*=\s*(\(\w+\)\s*)?\w+\s*->\s*event\s*;/g)].map(
    ([, name = '']) => name,
  );
  const globals = copies.filter((name) => program.variables.some((variable) => variable.name === name));
  const others = program.functions.filter(
    (one) => one !== callback && globals.some((name) => one.mentions.has(name)),
  );
  return [
    ...callback.comparisons.filter(({ subject }) => EVENT.test(subject) || copies.includes(subject)),
    ...others.flatMap(({ comparisons }) => comparisons.filter(({ subject }) => globals.includes(subject))),
  ];
}

function testingTheBit({ at, operator, subject }: CComparison, callback: string): Edit {
  const to = `(${subject} & ${FRAME_END}) ${operator === '==' ? '!=' : '=='} 0`;
  const span = editable(at);
  const how = `test the bit, as in ${operator === 'case' ? `if (${subject} & ${FRAME_END})` : to}`;
  return {
    file: at.file,
    line: at.line,
    name: callback,
    to: operator === 'case' ? `${subject} & ${FRAME_END}` : to,
    how,
    replacements: span && operator !== 'case' ? [{ at: span, text: to }] : [],
  };
}

/** Assumed: an interrupt is served within this many seconds, also where a kernel masks it for a moment. */
const LATENCY = 20e-6;

/** Whether the next VD follows the last pixel of a frame so soon that one interrupt serves both. */
function comeTogether(signal: Signal): boolean {
  const { vblank, vpulse, vback, hblank, pixelClock } = signal;
  const lines = vpulse > 0 ? vblank - vpulse - vback : vblank;
  return (lines * lineClocks(signal) + hblank) / pixelClock < LATENCY;
}

export function eventCompared(
  code: ProjectCode | undefined,
  instance: Instance,
  signal: Signal | undefined,
  textOf: (file: string) => string,
): Finding[] {
  if (!signal || !comeTogether(signal)) return [];
  const callback = code?.program.functionNamed(instance.callback ?? '');
  const setting = SETTINGS.find(({ mask }) => mask === FIELD.VDIE.mask);
  if (!code || !callback || !setting || !(instance.values.interrupts_enabled & FIELD.VDIE.mask)) return [];
  const all = comparisonsOfEvent(code, callback);
  const withValue = (mask: number): CComparison[] => all.filter(({ value }) => numberOf(value) === mask);
  const missing = withValue(FIELD.CPE.mask);
  const [first] = missing;
  if (!first || withValue(FIELD.CPE.mask | FIELD.VD.mask).length > 0) return [];

  // A switch cannot be rewritten by a patch, but if it has no use for VD, that event can go.
  const dropsVd =
    missing.some(({ operator }) => operator === 'case') && withValue(FIELD.VD.mask).length === 0;
  const edits = dropsVd
    ? settingEdits({ instance, setting, values: withSetting(instance.values, setting, 0), textOf })
    : missing.map((comparison) => testingTheBit(comparison, callback.name));
  const message = `The callback's event is a set of bits, but ${first.operator === 'case' ? 'a switch' : first.operator} in ${baseName(first.at.file)}:${first.at.line} compares it whole. The Vertical Sync Event is enabled, and this sensor's VSYNC follows its last line at once. When the two are served together the event is 0x201, and the frame is missed.`;
  return [createFinding('event-compared', message, { at: first.at, edits, safe: true })];
}

export function frameEndDisabled(
  code: ProjectCode | undefined,
  instance: Instance,
  textOf: (file: string) => string,
): Finding[] {
  const { values, unknown, callback } = instance;
  const setting = SETTINGS.find(({ mask }) => mask === FIELD.CPEIE.mask);
  const waits = code?.program.functionNamed(callback ?? '')?.mentions.has(FRAME_END);
  if (!waits || !setting || unknown.interrupts_enabled || values.interrupts_enabled & FIELD.CPEIE.mask)
    return [];
  const edits = settingEdits({ instance, setting, values: withSetting(values, setting, 1), textOf });
  const at = placeOfEdit(edits[0]) ?? instance.place;
  const message = `${callback} waits for ${FRAME_END}, but that event is disabled, so it never hears of a frame.`;
  return [createFinding('event-disabled', message, { at, edits, safe: true })];
}
