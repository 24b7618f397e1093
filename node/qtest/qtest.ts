/** QEMU's qtest text protocol: one command a line, one reply each. docs/serve.md lists the commands. */

import { CeuError } from '../../base/errors.js';
import type { Board } from '../../emulator/board.js';
import { NEVER } from '../../emulator/clock.js';
import { QtestBus } from './system-bus.js';

/** The most bytes that one command may move. */
export const MOST_TRANSFER = 16 * 2 ** 20;
/** The most that one command may move the clock. A waveform grows by some 40 MB a minute, and a step cannot be interrupted. */
const MOST_STEP = {
  plain: { nanoseconds: 86_400e9, inWords: 'a day at once' },
  recorded: { nanoseconds: 60e9, inWords: 'a minute at once with --vcd' },
};

/** A handler gets the words after the command's name, and gives the reply. */
export type QtestCommand = (words: readonly string[]) => string;

/** By C's rules: `0x` is hex and a leading 0 is octal. */
function cNumber(word: string | undefined, what: string, most: bigint): bigint {
  if (word === undefined) throw new CeuError(`${what} is missing`);
  if (!/^(0x[0-9a-f]{1,32}|0[0-7]{0,32}|[1-9]\d{0,31})$/i.test(word))
    throw new CeuError(`${what} is not a number`);
  const value = BigInt(word.replace(/^0(?=\d)/, '0o'));
  if (value > most) throw new CeuError(`${what} is larger than ${most}`);
  return value;
}

/** As QEMU reads a value: a minus sign wraps round, and what is too wide for the access is cut off. */
function valueIn(word: string | undefined, bytes: number): bigint {
  const magnitude = cNumber(word?.replace(/^[+-]/, ''), 'the value', 2n ** 64n - 1n);
  return BigInt.asUintN(8 * bytes, word?.startsWith('-') ? -magnitude : magnitude);
}

const addressIn = (word: string | undefined): number => Number(cNumber(word, 'the address', 2n ** 32n - 1n));
const sizeIn = (word: string | undefined): number => Number(cNumber(word, 'the size', BigInt(MOST_TRANSFER)));
const timeIn = (word: string | undefined): number =>
  Number(cNumber(word, 'the time', BigInt(Number.MAX_SAFE_INTEGER)));

function dataIn(word: string | undefined, form: RegExp, name: string): string {
  if (word === undefined || !form.test(word)) throw new CeuError(`the data is not ${name}`);
  return word;
}

/** One client's conversation with a board. */
export class QtestSession {
  /** The handler of each command, and the most arguments that it takes. */
  private readonly commands = new Map<string, { readonly arity: number; readonly run: QtestCommand }>();
  private readonly bus: QtestBus;
  private interceptedDevice: string | undefined;
  private reportedLevel = false;
  /** Lines that go out ahead of the next reply. */
  private notices: string[] = [];

  constructor(
    private readonly board: Board,
    private readonly hasWaveform = false,
  ) {
    this.bus = new QtestBus(board);
    this.defineAccesses();
    this.defineBlockAccesses();
    this.defineI2c();
    this.define('clock_step', 1, ([time]) => this.step(time === undefined ? undefined : timeIn(time)));
    this.define('clock_set', 1, ([time]) => this.setClock(timeIn(time)));
    this.define('irq_intercept_in', 1, ([device]) => this.intercept(device));
    this.define('irq_intercept_out', 2, ([device]) => this.intercept(device));
    this.define('set_irq_in', 4, () => 'FAIL the CEU has no interrupt input');
    this.define('endianness', 0, () => 'OK little');
    this.define('ceu_fault', 1, ([fault = '']) => {
      board.inject(fault);
      return 'OK';
    });
    this.define('ceu_findings', 0, () => `OK ${JSON.stringify(board.findings)}`);
    board.observe({ status: () => this.reportLevel() });
  }

  define(name: string, arity: number, run: QtestCommand): void {
    this.commands.set(name, { arity, run });
  }

  /** Sends a line ahead of the reply to the present command. */
  notify(line: string): void {
    this.notices.push(line);
  }

  /** Everything to send for one line of input, ending in the reply. */
  answer(line: string): string {
    const reply = this.execute(line.trim().split(/[ \t]+/));
    return `${[...this.notices.splice(0), reply].join('\n')}\n`;
  }

  private execute([name = '', ...words]: readonly string[]): string {
    const command = this.commands.get(name);
    if (!command) return `FAIL Unknown command '${name.slice(0, 64)}'`;
    if (words.length > command.arity) return `FAIL too many arguments for ${name}`;
    try {
      return command.run(words);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
      return `FAIL ${error.message}`;
    }
  }

  private defineAccesses(): void {
    for (const [suffix, length] of Object.entries({ b: 1, w: 2, l: 4, q: 8 })) {
      this.define(`read${suffix}`, 1, ([address]) => {
        const digits = this.bus.read(addressIn(address), length).reverse().toString('hex');
        return `OK 0x${digits.padStart(16, '0')}`;
      });
      this.define(`write${suffix}`, 2, ([address, value]) => {
        const bytes = Buffer.alloc(8);
        bytes.writeBigUInt64LE(valueIn(value, length));
        return this.store(addressIn(address), bytes, length);
      });
      if (suffix === 'q') continue;
      for (const name of ['in', 'out'])
        this.define(`${name}${suffix}`, 2, () => 'FAIL these chips have no I/O ports');
    }
  }

  private defineBlockAccesses(): void {
    const load = ([address, size]: readonly string[]): Buffer =>
      this.bus.read(addressIn(address), sizeIn(size));
    this.define('read', 2, (words) =>
      sizeIn(words[1]) === 0 ? 'FAIL the size is 0' : `OK 0x${load(words).toString('hex')}`,
    );
    this.define('b64read', 2, (words) => `OK ${load(words).toString('base64')}`);
    this.define('write', 3, ([address, size, data]) => {
      if (data !== undefined && data.length < 3) return 'ERR invalid argument size';
      return this.store(
        addressIn(address),
        Buffer.from(dataIn(data, /^0x[0-9a-f]+$/i, 'hex').slice(2), 'hex'),
        sizeIn(size),
      );
    });
    this.define('b64write', 3, ([address, size, data]) => {
      if (data !== undefined && data.length < 3) return 'ERR invalid argument size';
      const bytes = Buffer.from(dataIn(data, /^[A-Za-z0-9+/]+={0,2}$/, 'base64'), 'base64');
      return this.store(addressIn(address), bytes, Math.min(sizeIn(size), bytes.length));
    });
    this.define('memset', 3, ([address, size, value]) => {
      const bytes = Buffer.alloc(sizeIn(size), Number(valueIn(value, 1)));
      return this.store(addressIn(address), bytes, bytes.length);
    });
  }

  private defineI2c(): void {
    const { i2c } = this.board;
    const deviceIn = (word: string | undefined): number => Number(cNumber(word, 'the address', 255n));
    const unanswered = (word: string | undefined): string => `FAIL address ${word} was not acknowledged`;
    this.define('ceu_i2c_write', 2, ([device, data = '0x']) => {
      const bytes = Buffer.from(dataIn(data, /^0x([0-9a-f]{2})*$/i, 'whole bytes in hex').slice(2), 'hex');
      return i2c.write(deviceIn(device), bytes) ? 'OK' : unanswered(device);
    });
    this.define('ceu_i2c_read', 2, ([device, size]) => {
      const bytes = i2c.read(deviceIn(device), sizeIn(size));
      return bytes ? `OK 0x${Buffer.from(bytes).toString('hex')}` : unanswered(device);
    });
  }

  /** Data that is short of `length` is filled up with zeros. */
  private store(address: number, data: Buffer, length: number): string {
    this.bus.write(address, Buffer.concat([data], length));
    return 'OK';
  }

  private step(nanoseconds: number | undefined): string {
    const { board } = this;
    if (nanoseconds === undefined && board.clock.nextDeadline === NEVER)
      return 'FAIL cannot advance clock: no deadline is pending';
    const step = nanoseconds ?? board.clock.nextDeadline - board.now;
    if (step === 0) return 'FAIL cannot advance clock by 0';
    return this.setClock(board.now + step);
  }

  private setClock(time: number): string {
    const { board } = this;
    if (time < board.now) return `FAIL ${board.now}`;
    const { nanoseconds, inWords } = MOST_STEP[this.hasWaveform ? 'recorded' : 'plain'];
    if (time - board.now > nanoseconds) return `FAIL cannot advance clock by more than ${inWords}`;
    board.advance(time - board.now);
    return `OK ${board.now}`;
  }

  /** There is one device, with one line, so any path names it. */
  private intercept(device: string | undefined): string {
    if (device === undefined) return 'FAIL Unknown device';
    if (device !== (this.interceptedDevice ?? device)) return 'FAIL IRQ intercept already enabled';
    this.interceptedDevice = device;
    this.reportLevel();
    return 'OK';
  }

  private reportLevel(): void {
    if (this.interceptedDevice === undefined || this.board.irq === this.reportedLevel) return;
    this.reportedLevel = this.board.irq;
    this.notify(`IRQ ${this.reportedLevel ? 'raise' : 'lower'} 0`);
  }
}
