/** What the device sees of one system call by a program. */
import { constants } from 'node:os';
import type { GivenFor, ValueOf } from './struct.js';
import { BUF_TYPE, type IoctlName, type VIDIOC } from './videodev2.js';

/** Node leaves out the ones that only Linux has. */
export const ERRNO = { ...constants.errno, EBADR: 53 };

/** The call fails with this errno. Programs probe with calls that fail, so it is no cause for a message. */
export class CallRefusal extends Error {
  constructor(
    readonly errno: keyof typeof ERRNO,
    /** For the few calls that give back their argument even then. */
    readonly answer?: unknown,
  ) {
    super(errno);
  }
}

export function refuseUnless(condition: unknown, errno: CallRefusal['errno'] = 'EINVAL'): asserts condition {
  if (!condition) throw new CallRefusal(errno);
}

export const requireCapture = (type: number): void => refuseUnless(type === BUF_TYPE.VIDEO_CAPTURE);

/** One `open` of the device, shared by every descriptor that is duplicated or inherited from it. */
export interface OpenFile {
  priority: number;
}

/** The thread that makes a call. */
export interface Caller {
  readonly nonBlocking: boolean;
  /** Its memory. At a bad address the call ends with EFAULT, and this never answers. */
  load(address: bigint, length: number): Promise<Buffer>;
  store(address: bigint, bytes: Uint8Array): void;
  /** Sleeps until the device may have changed. A signal ends the call with EINTR. */
  sleep(): Promise<void>;
}

export type ArgumentOf<Name extends IoctlName> = ValueOf<(typeof VIDIOC)[Name]['argument']>;
export type AnswerTo<Name extends IoctlName> = GivenFor<(typeof VIDIOC)[Name]['argument']>;

/** Each takes the argument, and gives it as the program is to find it afterwards. */
export type Handlers = {
  readonly [Name in IoctlName]?: (
    argument: ArgumentOf<Name>,
    file: OpenFile,
    caller: Caller,
  ) => AnswerTo<Name> | Promise<AnswerTo<Name>>;
};
