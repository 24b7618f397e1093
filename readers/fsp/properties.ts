/** What configuration.xml and ra_cfg.txt share: both list a module's settings as names and values. */
import { CeuError } from '../../base/errors.js';
import { formatPlace, type Place, type Span } from '../../base/place.js';
import {
  type DeviceAddress,
  type Form,
  generated,
  type Instance,
  SPAN,
  type Stated,
  type TimerClock,
} from './instance.js';
import { type Evaluate, plainNumber } from './numbers.js';
import {
  type Choice,
  DEFAULTS,
  type FspSetting,
  MEMBER_BITS,
  type Member,
  NEW_MEMBERS,
  SETTINGS,
  withSetting,
} from './settings.js';

/** The span is that of the value. */
export interface Property extends Span {
  readonly value: string;
}

export interface Module {
  readonly name: string;
  readonly form: Form;
  readonly place: Place;
  readonly end: Span;
  readonly callback: Property | undefined;
  readonly priority: Property | undefined;
  /** If the file states its version. */
  readonly isNew: boolean | undefined;
  property(setting: FspSetting): Property | undefined;
  /** How the file writes a choice. */
  spelling(setting: FspSetting, choice: Choice): string;
}

const squeezed = (text: string): string => text.replace(/\s+/g, '').toLowerCase();

function refuse(property: Property, setting: FspSetting, expected: string): never {
  throw new CeuError(
    `${formatPlace(property)}: ${setting.label.join(' > ')} is "${property.value}"; expected ${expected}`,
  );
}

function choiceOf(module: Module, setting: FspSetting, property: Property): number {
  const spellings = (setting.choices ?? []).map((choice) => module.spelling(setting, choice));
  const indexOf = (written: string): number => {
    const index = spellings.map(squeezed).indexOf(squeezed(written));
    return index >= 0 ? index : refuse(property, setting, spellings.map((text) => `"${text}"`).join(' or '));
  };
  if (!setting.isList) return indexOf(property.value);
  const ticked = property.value.split(',').filter((item) => item.trim() !== '');
  return ticked.reduce((bits, item) => bits | (1 << indexOf(item)), 0);
}

export function instanceOf(module: Module, evaluate: Evaluate): Instance {
  const { name, form, place, callback, priority } = module;
  const spans = new Map<string, Span>([[SPAN.end, module.end]]);
  const unknown: Partial<Record<Member, readonly string[]>> = {};
  let values = DEFAULTS;
  for (const setting of SETTINGS) {
    const property = module.property(setting);
    if (!property) continue;
    spans.set(setting.id, property);
    const value = setting.choices ? choiceOf(module, setting, property) : evaluate(property.value);
    const most = 2 ** MEMBER_BITS[setting.member] - 1;
    if (typeof value !== 'number' && value.length === 0) refuse(property, setting, 'a number');
    else if (typeof value !== 'number') unknown[setting.member] = value;
    else if (value < 0 || value > most) refuse(property, setting, `a number from 0 to ${most}`);
    else values = withSetting(values, setting, value);
  }
  if (callback) spans.set(SPAN.callback, callback);
  if (priority) spans.set(SPAN.interrupt, priority);

  const isNew =
    module.isNew ?? SETTINGS.some(({ id, member }) => NEW_MEMBERS.includes(member) && spans.has(id));
  const absent = SETTINGS.filter(
    ({ id, member, isHidden }) => !spans.has(id) && !isHidden && (isNew || !NEW_MEMBERS.includes(member)),
  );
  const complete = generated(values);
  return {
    name,
    form,
    place,
    values: complete,
    unknown,
    isNew,
    spans,
    callback: callback && (/^(NULL|0|)$/.test(callback.value) ? null : callback.value),
    hasInterrupt: !/disabled/i.test(priority?.value ?? ''),
    assumed: [
      ...(absent.length > 0
        ? [`the configurator's default for ${absent.map(({ label }) => label.at(-1)).join(', ')}`]
        : []),
      ...(complete.scale_down_factor
        ? ["the manual's rounding of the scale, which the configurator works out"]
        : []),
    ],
  };
}

export const stated = <Value>({ file, line }: Place, value: Value): Stated<Value> => ({ file, line, value });

const HERTZ = { megahertz: 1e6, mhz: 1e6, kilohertz: 1e3, khz: 1e3, hertz: 1, hz: 1 };

/** The frequency of a timer, if it drives a pin and its period is given as one. */
export function clockOf(
  name: Property | undefined,
  period: Property | undefined,
  unit: Property | undefined,
  outputs: readonly (Property | undefined)[],
): TimerClock[] {
  const count = plainNumber(period?.value ?? '');
  const [, hertz] = Object.entries(HERTZ).find(([word]) => unit?.value.toLowerCase().endsWith(word)) ?? [];
  const drivesPin = outputs.some((output) => /true$/i.test(output?.value ?? ''));
  return period && hertz && drivesPin && typeof count === 'number'
    ? [{ ...stated(period, count * hertz), name: name?.value }]
    : [];
}

export function addressOf(property: Property | undefined): DeviceAddress[] {
  const address = plainNumber(property?.value ?? '');
  return property && typeof address === 'number' ? [{ ...stated(property, address), span: property }] : [];
}
