/** The CEU as FSP's and Zephyr's drivers offer it: which set-up is opened, where frames go, and which format is asked for. */

import { findPixelFormat } from '../../pipeline/formats.js';
import type { Size } from '../../pipeline/geometry.js';
import { addressAsNumber } from '../c/conversion.js';
import type { CCall } from '../c/host.js';
import { contentsOf } from '../c/memory.js';
import { targetType } from '../c/pointers.js';
import type { Run } from '../c/run.js';
import type { CodeSpan } from '../c/source.js';
import { sizeOf } from '../c/types.js';
import { type CVariable, memberOf, numberOf, type Pointer, symbolOf, type Value } from '../c/values.js';
import type { Instance, Stated } from '../fsp/instance.js';
import { stated } from '../fsp/properties.js';
import { identify, instanceFrom, type ProjectCode, target } from '../fsp/structures.js';

export interface Opening {
  /** Undefined if it depends on what happens at run time. */
  readonly name: string | undefined;
  /** As the structures stood at the call, if they are among the files. */
  readonly instance: Instance | undefined;
  readonly callback: Value | undefined;
}

/** An array, from so many bytes into it. */
export interface ArrayPart {
  readonly array: CVariable;
  readonly offset: number;
  /** The byte after it: the array's size, or less if it is a member of a structure. */
  readonly end: number;
}

export interface VideoFormat {
  readonly size: Size | undefined;
  readonly fourcc: string | undefined;
}

/** Undefined if the call opens something else. */
export function openingOf(
  run: Run,
  code: ProjectCode,
  { name: called, args: [, pointer] }: CCall,
): Opening | undefined {
  const cfg = target(pointer);
  const capture = pointer && cfg && run.lvalues.target(pointer).read();
  const isCapture =
    capture?.kind === 'aggregate' &&
    (capture.members.has('x_capture_pixels') || /capture_cfg/.test(cfg?.typeName ?? ''));
  if (!cfg || !capture || !isCapture) {
    const name = /^(\w+)(?:_cfg|(?:\.|->)p_cfg)$/.exec(symbolOf(pointer) ?? '')?.[1];
    return called === 'R_CEU_Open' ? { name, instance: undefined, callback: undefined } : undefined;
  }
  const identity = identify(code, cfg);
  const name =
    identity.name + (pointer.kind === 'pointer' && pointer.path.length > 0 ? `[${pointer.path.join()}]` : '');
  const extend = memberOf(capture, 'p_extend');
  return {
    name,
    instance: extend && instanceFrom(code, { ...identity, name, capture, extended: contentsOf(run, extend) }),
    callback: memberOf(capture, 'p_callback'),
  };
}

function endOfMember(pointer: Pointer): number | undefined {
  const path = pointer.path.slice(0, pointer.path.findLastIndex((key) => typeof key === 'string') + 1);
  const member = { ...pointer, path };
  const [{ offset }, bytes] = [addressAsNumber(member), sizeOf(targetType(member))];
  return offset === undefined || bytes === undefined ? undefined : offset + bytes;
}

/** An array or an address. NULL counts only as it is written: a variable may be set by code that was not followed. */
export function bufferAt(
  pointer: Value | undefined,
  written: CodeSpan,
): Stated<ArrayPart | number> | undefined {
  const address = pointer?.kind === 'pointer' ? addressAsNumber(pointer) : pointer;
  if (address?.kind !== 'unknown') {
    const isNull = /^(?:\([^()]*\)\s*)?(?:NULL|0x?0*u?)$/i.test(written.text);
    return numberOf(address) || isNull ? stated(written, numberOf(address) ?? 0) : undefined;
  }
  const { variable: array, offset } = address;
  if (array?.bytes === undefined || offset === undefined) return undefined;
  const end = (pointer?.kind === 'pointer' && endOfMember(pointer)) || array.bytes;
  return stated(offset === 0 ? (array.at ?? written) : written, { array, offset, end });
}

export function formatOf(run: Run, { args, syntax }: CCall): Stated<VideoFormat> {
  const pointer = args.at(-1);
  const format = pointer && contentsOf(run, pointer);
  const [width, height] = ['width', 'height'].map((side) => numberOf(memberOf(format, side)));
  const name = symbolOf(memberOf(format, 'pixelformat'))?.replace(/^VIDEO_PIX_FMT_/, '') ?? '';
  const fourcc = findPixelFormat(name === 'RGB565X' ? 'RGBR' : name)?.fourcc;
  return stated(syntax.at, { size: width && height ? { width, height } : undefined, fourcc });
}
