/** Runs a firmware image on an RA8 with a camera, a little at a time, so that the caller stays in charge. */
import type { Finding } from '../../base/finding.js';
import { Board } from '../../emulator/board.js';
import { identifyChip } from '../../emulator/ra8/identify.js';
import type { Picture } from '../../pipeline/picture.js';
import type { FirmwareImage } from '../../readers/firmware/image.js';
import type { GrabbedFrame } from '../frame-grabber.js';
import { buildBoard, type SetUp } from '../set-up.js';
import { requireBootable } from './bootable.js';
import { Keyboard } from './keyboard.js';
import type { EndReason, ImageRunResult } from './result.js';
import { BootSession, type BootSettings, type CoreProgress } from './session.js';
import { Transcript } from './transcript.js';

/** The commonest on RA8 boards. */
const FIRST_SENSOR = 'ov5640';
/** In nanoseconds from the first I²C transfer: the console is held back no longer than this for the sensor's sake. */
const LONGEST_HOLD = 2e9;
/** In nanoseconds: how often the sensor is judged while it is in doubt. */
const LOOK_EVERY = 10e6;

export interface RunHooks {
  readonly onConsole?: ((text: string) => void) | undefined;
  /** Called before the firmware starts, and with a new board if it has to start again with another sensor. */
  readonly watch?: ((board: Board) => void) | undefined;
  /** Where a source file that the image names is now. */
  readonly pathOf?: ((recorded: string) => string) | undefined;
}

export class FirmwareRun {
  /** The present start of the firmware. A debugger works on it. */
  session: BootSession;
  /** It waits for a key, and no time passes until one is typed or the input ends. */
  isBlocked = false;
  private readonly keyboard = new Keyboard();
  private readonly transcript: Transcript;
  /** Until it is settled: the sensors that did not suit, and when to look again. */
  private search: { readonly tried: string[]; lookAt: number; firstTransferAt?: number } | undefined;
  private sensorReason: string | undefined;

  private constructor(
    private readonly image: FirmwareImage,
    private readonly setUp: SetUp,
    private settings: BootSettings,
    private readonly hooks: RunHooks,
    private readonly chipReason: string | undefined,
    board: Board,
  ) {
    this.transcript = new Transcript(hooks.onConsole);
    this.search = namesCamera(setUp) ? undefined : { tried: [], lookAt: 0 };
    this.session = this.boot(board);
  }

  /** The chip and the sensor are worked out, where `setUp` leaves them open. */
  static async start(
    image: FirmwareImage,
    given: SetUp,
    settings: BootSettings = {},
    hooks: RunHooks = {},
  ): Promise<FirmwareRun> {
    requireBootable(image);
    const guess = given.board.chip === undefined ? identifyChip(image.segments) : undefined;
    const setUp = { ...given, board: { ...given.board, chip: given.board.chip ?? guess?.name } };
    const board = await buildBoard(
      namesCamera(setUp) ? setUp : { ...setUp, board: { ...setUp.board, sensor: FIRST_SENSOR } },
    );
    const { faults, ignore, xclk } = setUp.board;
    return new FirmwareRun(image, setUp, { faults, ignore, xclk, ...settings }, hooks, guess?.reason, board);
  }

  /** Virtual nanoseconds. */
  get time(): number {
    return this.session.ending?.time ?? this.session.board.now;
  }

  get frames(): number {
    return this.session.grabber.frames;
  }

  get console(): string {
    return this.transcript.text;
  }

  get findings(): Finding[] {
    return this.session.findings;
  }

  get ended(): EndReason | undefined {
    return this.session.ending?.reason;
  }

  get chip(): string {
    return this.session.board.chip.id;
  }

  /** Null while nothing speaks for any. */
  get sensor(): string | null {
    return namesCamera(this.setUp) || this.sensorReason ? this.session.board.sensor.name : null;
  }

  /** Whether the run may still start again with another sensor. */
  get isSensorOpen(): boolean {
    return this.search !== undefined;
  }

  get assumed(): string[] {
    return [this.chipReason, this.sensorReason, ...this.session.ra8.assumed].filter(
      (reason) => reason !== undefined,
    );
  }

  /** How many typed bytes the firmware has not been given yet. */
  get keysWaiting(): number {
    return this.keyboard.waiting;
  }

  /** Works for about this much real time, which never changes a result. False once the run is over. */
  advance(milliseconds: number): boolean {
    this.work(milliseconds);
    return this.ended === undefined;
  }

  /** The same, for a debugger, which wants to know whether the core has halted. */
  work(milliseconds: number): CoreProgress {
    const until = performance.now() + milliseconds;
    let progress: CoreProgress = 'running';
    while (this.ended === undefined) {
      progress = this.session.advance();
      this.reconsiderSensor();
      if (progress !== 'running' || this.transcript.isFull || performance.now() >= until) break;
    }
    return this.pause(progress);
  }

  /** One instruction. */
  step(): CoreProgress {
    return this.pause(this.session.step());
  }

  /** The firmware gets the keys a line at a time, as it becomes ready for them. */
  type(keys: string | Uint8Array): void {
    if (!this.search) this.keyboard.forget();
    this.keyboard.type(typeof keys === 'string' ? new TextEncoder().encode(keys) : keys);
  }

  endInput(): void {
    this.keyboard.hasEnded = true;
  }

  setPin(name: string, level: 0 | 1): void {
    this.session.ra8.setPin(name, level);
    const others = this.settings.pin?.filter((pin) => pin.name !== name) ?? [];
    this.settings = { ...this.settings, pin: [...others, { name, level }] };
  }

  async frame(): Promise<GrabbedFrame | undefined> {
    return this.frames > 0 ? this.session.grabber.grab(this.setUp.codecs) : undefined;
  }

  display(): Picture | undefined {
    return this.session.ra8.display();
  }

  /** Ends the run from outside. A `timeout` is the real time that has run out, in nanoseconds. */
  stop(why: 'interrupted' | { readonly timeout: number }): void {
    if (this.ended !== undefined) return;
    if (why === 'interrupted') this.session.interrupt();
    else this.session.timeOut(why.timeout);
    this.settle();
    this.transcript.flush();
  }

  /** A run that is still going is stopped. */
  async result(): Promise<ImageRunResult> {
    this.stop('interrupted');
    const { board, grabber, semihosting } = this.session;
    board.reportUnusedFaults();
    const { picture, raw } = await grabber.grab(this.setUp.codecs);
    const { chip, sensor, ended = 'interrupt', frames, time, assumed, findings } = this;
    const [status, events, display] = [semihosting.status ?? null, grabber.events, this.display()];
    return {
      chip,
      sensor,
      ended,
      status,
      frames,
      time,
      events,
      console: this.console,
      assumed,
      findings,
      picture,
      raw,
      display,
    };
  }

  close(): void {
    this.session.close();
  }

  private pause(progress: CoreProgress): CoreProgress {
    this.isBlocked = progress === 'blocked';
    this.transcript.flush();
    return progress;
  }

  private boot(board: Board): BootSession {
    try {
      const { pathOf = String, watch } = this.hooks;
      const { keyboard, transcript } = this;
      const session = new BootSession(this.image, board, this.settings, {
        keyboard,
        print: (bytes) => transcript.print(bytes),
        pathOf,
      });
      board.observe({ i2c: ({ time }) => this.sawTransfer(time) });
      watch?.(board);
      return session;
    } catch (error) {
      board.close();
      throw error;
    }
  }

  private sawTransfer(time: number): void {
    if (!this.search) return;
    this.search.firstTransferAt ??= time;
    this.transcript.hold();
  }

  private reconsiderSensor(): void {
    const { search, session } = this;
    if (!search) return;
    const isOver = session.ending !== undefined;
    if (session.board.now - (search.firstTransferAt ?? Number.NaN) > LONGEST_HOLD) this.transcript.release();
    if (session.board.now < search.lookAt && !isOver) return;
    search.lookAt = session.board.now + LOOK_EVERY;
    const { name, reason, settled } = session.ra8.guessSensor(search.tried, isOver);
    if (search.firstTransferAt !== undefined || session.grabber.frames > 0) this.sensorReason = reason;
    if (name !== session.board.sensor.name) this.restartWith(name, search.tried);
    else if (settled || isOver) this.settle();
  }

  private restartWith(sensor: string, tried: readonly string[]): void {
    this.search = { tried: [...tried, this.session.board.sensor.name], lookAt: 0 };
    this.session.close();
    this.transcript.restart(`the run starts again, with the sensor ${sensor}`);
    this.keyboard.rewind();
    this.session = this.boot(new Board({ ...this.setUp.board, sensor }));
  }

  private settle(): void {
    this.search = undefined;
    this.transcript.release();
  }
}

const namesCamera = ({ board }: SetUp): boolean => board.sensor !== undefined || board.signal !== undefined;
