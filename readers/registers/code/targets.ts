/** Which register a piece of C means: by its name, by its address, or as the argument of an accessor. */

import type { CeuField } from '../../../emulator/ceu/registers/fields.js';
import { PLANE_B_OFFSET, REGISTER_WINDOW } from '../../../emulator/ceu/registers/fields.js';
import type { CCall } from '../../c/host.js';
import type { Outside } from '../../c/outside.js';
import { sizeOf } from '../../c/types.js';
import type { Value } from '../../c/values.js';
import { fieldNamed, locate, NAME_PATTERN, nameAt, offsetNamed } from '../addresses.js';

const WHOLE_NAME = new RegExp(`^(?:\\w*CEU\\d?_|REG_)?${NAME_PATTERN}(?:_b|_REG|_OFF|_OFFSET|_ADDR)?$`, 'i');
const BASE_NAME =
  /^(?:r_)?ceu\d?(?:_base\w*|_addr\w*|_regs?)?$|(?:^|[.>])(?:ceu_?)?(?:base(?:_?addr)?|regs?|mmio|io_?base)$/i;
const WRITER = /write|(?:^|_)(?:wr|out[lw]?|put(?:reg)?|poke|set_?reg)(?:32)?(?:_|$)/i;
const READER = /read|(?:^|_)(?:rd|in[lw]|get_?reg|peek)(?:32)?(?:_|$)/i;

export interface Target {
  readonly offset: number;
  readonly field?: CeuField | undefined;
  /** Why a write there cannot be followed. */
  readonly trouble?: string | undefined;
  /** The code has a number where it could have had the register's name. */
  readonly isByAddress?: boolean;
  /** What it is a member of, if that may be something other than the unit, such as a copy of its registers. */
  readonly owner?: string | undefined;
}

const isBaseName = (name: string): boolean => BASE_NAME.test(name);

/** The offset of the register that an identifier is the name of. `_b` is CMSIS's view as bit-fields; `_B` is plane B. */
export function offsetCalled(identifier: string): number | undefined {
  const [, name, suffix] = WHOLE_NAME.exec(identifier) ?? [];
  return name === undefined ? undefined : offsetNamed(name, suffix === '_b' ? '' : suffix);
}

/** Whether code that has this name in it may well reach the unit's registers. */
export const namesUnit = (name: string): boolean =>
  offsetCalled(name) !== undefined || /^(?:R_)?CEU\d?(?:_BASE\w*)?$/.test(name);

const inCapitals = (identifier: string): boolean => /[A-Z]{5}/.test(identifier);

/** `base + CAPWR` or `&R_CEU->CAPWR`, where those names are not defined. */
export function offsetNamedIn(value: Value): number | undefined {
  if (value.kind !== 'unknown') return undefined;
  const words = value.needs.flatMap((name) => name.split(/\W+/)).filter(inCapitals);
  return words.map(offsetCalled).find((offset) => offset !== undefined);
}

function atAddress(address: Value, bytes = 0): Target | undefined {
  const named = offsetNamedIn(address);
  if (named !== undefined) return { offset: named };
  const fromBase =
    address.kind === 'unknown' && isBaseName(address.symbol ?? '') ? address.offset : undefined;
  const offset = address.kind === 'integer' ? locate(Number(address.value) + bytes)?.offset : fromBase;
  if (offset === undefined || offset >= REGISTER_WINDOW || !nameAt(offset - (offset % 4))) return undefined;
  return { offset, isByAddress: true };
}

const narrow = ({ offset }: Target): Target => ({
  offset: offset - (offset % 4),
  trouble: 'registers must be accessed 32 bits at a time',
});

function byName({ base, name = '', path }: Outside): Target | undefined {
  const index = path.findIndex((key) => offsetCalled(`${key}`) !== undefined);
  const offset = offsetCalled(`${path[index]}`);
  if (offset === undefined) return undefined;
  const register = `${path[index]}`;
  const before = name.slice(0, name.lastIndexOf(register));
  const isUnit = base.kind === 'integer' ? locate(Number(base.value)) : /ceu|reg|base/i.test(before);
  const owner = isUnit && inCapitals(register) ? undefined : before;
  const [member, ...deeper] = path.slice(index + 1).filter((key) => !/^(?:LONG|BIT|UINT32)$/i.test(`${key}`));
  if (member === undefined) return { offset, owner };
  const field = fieldNamed(`${member}`);
  return field?.offset === offset % PLANE_B_OFFSET && deeper.length === 0
    ? { offset, field, owner }
    : { offset, owner, trouble: `${nameAt(offset)} has no field ${member}` };
}

export function targetOf(outside: Outside): Target | undefined {
  const { base, path, bit, member } = outside;
  const named = byName(outside);
  if (named || bit === undefined) return named;
  const macro = /^(\w+)\(\)$/.exec(`${path[0]}`)?.[1];
  if (macro && /ceu/i.test(macro) && base.kind === 'integer' && base.value < REGISTER_WINDOW)
    return nameAt(Number(base.value)) ? { offset: Number(base.value), isByAddress: true } : undefined;
  // Anything may be called `ceu` or `regs`, so such a name only counts if a word is reached right through it.
  if (
    base.kind !== 'integer' &&
    !macro &&
    (path.length > 0 || (!member && offsetNamedIn(base) === undefined))
  )
    return undefined;
  const target = atAddress(base, Math.floor(bit / 8));
  const bits = member?.width ?? 8 * (sizeOf(member?.type) ?? 4);
  return target && (bits !== 32 || target.offset % 4 !== 0) ? narrow(target) : target;
}

export interface AccessorCall extends Target {
  /** The index of the argument that is written. Undefined for a read. */
  readonly argument: number | undefined;
}

/** A call such as `ceu_write(ceu, CAPWR, value)`, `writel(value, base + 0x14)` or `readl(&R_CEU->CSTSR)`. */
export function accessBy({ name, args, syntax }: CCall): AccessorCall | undefined {
  const writes = WRITER.test(name);
  if ((!writes && !READER.test(name)) || /i2c|iic|sccb|sensor|ov\d/i.test(name)) return undefined;
  const written = syntax.get('arguments').parts;
  const last = args.length - 1;
  // The value comes last, or else first and before the address, as in Linux and Zephyr.
  const places = writes ? [last - 1, ...(last === 1 ? [last] : [])] : [last];
  const candidates = places.flatMap((index) => {
    const value = args[index];
    const other = index === last ? 0 : last;
    const argument = writes ? other : undefined;
    return value ? [{ value, argument, text: written[index]?.at.text ?? '' }] : [];
  });
  const ways: ((one: (typeof candidates)[number]) => Target | undefined)[] = [
    ({ value, text }) => {
      const offset = text
        .match(/\w+/g)
        ?.filter(inCapitals)
        .map(offsetCalled)
        .find((at) => at !== undefined);
      // A name that the code defines means what it is defined as.
      const number =
        value.kind === 'integer' && value.value < REGISTER_WINDOW ? Number(value.value) : undefined;
      if (offset === undefined || /->|\./.test(text.replace(/^\s*&.*|.*\+/s, ''))) return undefined;
      return { offset: number ?? atAddress(value)?.offset ?? offset };
    },
    ({ value }) =>
      value.kind === 'unknown' &&
      value.offset === 0 &&
      /^(?:r_)?ceu/i.test(value.symbol ?? '') &&
      offsetNamedIn(value) === undefined
        ? undefined
        : atAddress(value),
    ({ value, argument }) =>
      /ceu/i.test(name) &&
      argument !== 0 &&
      value.kind === 'integer' &&
      value.value < REGISTER_WINDOW &&
      nameAt(Number(value.value))
        ? { offset: Number(value.value), isByAddress: true }
        : undefined,
  ];
  for (const way of ways)
    for (const candidate of candidates) {
      const target = way(candidate);
      if (target)
        return {
          ...(/(?:write[bw]|8|16)$/.test(name) ? narrow(target) : target),
          argument: candidate.argument,
        };
    }
  return undefined;
}
