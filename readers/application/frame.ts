/** What the code does with a frame: whether it reads it through the data cache, and whether it reorders its bytes. */
import type { Place } from '../../base/place.js';
import type { CCall } from '../c/host.js';
import { BYTE, integerType } from '../c/integers.js';
import type { Outside } from '../c/outside.js';
import { type Lvalue, temporary } from '../c/places.js';
import type { Run } from '../c/run.js';
import { deviceState } from '../c/scope.js';
import { sizeOf } from '../c/types.js';
import { type CVariable, integer, numberOf, unknown, type Value, variableOf } from '../c/values.js';

export const INVALIDATES =
  /^(?:SCB_(?:Clean)?InvalidateDCache(?:_by_Addr)?|SCB_DisableDCache|DCC?IMVAC|rt_hw_cpu_dcache_(?:ops|disable|\w*invalid\w*)|sys_cache_data_(?:flush_and_)?invd_\w+)$/;
export const ENABLES_CACHE = /^(?:SCB_EnableDCache|rt_hw_cpu_dcache_enable)$/;
/** These hand a frame to hardware that reads the memory itself, or only clean the cache. */
const BYPASSES_CACHE = /^(?:R_|RM_|d2_|SCB_|(?:rt_)?memset$|[xv](?:Queue|Task)|rt_(?:mb|mq)_|tx_queue_)/;

const DISPLAYS = /^(?:R_GLCDC_BufferChange|d2_setblitsrc|d2_settexture|d2_framebuffer)$/;

/** The CEU's swaps work within 8 bytes. A frame begins with these, which are unlike anything that code makes up. */
const MARKS = [0x17, 0x2b, 0x35, 0x49, 0x53, 0x61, 0x6d, 0x79];

export interface SoftwareSwap extends Place {
  /** As CDOCR has them: 1 for bytes, 2 for 16-bit units, and 4 for 32-bit units. */
  readonly swaps: number;
  readonly isInPlace: boolean;
}

/** What is known of the frames in one buffer. */
export interface FrameUse {
  /** The first read of a frame, and the first that goes through the data cache. */
  read?: Place;
  cachedRead?: Place;
  isInvalidated?: boolean;
  /** A function that gets it, of which the files say nothing. */
  handedTo?: string;
  /** Where it is read as 16-bit words, or handed to the display's hardware, which reads it so. */
  asWords?: Place;
  swap?: SoftwareSwap | undefined;
  /** It is overwritten from its own bytes in a way that could not be followed. */
  rewrite?: Place;
  /** It is handed to a function without a body, by a pointer that is not to `const`. */
  mayChange?: Place;
}

export class Frames {
  readonly uses = new Map<CVariable, FrameUse>();
  /** The call that turns the data cache on. */
  enabledAt: Place | undefined;
  private readonly isCacheOn: CVariable;
  private latest: { readonly array: CVariable; readonly offset: number } | undefined;
  /** The bytes that have been stored in large arrays since then, as far as they are of interest. */
  private stored = new Map<CVariable, Map<number, number | undefined>>();

  constructor(
    private readonly run: Run,
    startsWithCache: boolean,
  ) {
    this.isCacheOn = deviceState('the data cache', Number(startsWithCache), (a, b) => Math.max(a, b));
  }

  captured(array: CVariable, offset: number): void {
    if (!this.uses.has(array)) this.uses.set(array, {});
    this.latest = { array, offset };
    this.stored = new Map([[array, new Map(MARKS.map((mark, index) => [offset + index, mark]))]]);
  }

  /** For a call of a function that the files do not define. */
  observe({ name, args, syntax, callee, readOnly }: CCall): void {
    const arrays = args.flatMap((value) => variableOf(value) ?? []);
    const isOn = ENABLES_CACHE.test(name);
    if (isOn) this.enabledAt ??= syntax.at;
    if (isOn || /disable/i.test(INVALIDATES.exec(name)?.[0] ?? ''))
      this.run.store.set(this.isCacheOn, integer(isOn));
    for (const [array, use] of this.uses) {
      if (DISPLAYS.test(name) && arrays.includes(array)) use.asWords ??= syntax.at;
      if (INVALIDATES.test(name)) use.isInvalidated ||= arrays.length === 0 || arrays.includes(array);
      else if (!arrays.includes(array) || BYPASSES_CACHE.test(name)) continue;
      // One that is not even declared is a library's, which may well leave the frame to hardware.
      else if (callee.kind !== 'function') use.handedTo ??= name;
      else {
        this.noteRead(use, syntax.at);
        if (args.some((value, index) => variableOf(value) === array && !readOnly[index]))
          use.mayChange ??= syntax.at;
      }
    }
  }

  place({ base, bit, member }: Outside): Lvalue | undefined {
    const array = variableOf(base);
    if (!array || base.kind !== 'unknown') return undefined;
    const offset = base.offset === undefined || bit === undefined ? Number.NaN : base.offset + bit / 8;
    const width = member?.type.kind === 'integer' ? (sizeOf(member.type) ?? 0) : 0;
    return {
      ...temporary(base),
      read: () => this.read(array, offset, width),
      write: (value, { code }) => this.write(array, offset, width, value, code.at),
    };
  }

  private noteRead(use: FrameUse, { file, line }: Place): void {
    use.read ??= { file, line };
    if (numberOf(this.run.store.get(this.isCacheOn)) === 1) use.cachedRead ??= { file, line };
  }

  private read(array: CVariable, offset: number, width: number): Value {
    const [use, { latest }] = [this.uses.get(array), this.run.budget];
    if (use && latest && !this.run.isPeeking) {
      if (width === 2 && !use.read) use.asWords ??= latest.at;
      this.noteRead(use, latest.at);
    }
    const bytes = Array.from({ length: width }, (_, index) => this.stored.get(array)?.get(offset + index));
    if (width === 0 || bytes.includes(undefined))
      return unknown(`what "${array.name}" holds is not known`, [array.name]);
    const word = bytes.reduceRight((high, low = 0) => 256n * high + BigInt(low), 0n);
    return integer(word, width === 1 ? BYTE : integerType(8 * width, false));
  }

  private write(array: CVariable, offset: number, width: number, value: Value, { file, line }: Place): void {
    const { latest } = this;
    const use = latest && this.uses.get(latest.array);
    if (!latest || !use) return;
    const stored = this.stored.get(array) ?? new Map<number, number | undefined>();
    this.stored.set(array, stored);
    const isAtMarks =
      array === latest.array && offset < latest.offset + MARKS.length && offset >= latest.offset;
    if (isAtMarks && value.kind === 'unknown' && use.read && !use.swap) use.rewrite ??= { file, line };
    for (let index = 0; index < width; index++) {
      const byte =
        value.kind === 'integer' ? Number(BigInt.asUintN(8, value.value >> BigInt(8 * index))) : undefined;
      if (isAtMarks || MARKS.includes(byte ?? 0)) stored.set(offset + index, byte);
    }
    // A reordering by pairs passes through other swaps on its way, so the last whole one counts.
    const start = offset - (offset % MARKS.length);
    const order = MARKS.map((_, index) => MARKS.indexOf(stored.get(start + index) ?? 0));
    const [swaps = -1] = order;
    if (swaps >= 0 && order.every((from, index) => from === (index ^ swaps)) && (swaps > 0 || isAtMarks))
      use.swap = swaps > 0 ? { file, line, swaps, isInPlace: isAtMarks } : undefined;
  }
}
