/** What the application does with the driver: which set-up it opens, where it captures to, and which format it asks for. */
import { CeuError } from '../../base/errors.js';
import { findPixelFormat } from '../../pipeline/formats.js';
import type { Size } from '../../pipeline/geometry.js';
import { addressAsNumber } from '../c/conversion.js';
import type { CFunction } from '../c/functions.js';
import type { CCall } from '../c/host.js';
import type { CProgram } from '../c/program.js';
import { type CVariable, memberOf, numberOf, unknown, type Value } from '../c/values.js';
import type { Place, Span } from '../source-file.js';
import type { Instance, Stated } from './instance.js';
import { stated } from './properties.js';
import { type Code, identify, instanceFrom, target } from './structures.js';

export interface Opening {
  /** Undefined if it depends on what happens at run time. */
  readonly name: string | undefined;
  /** As the structures stood at the call, if they are among the files. */
  readonly instance: Instance | undefined;
}

/** An array, from so many bytes into it. */
export interface ArrayPart {
  readonly array: CVariable;
  readonly offset: number;
}

export interface Start {
  readonly instance: string | undefined;
  /** An array, or an address. */
  readonly buffer: Stated<ArrayPart | number> | undefined;
}

export interface VideoFormat {
  readonly size: Size | undefined;
  readonly fourcc: string | undefined;
}

export interface Application {
  readonly openings: readonly Opening[];
  readonly starts: readonly Start[];
  /** Zephyr's `video_set_format`. */
  readonly formats: readonly Stated<VideoFormat>[];
  readonly setsCallback: boolean;
  /** Why the code could not be followed to its first capture. */
  readonly unfollowed?: string | undefined;
}

const DRIVER_NAME =
  /^(R_CEU_(Open|CaptureStart)|captureStart|video_set_(compose_)?format|capture_cfg_t|ceu_extended_cfg_t)$/;
const MOST_WRAPPERS = 3;

/** Ends a run at the first capture, after which a program only goes round. */
const FIRST_START = Symbol('the first start');

/** The functions that nothing else calls, of those that lead to the driver. */
function entriesOf(program: CProgram, leads: (name: string) => boolean): CFunction[] {
  const leading = [...program.leadingTo(leads)];
  return leading.filter(
    (one) => !leading.some((other) => other !== one && other.calls.some(({ name }) => name === one.name)),
  );
}

const symbolOf = (value: Value | undefined): string | undefined =>
  value?.kind === 'unknown' ? value.symbol : target(value)?.name;

function openingOf(code: Code, call: CCall): Opening | undefined {
  const [, pointer] = call.args;
  const cfg = target(pointer);
  const capture = pointer && cfg && call.contents(pointer);
  const isCapture =
    capture?.kind === 'aggregate' &&
    (capture.members.has('x_capture_pixels') || /capture_cfg/.test(cfg?.typeName ?? ''));
  if (!cfg || !capture || !isCapture) {
    const name = /^(\w+)_cfg$/.exec(symbolOf(pointer) ?? '')?.[1];
    return call.name === 'R_CEU_Open' ? { name, instance: undefined } : undefined;
  }
  const identity = identify(code, cfg);
  const name =
    identity.name + (pointer.kind === 'pointer' && pointer.path.length > 0 ? `[${pointer.path.join()}]` : '');
  const extend = memberOf(capture, 'p_extend');
  return {
    name,
    instance: extend && instanceFrom(code, { ...identity, name, capture, extended: call.contents(extend) }),
  };
}

/** Only as it is written: a variable that holds NULL may be set by code that was not followed. */
const isWrittenNull = ({ files }: Code, at: Span | undefined): boolean =>
  /^(?:\([^()]*\)\s*)?(?:NULL|0x?0*u?)$/i.test(
    (at && files.get(at.file)?.text.slice(at.start, at.end)) ?? '',
  );

function bufferOf({ variables }: CProgram, pointer: Value | undefined, at: Place): Start['buffer'] {
  const address = pointer?.kind === 'pointer' ? addressAsNumber(pointer) : pointer;
  if (address?.kind !== 'unknown') return numberOf(address) ? stated(at, numberOf(address) ?? 0) : undefined;
  const array = target(pointer) ?? variables.find(({ name }) => name === address.symbol);
  const { offset } = address;
  if (array?.bytes === undefined || array.type.kind !== 'array' || offset === undefined) return undefined;
  return stated(offset === 0 ? (array.at ?? at) : at, { array, offset });
}

const controlled = (control: Value | undefined): string | undefined =>
  /^(\w+)_ctrl$/.exec(symbolOf(control) ?? '')?.[1];

/** The buffers that calls of a function pass as one argument, be it through the parameters of others. */
function buffersPassed(program: CProgram, callee: string, index: number, depth = 0): Start[] {
  return program.functions
    .filter(({ mentions }) => mentions.has(callee))
    .flatMap((caller) =>
      caller.calls
        .filter(({ name }) => name === callee)
        .flatMap(({ args, at }): Start[] => {
          const buffer = bufferOf(program, args[index], at);
          const instance = depth === 0 ? controlled(args[0]) : undefined;
          if (buffer) return [{ instance, buffer }];
          const parameter = caller.parameters.indexOf(symbolOf(args[index]) ?? '');
          const outer =
            parameter >= 0 && depth < MOST_WRAPPERS
              ? buffersPassed(program, caller.name, parameter, depth + 1)
              : [];
          return outer.map((start) => ({ ...start, instance }));
        }),
    );
}

function formatOf(call: CCall): Stated<VideoFormat> {
  const pointer = call.args.at(-1);
  const format = pointer && call.contents(pointer);
  const [width, height] = ['width', 'height'].map((side) => numberOf(memberOf(format, side)));
  const name = symbolOf(memberOf(format, 'pixelformat'))?.replace(/^VIDEO_PIX_FMT_/, '') ?? '';
  const fourcc = findPixelFormat(name === 'RGB565X' ? 'RGBR' : name)?.fourcc;
  return stated(call.at, { size: width && height ? { width, height } : undefined, fourcc });
}

/** `instances` are the names that the configuration has. */
export function readApplication(code: Code, instances: readonly string[]): Application {
  const { program } = code;
  const openings: Opening[] = [];
  const starts: Start[] = [];
  const formats: Stated<VideoFormat>[] = [];
  const leads = (name: string): boolean =>
    DRIVER_NAME.test(name) || instances.includes(name.replace(/_cfg$/, ''));
  const followed = program.matteringTo(program.functions.filter(({ mentions }) => [...mentions].some(leads)));

  function call(made: CCall): Value | undefined {
    const { name, args, defined } = made;
    const opening = name === 'R_CEU_Open' || name === 'open' ? openingOf(code, made) : undefined;
    if (opening) openings.push(opening);
    if (/^video_set_(compose_)?format$/.test(name)) formats.push(formatOf(made));
    if (/^(R_CEU_C|c)aptureStart$/.test(name)) {
      starts.push({
        instance: openings.at(-1)?.name ?? controlled(args[0]),
        buffer: isWrittenNull(code, made.written[1])
          ? stated(made.at, 0)
          : bufferOf(program, args[1], made.at),
      });
      throw FIRST_START;
    }
    const mayChangeOurs = args.some(
      (argument) =>
        target(argument) &&
        target(argument)?.qualifier !== 'const' &&
        target(argument)?.type.kind !== 'array',
    );
    return defined && !followed.has(name) && !mayChangeOurs ? unknown(`${name} is not followed`) : undefined;
  }

  let unfollowed: string | undefined;
  for (const entry of entriesOf(program, leads)) {
    try {
      program.run(entry, { call });
    } catch (error) {
      if (error instanceof CeuError) unfollowed = error.message;
      else if (error !== FIRST_START) throw error;
    }
  }
  // With several set-ups, a later capture may be of another size than the first.
  const hasOneSetUp = instances.length === 1 && openings.every(({ name }) => name === instances[0]);
  if (hasOneSetUp || !starts.some(({ buffer }) => buffer))
    starts.push(...buffersPassed(program, 'R_CEU_CaptureStart', 1));
  const setsCallback = program.functions.some(
    ({ mentions }) => mentions.has('R_CEU_CallbackSet') || mentions.has('callbackSet'),
  );
  return { openings, starts, formats, setsCallback, unfollowed };
}
