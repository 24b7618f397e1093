/** Fields of a sensor's 8-bit registers. One description serves to read a field and to set it. */

interface Slice {
  readonly address: number;
  readonly low: number;
  readonly width: number;
}

/** The most significant part first. */
export type Field = readonly Slice[];
export type Setting = readonly [field: Field, value: number];

export const bits = (address: number, high: number, low = high): Field => [
  { address, low, width: high - low + 1 },
];
export const byte = (address: number): Field => bits(address, 7, 0);
/** The registers from `first` to `last`, each a field of its own. */
export const eachByte = (first: number, last: number): Field[] =>
  Array.from({ length: last - first + 1 }, (_, index) => byte(first + index));
export const bytes = (first: number, last: number): Field => eachByte(first, last).flat();
export const joined = (...parts: Field[]): Field => parts.flat();
/** A register and the next one, the high byte first. */
export const word = (address: number, width = 16): Field =>
  joined(bits(address, width - 9, 0), byte(address + 1));

export const largest = (field: Field): number => 2 ** field.reduce((sum, { width }) => sum + width, 0) - 1;

export function valueIn(field: Field, read: (address: number) => number): number {
  return field.reduce(
    (sum, { address, low, width }) => (sum << width) | ((read(address) >> low) % 2 ** width),
    0,
  );
}

/** What whole registers become. A value that is too large for its field is held to the largest. */
export function bytesAfter(
  settings: readonly Setting[],
  read: (address: number) => number,
): Map<number, number> {
  const after = new Map<number, number>();
  for (const [field, wanted] of settings) {
    const value = Math.max(0, Math.min(wanted, largest(field)));
    for (const [index, { address, low, width }] of field.entries()) {
      const mask = (2 ** width - 1) << low;
      const part = Math.floor(value / (largest(field.slice(index + 1)) + 1)) << low;
      after.set(address, ((after.get(address) ?? read(address)) & ~mask) | (part & mask));
    }
  }
  return after;
}

/** Reads `3008=02 3800=0a,3f`, in hex. Further values go to the registers that follow. */
export function table(text: string): Map<number, number> {
  const entries = text.trim().split(/\s+/);
  return new Map(
    entries.flatMap((entry) => {
      const [address = 0, ...values] = entry.split(/[=,]/).map((digits) => Number.parseInt(digits, 16));
      return values.map((value, index) => [address + index, value] as const);
    }),
  );
}

/** The same notation, as settings of whole registers. */
export const rows = (text: string): Setting[] =>
  [...table(text)].map(([address, value]) => [byte(address), value]);
