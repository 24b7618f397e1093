/**
 * Options are described once, in tables beside the code that uses them. The flag, the key of a suite, the library's
 * check and the option's type all come from that description.
 */
import { closest, distance } from 'fastest-levenshtein';
import { CeuError, naming } from './errors.js';

/** How a value is checked. It may be text, as a user types it, or a form that is natural in a program. */
export interface Reader<Given, Value> {
  /** Throws a CeuError. A value that it has given can be read again. */
  readonly read: (given: unknown) => Value;
  /** It is a list: its flag may be repeated, and one item may stand for it. */
  readonly many?: boolean;
  /** Never set. It carries the type that programs may give. */
  readonly given?: Given;
}

export interface Option<Given = unknown, Value = unknown> extends Reader<Given, Value> {
  /** As in `--size <WxH>`. Without one, the option is for programs alone. */
  readonly flag?: string | undefined;
  readonly help: string;
}

export type Options = Readonly<Record<string, Option>>;

/** What a program may pass. */
export type Given<Table extends Options> = {
  readonly [Key in keyof Table]?: Table[Key]['given'] | undefined;
};

/** What is left after checking. */
export type Checked<Table extends Options> = {
  readonly [Key in keyof Table]?: ReturnType<Table[Key]['read']> | undefined;
};

export const option = <Accepted, Value>(
  flag: string | undefined,
  reader: Reader<Accepted, Value>,
  help: string,
): Option<Accepted, Value> => ({ ...reader, flag, help });

/** For a job in which a shared option has another default. */
export const redescribed = <Shared extends Option>(shared: Shared, help: string): Shared => ({
  ...shared,
  help,
});

/** The same options, for a command that has no flags for them. */
export const withoutFlags = <Table extends Options>(table: Table): Table =>
  Object.fromEntries(
    Object.entries(table).map(([key, shared]) => [key, { ...shared, flag: undefined }]),
  ) as Table;

export const isPlainObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** A few words for a value that was not expected. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `"${value.length > 60 ? `${value.slice(0, 60)}...` : value}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (value === null || typeof value !== 'object') return String(value);
  if ('then' in value) return 'a promise (await it first)';
  if (Array.isArray(value)) return 'a list';
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 'bytes';
  return isPlainObject(value)
    ? `{ ${Object.keys(value).slice(0, 6).join(', ')} }`
    : `a ${value.constructor.name}`;
}

export const unexpected = (expected: string, value: unknown): CeuError =>
  new CeuError(`expected ${expected}, not ${describeValue(value)}`);

/** Checks one argument of a function of the library. */
export const checkArgument = <Value>(name: string, reader: Reader<unknown, Value>, given: unknown): Value =>
  naming(name, () => reader.read(given));

const warned = new Set<string>();

/** Programs may pass what an earlier release ignored, so this is no error. */
export function warnOfUnknown(caller: string, options: object, names: readonly string[]): void {
  for (const [key, value] of Object.entries(options)) {
    if (names.includes(key) || value === undefined) continue;
    const nearest = closest(key, [...names]);
    const isNear = 2 * distance(key, nearest) <= Math.max(key.length, nearest.length);
    const advice = isNear ? `did you mean "${nearest}"?` : `it has ${names.join(', ')}`;
    const message = `ceu-emulator: ${caller} has no option "${key}", and ignores it; ${advice}`;
    if (!warned.has(message)) console.warn(message);
    warned.add(message);
  }
}

/** Checks the options that a program passed to `caller`. Null counts as left out. */
export function checkOptions<Table extends Options>(
  caller: string,
  table: Table,
  given: unknown,
): Checked<Table> {
  const options = given ?? {};
  if (!isPlainObject(options))
    throw new CeuError(`${caller}: options: ${unexpected('an object of options', options).message}`);
  warnOfUnknown(caller, options, Object.keys(table));
  const present = Object.entries(table).filter(
    ([key]) => options[key] !== undefined && options[key] !== null,
  );
  return Object.fromEntries(
    present.map(([key, reader]) => [key, checkArgument(key, reader, options[key])]),
  ) as Checked<Table>;
}

/** The part of some checked options that belongs to one table, so that a layer gets only its own. */
export const pick = <Table extends Options>(table: Table, checked: NoInfer<Checked<Table>>): Checked<Table> =>
  Object.fromEntries(Object.entries(checked).filter(([key]) => Object.hasOwn(table, key))) as Checked<Table>;
