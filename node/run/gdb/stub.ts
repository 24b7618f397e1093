/** Answers GDB's packets for a core that is halted, and says when one that was let go has halted again. */
import type { Core } from '../../../emulator/cpu/core.js';
import type { FirmwareRun } from '../../../workbench/run/run.js';
import type { CoreProgress } from '../../../workbench/run/session.js';
import { GDB_REGISTERS, type GdbRegister, TARGET_XML } from './registers.js';

export const PACKET_BYTES = 0x4000;
const SIGNAL = { interrupt: '02', trap: '05' };
const ERROR = 'E01';

/** By the digit after Z. The two kinds of breakpoint are 0 and 1. */
const WATCHPOINTS: Readonly<
  Record<string, { readonly kind: 'write' | 'read' | 'both'; readonly word: string }>
> = {
  2: { kind: 'write', word: 'watch' },
  3: { kind: 'read', word: 'rwatch' },
  4: { kind: 'both', word: 'awatch' },
};
const LONGEST_WATCH = 2 ** 24;

/** Interrupts are held back over a step, as a probe does, but not over one that would notice or wait for ever. */
const MINDS_INTERRUPTS = /^(cps|msr|mrs|svc|wf[ie])/;

const toHex = (bytes: Uint8Array | string): string => Buffer.from(bytes).toString('hex');
const numbersIn = (text: string): number[] =>
  text.split(',').map((digits) => Number.parseInt(digits, 16) >>> 0);
/** In binary data, `}` stands before a byte that has had bit 5 flipped. */
const unescaped = (data: string): Buffer =>
  Buffer.from(
    data.replace(/\}(.)/gs, (_, byte: string) => String.fromCharCode(byte.charCodeAt(0) ^ 0x20)),
    'latin1',
  );

export class GdbStub {
  state: 'halted' | 'running' | 'stepping' | 'detached' | 'killed' = 'halted';
  /** How to take out each breakpoint and watchpoint, by the text that set it. */
  private readonly points = new Map<string, () => void>();
  /** What a stop reply says of the watchpoint that was hit. */
  private hit = '';

  constructor(
    private readonly run: FirmwareRun,
    private readonly send: (payload: string) => void,
  ) {
    run.session.isDebugged = true;
  }

  take(packet: string): void {
    const reply = this.answer(packet);
    if (reply !== undefined) this.send(reply);
  }

  /** Ctrl-C in GDB. */
  interrupt(): void {
    if (this.state === 'running' || this.state === 'stepping') this.halt(SIGNAL.interrupt);
  }

  /** Lets a core that is not halted work for a while. */
  work(milliseconds: number): void {
    const { run } = this;
    const progress = this.state === 'stepping' ? this.step() : run.work(milliseconds);
    if (run.ended !== undefined) {
      this.send(`W${toHex(Uint8Array.of(run.session.semihosting.status ?? 0))}`);
      this.state = 'killed';
    } else if (progress === 'halted' || (this.state === 'stepping' && progress !== 'blocked')) {
      const { haltedBy } = run.session;
      if (haltedBy) this.send(`O${toHex(`${haltedBy.message}\n`)}`);
      this.halt(SIGNAL.trap);
    }
  }

  close(): void {
    for (const remove of this.points.values()) remove();
    this.run.session.isDebugged = false;
  }

  private get core(): Core {
    return this.run.session.core;
  }

  private halt(signal: string): void {
    this.state = 'halted';
    this.send(`T${signal}${this.hit}thread:1;`);
  }

  private step(): CoreProgress {
    const { core } = this;
    const masks =
      core.readRegister('primask') === 0 &&
      !MINDS_INTERRUPTS.test(core.disassemble(core.readRegister('pc')).text);
    if (masks) core.writeRegister('primask', 1);
    const progress = this.run.step();
    if (masks) core.writeRegister('primask', 0);
    return progress;
  }

  /** Nothing, where the reply comes later or never. An empty reply tells GDB that the packet is not known. */
  private answer(packet: string): string | undefined {
    const rest = packet.slice(1);
    switch (packet[0]) {
      case '?':
        return `T${SIGNAL.trap}thread:1;`;
      case '!':
      case 'H':
      case 'T':
        return 'OK';
      case 'g':
        return GDB_REGISTERS.map((register) => this.readRegister(register)).join('');
      case 'G':
        return this.writeRegisters(GDB_REGISTERS, rest);
      case 'p':
      case 'P': {
        const [number = '', value = ''] = rest.split('=');
        const register = GDB_REGISTERS[Number.parseInt(number, 16)];
        if (!register) return ERROR;
        return packet[0] === 'p' ? this.readRegister(register) : this.writeRegisters([register], value);
      }
      case 'm':
        return this.readMemory(rest);
      case 'M':
        return this.writeMemory(rest, (data) => Buffer.from(data, 'hex'));
      case 'X':
        return this.writeMemory(rest, unescaped);
      case 'Z':
        return this.addPoint(rest);
      case 'z':
        this.points.get(rest)?.();
        this.points.delete(rest);
        return 'OK';
      case 'c':
      case 'C':
      case 's':
      case 'S':
        return this.resume(packet);
      case 'D':
        this.state = 'detached';
        return 'OK';
      case 'k':
        this.state = 'killed';
        return undefined;
      default:
        return this.answerByName(packet);
    }
  }

  private answerByName(packet: string): string | undefined {
    const [, name = '', rest = ''] = /^([\w?]*)[:,;]?(.*)$/s.exec(packet) ?? [];
    switch (name) {
      case 'qSupported':
        return `PacketSize=${PACKET_BYTES.toString(16)};qXfer:features:read+;QStartNoAckMode+;vContSupported+`;
      case 'QStartNoAckMode':
        return 'OK';
      case 'qXfer': {
        if (!rest.startsWith('features:read:target.xml:')) return '';
        const [offset = 0, length = 0] = numbersIn(rest.slice(rest.lastIndexOf(':') + 1));
        return (offset + length < TARGET_XML.length ? 'm' : 'l') + TARGET_XML.slice(offset, offset + length);
      }
      case 'qAttached':
        return '1';
      case 'qC':
        return 'QC1';
      case 'qfThreadInfo':
        return 'm1';
      case 'qsThreadInfo':
        return 'l';
      case 'qRcmd':
        return this.monitor(Buffer.from(rest, 'hex').toString());
      case 'vCont?':
        return 'vCont;c;C;s;S';
      case 'vCont':
        return this.resume(rest);
      case 'vKill':
        this.state = 'killed';
        return 'OK';
      default:
        return '';
    }
  }

  /** Launch files of IDEs send commands for one probe or another. Only a reset has a meaning here. */
  private monitor(command: string): string {
    if (/^\s*reset\b/i.test(command)) this.run.session.reset();
    else if (!/^\s*halt\b/i.test(command))
      this.send(`O${toHex('Ignored: the emulator knows only "monitor reset" and "monitor halt".\n')}`);
    return 'OK';
  }

  private resume(action: string): undefined {
    const { core } = this;
    const pc = core.readRegister('pc');
    if (this.run.session.haltedBy && core.disassemble(pc).text.startsWith('bkpt'))
      core.writeRegister('pc', pc + 2);
    this.hit = '';
    this.state = /^s/i.test(action) ? 'stepping' : 'running';
    return undefined;
  }

  private readRegister({ parts }: GdbRegister): string {
    return toHex(new Uint8Array(Uint32Array.from(parts, (part) => this.core.readRegister(part)).buffer));
  }

  /** Only what differs is written, since SP is also MSP or PSP. */
  private writeRegisters(registers: readonly GdbRegister[], digits: string): string {
    const [parts, bytes] = [registers.flatMap(({ parts }) => parts), Buffer.from(digits, 'hex')];
    if (bytes.length !== 4 * parts.length) return ERROR;
    const changes = parts
      .map((part, index) => ({ part, value: bytes.readUInt32LE(4 * index) }))
      .filter(({ part, value }) => value !== this.core.readRegister(part));
    for (const { part, value } of changes) this.core.writeRegister(part, value);
    return 'OK';
  }

  private readMemory(request: string): string {
    const [address = 0, length = 0] = numbersIn(request);
    const bytes = this.run.session.ra8.peek(address, Math.min(length, PACKET_BYTES / 2));
    return bytes ? toHex(bytes) : ERROR;
  }

  private writeMemory(request: string, decode: (data: string) => Buffer): string {
    const colon = request.indexOf(':');
    const [address = 0, length] = numbersIn(request.slice(0, colon));
    const bytes = decode(request.slice(colon + 1));
    return bytes.length === length && (length === 0 || this.run.session.ra8.poke(address, bytes))
      ? 'OK'
      : ERROR;
  }

  private addPoint(request: string): string {
    const { core } = this;
    const [type = 0, address = 0, length = 0] = numbersIn(request);
    const watchpoint = WATCHPOINTS[type];
    if (this.points.has(request)) return 'OK';
    if (type <= 1) {
      core.breakpoints.add(address);
      this.points.set(request, () => core.breakpoints.delete(address));
      return 'OK';
    }
    if (!watchpoint || length > LONGEST_WATCH || address + length > 2 ** 32) return ERROR;
    const remove = core.watch(address, length, watchpoint.kind, (accessed) => {
      this.hit = `${watchpoint.word}:${Math.max(accessed, address).toString(16)};`;
      this.run.session.requestHalt();
    });
    this.points.set(request, remove);
    return 'OK';
  }
}
