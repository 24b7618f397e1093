/** Serves a device to the preloaded library, on two sockets in a folder. runtime/v4l2/shim.h says how. */
import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { CallRefusal, ERRNO, type OpenFile, refuseUnless } from './call.js';
import type { VideoDevice } from './device.js';
import { Connection, REQUEST, type ShimRequest } from './line.js';
import { decodeAll, encode, struct, u32, u64 } from './struct.js';

const pollQuestion = struct({ file: u64, events: u32, answer: u32 });

export class DeviceServer {
  /** How often the device has been opened. */
  opens = 0;
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly files = new Map<bigint, OpenFile>();
  private readonly sleepers = new Set<Connection>();
  private timer: NodeJS.Timeout | undefined;

  /** `failed` is given any error that is not just a call's answer. The program gets EIO for it. */
  constructor(
    private readonly device: VideoDevice,
    private readonly failed: (error: unknown) => void,
  ) {}

  async listen(folder: string): Promise<void> {
    await this.accept(join(folder, 'files'), (socket) => this.openFile(socket));
    await this.accept(join(folder, 'calls'), (socket) => this.openLine(socket));
  }

  close(): void {
    clearTimeout(this.timer);
    for (const name of this.files.keys()) this.release(name);
    for (const socket of this.sockets) socket.destroy();
    for (const server of this.servers) server.close();
  }

  private async accept(path: string, use: (socket: Socket) => void): Promise<void> {
    const server = createServer((socket) => {
      this.sockets.add(socket);
      // A program may die at any moment, and that is no fault of ours.
      use(socket.on('error', () => {}).on('close', () => this.sockets.delete(socket)));
    });
    this.servers.push(server);
    await once(server.listen(path), 'listening');
  }

  private openFile(socket: Socket): void {
    socket.once('data', (bytes: Buffer) => {
      if (bytes.length < u64.size) return void socket.destroy();
      const name = u64.read(bytes, 0);
      this.files.set(name, this.device.open());
      this.opens++;
      for (const event of ['end', 'error']) socket.on(event, () => this.release(name));
      socket.end('!');
    });
  }

  private release(name: bigint): void {
    const file = this.files.get(name);
    this.files.delete(name);
    if (file) this.device.release(file);
    this.wakeAll();
  }

  private openLine(socket: Socket): void {
    const line: Connection = new Connection(
      socket,
      // A close that came before this call has been seen by then.
      (request) => setImmediate(() => this.serve(request, line)),
      () => this.putToSleep(line),
    );
  }

  private async serve(request: ShimRequest, line: Connection): Promise<void> {
    try {
      line.finish(await this.perform(request, line));
    } catch (error) {
      if (!(error instanceof CallRefusal)) this.failed(error);
      line.finish(-ERRNO[error instanceof CallRefusal ? error.errno : 'EIO']);
    }
    this.sleepers.delete(line);
    this.wakeAll();
  }

  private async perform({ kind, file, a, b, c, d, payload }: ShimRequest, line: Connection): Promise<number> {
    if (kind === REQUEST.MMAP) return this.device.mmap(a, Number(b), Number(c), Number(d));
    if (kind === REQUEST.POLL) await this.poll(a, payload, line);
    else await this.device.ioctl(this.fileNamed(file), Number(a), b, payload, line);
    return 0;
  }

  private async poll(address: bigint, payload: Buffer, line: Connection): Promise<void> {
    for (;;) {
      const answers = decodeAll(pollQuestion, payload).map(({ file, events }) => ({
        answer: this.device.poll(this.fileNamed(file), events),
      }));
      if (line.nonBlocking || answers.some(({ answer }) => answer !== 0))
        return line.store(address, encode(pollQuestion, ...answers));
      await line.sleep();
    }
  }

  private fileNamed(name: bigint): OpenFile {
    const file = this.files.get(name);
    refuseUnless(file, 'EBADF');
    return file;
  }

  private putToSleep(line: Connection): void {
    const { pace } = this.device;
    this.sleepers.add(line);
    if (pace.tick === undefined) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      pace.catchUp();
      this.wakeAll();
    }, pace.tick);
  }

  private wakeAll(): void {
    for (const line of this.sleepers) line.wake();
    this.sleepers.clear();
  }
}
