/** The driver as a V4L2 device node: its open files, and the calls that can be made on them. */
import type { Board } from '../../emulator/board.js';
import type { Driver } from '../../emulator/driver/driver.js';
import { IoctlError } from '../../sensors/ioctl-error.js';
import type { Negotiated } from '../../workbench/negotiate.js';
import { type Caller, CallRefusal, type Handlers, type OpenFile, refuseUnless } from './call.js';
import { Controls } from './controls.js';
import { FieldOrderNames } from './field-order.js';
import { formatIoctls } from './formats.js';
import { frameSizeIoctls } from './frame-sizes.js';
import type { Pace } from './pace.js';
import { Queue, type QueueWatcher } from './queue.js';
import { type CType, encode } from './struct.js';
import { type Ioctl, type IoctlName, VIDIOC } from './videodev2.js';

const CAP = { VIDEO_CAPTURE: 0x1, EXT_PIX_FORMAT: 0x200000, STREAMING: 0x4000000, DEVICE_CAPS: 0x80000000 };
/** The kernel whose interface this is: 6.1.0. */
const VERSION = 0x060100;
const INPUT_TYPE_CAMERA = 2;
const PRIORITY = { BACKGROUND: 1, INTERACTIVE: 2, RECORD: 3 };
const POLL = { IN: 0x01, PRI: 0x02, ERR: 0x08, RDNORM: 0x40 };
const [PROT_READ, MAP_SHARED] = [1, 1];

/** They change the device, so they are refused while another file has a higher priority. */
const NEED_PRIORITY: ReadonlySet<IoctlName> = new Set([
  'S_FMT',
  'S_CROP',
  'S_SELECTION',
  'S_PARM',
  'S_INPUT',
  'S_CTRL',
  'S_EXT_CTRLS',
  'S_PRIORITY',
  'REQBUFS',
  'CREATE_BUFS',
  'STREAMON',
  'STREAMOFF',
]);

const NAMES = new Map(Object.entries(VIDIOC).map(([name, { code }]) => [code, name as IoctlName]));

export interface DeviceWatcher extends QueueWatcher {
  /** After each S_FMT and S_CROP. */
  negotiated(request: Partial<Negotiated['asked']>): void;
  /** After a change of sharpness. */
  changed(): void;
  ranOutOfMemory(error: IoctlError): void;
}

export class VideoDevice {
  private readonly files = new Set<OpenFile>();
  private readonly queue: Queue;
  private readonly controls: Controls;
  private readonly handlers: Handlers;

  /** The files of buffers go in `folder`. */
  constructor(
    private readonly board: Board,
    driver: Driver,
    readonly pace: Pace,
    folder: string,
    private readonly watcher: DeviceWatcher,
  ) {
    const fields = new FieldOrderNames();
    this.queue = new Queue(board, driver, fields, pace, folder, watcher);
    this.controls = new Controls(
      driver,
      () => pace.timestamp(board.now),
      () => watcher.changed(),
    );
    this.handlers = {
      ...this.ownIoctls(),
      ...formatIoctls(
        driver,
        fields,
        () => this.queue.hasBuffers,
        (request) => watcher.negotiated(request),
      ),
      ...frameSizeIoctls(driver),
      ...this.queue.ioctls,
      ...this.controls.ioctls,
    };
  }

  open(): OpenFile {
    const file = { priority: PRIORITY.INTERACTIVE };
    this.files.add(file);
    return file;
  }

  /** Its last descriptor has been closed. The format, the crop and the control stay as they are. */
  release(file: OpenFile): void {
    this.files.delete(file);
    this.queue.release(file);
    this.controls.release(file);
  }

  /** `sent` is the argument, if it has come along with the call. */
  async ioctl(file: OpenFile, code: number, address: bigint, sent: Buffer, caller: Caller): Promise<void> {
    const name = NAMES.get(code);
    refuseUnless(name, 'ENOTTY');
    refuseUnless(address !== 0n, 'EFAULT');
    const { argument: type, reads, writes } = VIDIOC[name] as Ioctl<CType<unknown>>;
    const handler = this.handlers[name] as (argument: unknown, file: OpenFile, caller: Caller) => unknown;
    const given = reads ? sent : Buffer.alloc(type.size);
    const bytes = reads && given.length === 0 ? await caller.load(address, type.size) : given;
    refuseUnless(!NEED_PRIORITY.has(name) || file.priority >= this.priority, 'EBUSY');
    this.pace.catchUp();
    try {
      const answer = await handler(type.read(bytes, 0), file, caller);
      if (writes) caller.store(address, encode(type, answer));
    } catch (error) {
      if (error instanceof CallRefusal && error.answer) caller.store(address, encode(type, error.answer));
      if (error instanceof IoctlError && error.errno === 'ENOMEM') this.watcher.ranOutOfMemory(error);
      throw error instanceof IoctlError
        ? new CallRefusal(error.errno === 'ENOIOCTLCMD' ? 'ENOTTY' : error.errno)
        : error;
    }
  }

  /** Gives the number of the buffer's file. */
  mmap(offset: bigint, length: number, protection: number, flags: number): number {
    refuseUnless(protection & PROT_READ && flags & MAP_SHARED);
    return this.queue.map(offset, length);
  }

  /** Which of poll's `events` hold. Only a program that waits for frames is told that none will come. */
  poll(file: OpenFile, events: number): number {
    this.pace.catchUp();
    const readable = events & (POLL.IN | POLL.RDNORM);
    const frames = readable && { frame: readable, error: POLL.ERR, 'nothing yet': 0 }[this.queue.readiness()];
    return frames | (this.controls.hasEvent(file) ? events & POLL.PRI : 0);
  }

  private get priority(): number {
    return Math.max(...[...this.files].map(({ priority }) => priority));
  }

  private ownIoctls(): Handlers {
    const { sensor, chip } = this.board;
    const abilities = CAP.VIDEO_CAPTURE + CAP.EXT_PIX_FORMAT + CAP.STREAMING;
    return {
      QUERYCAP: () => ({
        driver: 'ceu-emulator',
        card: `CEU with ${sensor.name}`,
        bus_info: `platform:${chip.id}-ceu`,
        version: VERSION,
        capabilities: abilities + CAP.DEVICE_CAPS,
        device_caps: abilities,
      }),
      ENUMINPUT: ({ index }) => {
        refuseUnless(index === 0);
        return { index, name: sensor.name, type: INPUT_TYPE_CAMERA };
      },
      G_INPUT: () => 0,
      S_INPUT: (index) => {
        refuseUnless(index === 0);
        return index;
      },
      G_PRIORITY: () => this.priority,
      S_PRIORITY: (priority, file) => {
        refuseUnless(Object.values(PRIORITY).includes(priority));
        file.priority = priority;
        return priority;
      },
    };
  }
}
