/** Arm's semihosting, for the console, the time and the exit. It has no way to the host's files or commands. */
import { createFinding, type Finding } from '../../base/finding.js';
import type { CodeSite } from '../../base/place.js';
import type { Clock } from '../../emulator/clock.js';
import type { Core } from '../../emulator/cpu/core.js';
import type { Keyboard } from './keyboard.js';

/** BKPT with this number is a call. */
export const SEMIHOSTING_BKPT = 0xab;

const SYS = {
  OPEN: 0x01,
  CLOSE: 0x02,
  WRITEC: 0x03,
  WRITE0: 0x04,
  WRITE: 0x05,
  READ: 0x06,
  READC: 0x07,
  ISERROR: 0x08,
  ISTTY: 0x09,
  SEEK: 0x0a,
  FLEN: 0x0c,
  REMOVE: 0x0e,
  RENAME: 0x0f,
  CLOCK: 0x10,
  TIME: 0x11,
  SYSTEM: 0x12,
  ERRNO: 0x13,
  GET_CMDLINE: 0x15,
  HEAPINFO: 0x16,
  EXIT: 0x18,
  EXIT_EXTENDED: 0x20,
  ELAPSED: 0x30,
  TICKFREQ: 0x31,
};

/** The reason that a normal exit gives. Any other is a failure. */
const APPLICATION_EXIT = 0x20026;
const FAILED = -1;
const ERRNO = { EBADF: 9, EACCES: 13, EFAULT: 14, ENOSYS: 88 };
const HANDLE = { input: 1, output: 2, features: 3 };
/** Modes below this open for reading. */
const FIRST_WRITE_MODE = 4;
/** "SHFB", and that an exit may carry its status and standard error can be opened. */
const FEATURES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0b11);
/** A call moves no more, so that none takes long. The C library then calls again for the rest. */
const MOST_BYTES = 2 ** 16;
const LONGEST_NAME = 200;

export interface SemihostingWiring {
  readonly core: Core;
  readonly clock: Clock;
  readonly keyboard: Keyboard;
  readonly initialStack: number;
  readonly print: (bytes: Uint8Array) => void;
  readonly where: () => CodeSite;
}

export class Semihosting {
  /** Set once the program has exited. */
  status: number | undefined;
  readonly findings: Finding[] = [];
  private errno = 0;
  private featuresRead = 0;

  constructor(private readonly wiring: SemihostingWiring) {}

  /** Serves the call that the core has stopped at. False if it has to wait for a key. */
  serve(): boolean {
    const { core } = this.wiring;
    const result = this.answer(core.readRegister('r0'), core.readRegister('r1'));
    if (result === undefined) return false;
    core.writeRegister('r0', result >>> 0);
    core.writeRegister('pc', core.readRegister('pc') + 2);
    return true;
  }

  /** `parameter` is mostly the address of a block of words. */
  private answer(operation: number, parameter: number): number | undefined {
    const { core, clock, initialStack } = this.wiring;
    const [first = 0, second = 0, third = 0] = [0, 4, 8].map((offset) => this.word(parameter + offset));
    switch (operation) {
      case SYS.OPEN:
        return this.open(this.text(first, third), second);
      case SYS.CLOSE:
        return 0;
      case SYS.WRITEC:
        return this.write(HANDLE.output, parameter, 1);
      case SYS.WRITE0:
        return this.write(HANDLE.output, parameter, this.lengthOfText(parameter));
      case SYS.WRITE:
        return this.write(first, second, third);
      case SYS.READ:
        return this.read(first, second, third);
      case SYS.READC: {
        const keys = this.keys(1);
        return keys && (keys[0] ?? FAILED);
      }
      case SYS.ISERROR:
        return Number((first | 0) < 0);
      case SYS.ISTTY:
        return Number(first !== HANDLE.features);
      case SYS.SEEK:
        if (first === HANDLE.features) this.featuresRead = second;
        return 0;
      case SYS.FLEN:
        return first === HANDLE.features ? FEATURES.length : 0;
      case SYS.REMOVE:
      case SYS.RENAME:
        return this.refuse(`change the file "${this.text(first, second)}"`);
      case SYS.SYSTEM:
        return this.refuse(`run the command "${this.text(first, second)}"`);
      // Time is virtual, and the date starts at 0, so that every run is the same.
      case SYS.CLOCK:
        return Math.floor(clock.now / 1e7);
      case SYS.TIME:
        return Math.floor(clock.now / 1e9);
      case SYS.ELAPSED:
        return this.putWords(parameter, [clock.now % 2 ** 32, Math.floor(clock.now / 2 ** 32)]);
      case SYS.TICKFREQ:
        return 1e9;
      case SYS.ERRNO:
        return this.errno;
      case SYS.GET_CMDLINE:
        core.poke(first, Uint8Array.of(0));
        return this.putWords(parameter + 4, [0]);
      // The heap's start and end, then the stack's. 0 leaves one to the linker script.
      case SYS.HEAPINFO:
        return this.putWords(first, [0, 0, initialStack, 0]);
      case SYS.EXIT:
        return this.exit(parameter, 0);
      case SYS.EXIT_EXTENDED:
        return this.exit(first, second | 0);
      default:
        return this.fail(ERRNO.ENOSYS);
    }
  }

  private exit(reason: number, status: number): number {
    this.status = reason === APPLICATION_EXIT ? status : 1;
    return 0;
  }

  private open(name: string, mode: number): number {
    if (name === ':tt') return mode < FIRST_WRITE_MODE ? HANDLE.input : HANDLE.output;
    if (name !== ':semihosting-features') return this.refuse(`open the file "${name}"`);
    this.featuresRead = 0;
    return HANDLE.features;
  }

  /** Like `read`, it gives how many bytes were left over. */
  private write(handle: number, address: number, length: number): number {
    const bytes = this.wiring.core.peek(address, Math.min(length, MOST_BYTES));
    if (handle !== HANDLE.output && handle !== HANDLE.input) this.errno = ERRNO.EBADF;
    else if (!bytes) this.errno = ERRNO.EFAULT;
    else {
      this.wiring.print(bytes);
      return length - bytes.length;
    }
    return length;
  }

  private read(handle: number, address: number, length: number): number | undefined {
    const bytes =
      handle === HANDLE.features
        ? FEATURES.subarray(this.featuresRead).subarray(0, length)
        : this.keys(length);
    if (!bytes) return undefined;
    if (handle === HANDLE.features) this.featuresRead += bytes.length;
    return this.wiring.core.poke(address, bytes) ? length - bytes.length : length;
  }

  /** Empty at the end of the input, and nothing while more may come. */
  private keys(most: number): Uint8Array | undefined {
    const { keyboard } = this.wiring;
    return keyboard.isEmpty && !keyboard.hasEnded ? undefined : keyboard.takeLine(most);
  }

  private refuse(request: string): number {
    if (this.findings.length === 0) {
      const message = `The firmware asked to ${request} through semihosting, and was told that it may not. Only the console is served.`;
      this.findings.push(createFinding('semihosting-refused', message, { at: this.wiring.where() }));
    }
    return this.fail(ERRNO.EACCES);
  }

  private fail(errno: number): number {
    this.errno = errno;
    return FAILED;
  }

  private word(address: number): number | undefined {
    const bytes = this.wiring.core.peek(address, 4);
    return bytes && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  }

  private putWords(address: number, words: readonly number[]): number {
    return this.wiring.core.poke(address, new Uint8Array(Uint32Array.from(words).buffer))
      ? 0
      : this.fail(ERRNO.EFAULT);
  }

  private text(address: number, length: number): string {
    const bytes = this.wiring.core.peek(address, Math.min(length, LONGEST_NAME)) ?? [];
    return new TextDecoder().decode(Uint8Array.from(bytes)).replace(/\p{Cc}/gu, ' ');
  }

  private lengthOfText(address: number): number {
    let length = 0;
    while (length < MOST_BYTES && this.wiring.core.peek(address + length, 1)?.[0]) length++;
    return length;
  }
}
