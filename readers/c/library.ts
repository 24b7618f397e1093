/** The functions of C's library and of the compiler that a set-up may depend on. */
import { addressAsNumber } from './conversion.js';
import type { CCall } from './host.js';
import { BYTE, integerType } from './integers.js';
import { byteAt, bytesAt, contentsOf, forgetReached, objectOf } from './memory.js';
import type { Run } from './run.js';
import { Variable } from './scope.js';
import { sizeOf, VOID } from './types.js';
import { integer, numberOf, type Pointer, unknown, unknownFrom, unknownName, type Value } from './values.js';

type Builtin = (run: Run, call: CCall) => Value;

/** A longer stretch is a picture, or the like. */
const MOST_BYTES = 512;
const ANSWER: Value = { ...unknown('the result of a library function is not known'), status: 'outside' };

/** Whether so many bytes from a pointer are all of what it points at. */
function coversAll(run: Run, pointer: Value, bytes: Value | undefined): pointer is Pointer {
  if (pointer.kind !== 'pointer' || pointer.path.some((key) => typeof key === 'number' && key !== 0))
    return false;
  if (bytes?.kind === 'unknown') return bytes.sizeOf !== undefined;
  return numberOf(bytes) === (sizeOf(objectOf(run, pointer).type) ?? -1);
}

/** Of a stretch that is too long, only the first byte is touched, which is enough for the host to know of it. */
function fill(
  run: Run,
  { args: [to = ANSWER, , bytes], syntax }: CCall,
  source: (count: number) => Value[],
): void {
  const count = numberOf(bytes) ?? Number.POSITIVE_INFINITY;
  const values = source(count <= MOST_BYTES ? count : 1);
  if (count > MOST_BYTES) forgetReached(run, to, syntax);
  else for (const [index, value] of values.entries()) byteAt(run, to, index).write(value, { code: syntax });
}

const copy: Builtin = (run, call) => {
  const [to = ANSWER, from = ANSWER, bytes] = call.args;
  const isAlike =
    to.kind === 'pointer' && from.kind === 'pointer' && to.variable.typeName === from.variable.typeName;
  if (isAlike && coversAll(run, to, bytes) && from.path.length === to.path.length && !from.path.at(-1))
    objectOf(run, to).write(contentsOf(run, from), { code: call.syntax });
  else fill(run, call, (count) => bytesAt(run, from, count));
  return to;
};

const set: Builtin = (run, call) => {
  const [to = ANSWER, byte = ANSWER, bytes] = call.args;
  if (numberOf(byte) === 0 && coversAll(run, to, bytes) && objectOf(run, to).type?.kind !== 'integer')
    objectOf(run, to).write({ kind: 'aggregate', members: new Map() }, { code: call.syntax });
  else fill(run, call, (count) => new Array(count).fill(byte));
  return to;
};

/** `order` gives each byte of the result by its place in the argument, from the least significant. */
const reordering =
  (order: readonly number[]): Builtin =>
  (_, { args: [word = ANSWER] }) => {
    if (word.kind !== 'integer') return unknownFrom(word);
    const bytes = order.map((from) => BigInt.asUintN(8, word.value >> BigInt(8 * from)));
    return integer(
      bytes.reduceRight((high, low) => 256n * high + low),
      integerType(8 * order.length, false),
    );
  };

/** `sizes` are the arguments whose product is the size. A small block is taken for a structure. */
const allocating =
  (sizes: readonly number[], isCleared = false): Builtin =>
  (_, { args, syntax }) => {
    const length = sizes.reduce((bytes, index) => bytes * (numberOf(args[index]) ?? Number.NaN), 1);
    const name = `the block from ${syntax.get('function').text}`;
    const isStructure = sizes.some(
      (index) => syntax.get('arguments').parts[index]?.type === 'sizeof_expression',
    );
    if (!isStructure && Number.isNaN(length)) return ANSWER;
    const variable = new Variable({
      name,
      type: isStructure && !(length > MOST_BYTES) ? VOID : { kind: 'array', of: BYTE, length },
      storage: 'heap',
      declarator: syntax,
      initial: () => (isCleared ? { kind: 'aggregate', members: new Map() } : unknownName(name)),
    });
    const pointer: Pointer = { kind: 'pointer', variable, path: variable.type === VOID ? [] : [0] };
    return variable.isBulk ? addressAsNumber(pointer) : pointer;
  };

const halting: Builtin = (run) => {
  run.halt();
  return ANSWER;
};

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    'memcpy memmove rt_memcpy rt_memmove __builtin_memcpy': copy,
    'memset rt_memset __builtin_memset': set,
    '__builtin_bswap16 __REVSH htons ntohs': reordering([1, 0]),
    '__builtin_bswap32 __REV htonl ntohl': reordering([3, 2, 1, 0]),
    __builtin_bswap64: reordering([7, 6, 5, 4, 3, 2, 1, 0]),
    __REV16: reordering([1, 0, 3, 2]),
    'malloc rt_malloc rt_malloc_align pvPortMalloc k_malloc': allocating([0]),
    'aligned_alloc memalign k_aligned_alloc': allocating([1]),
    'calloc rt_calloc': allocating([0, 1], true),
    'abort exit NVIC_SystemReset': halting,
    __builtin_expect: (_, { args: [value = ANSWER] }) => value,
    'printf puts rt_kprintf printk SEGGER_RTT_printf memcmp strcmp strncmp strlen assert free': () => ANSWER,
  }).flatMap(([names, builtin]) => names.split(' ').map((name) => [name, builtin] as const)),
);

export const builtinNamed = (name: string): Builtin | undefined => BUILTINS.get(name);
