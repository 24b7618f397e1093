/** The board around the code: the one host that sees the CEU, its drivers, I²C and the pins, in their true order. */
import { FIELD } from '../../emulator/ceu/registers/fields.js';
import type { CCall, Host } from '../c/host.js';
import type { CMachine } from '../c/machine.js';
import type { Outside } from '../c/outside.js';
import type { Lvalue } from '../c/places.js';
import { type Definition, deviceState } from '../c/scope.js';
import type { CodeSpan } from '../c/source.js';
import type { Syntax } from '../c/syntax.js';
import { integer, numberOf, symbolOf, unknownFrom, type Value } from '../c/values.js';
import type { DeviceAddress, Stated } from '../fsp/instance.js';
import type { ProjectCode } from '../fsp/structures.js';
import { type UnitOptions, UnitRegisters } from '../registers/code/unit.js';
import type { ArrayTables } from '../sensor-tables/c-arrays.js';
import { type BusOptions, FROM_THE_BUS, SensorBus } from './bus.js';
import { type ArrayPart, bufferAt, formatOf, type Opening, openingOf, type VideoFormat } from './driver.js';
import { Frames } from './frame.js';
import { callHelper, type Helpers, type Sighting, sightingOf } from './helpers.js';
import { I2cDrivers } from './i2c-drivers.js';
import { Interrupts } from './interrupts.js';
import { Pins } from './pins.js';
import { callRzaDriver } from './rza-driver.js';

export interface StartCall {
  readonly opening: Opening | undefined;
  readonly buffer: Stated<ArrayPart | number> | undefined;
  readonly at: CodeSpan;
  /** The sensor's writes until then, as a head of the log. */
  readonly head: number;
  /** No capture with this set-up came before it on its way. */
  readonly isFirst: boolean;
}

export interface Thread {
  readonly definition: Definition;
  readonly args: readonly Value[];
}

export interface HostOptions extends BusOptions, UnitOptions {
  readonly code: ProjectCode;
  readonly tables: ArrayTables;
  readonly helpers: Helpers;
  /** The names that lead to anything of interest, and to a capture. */
  readonly relevant: ReadonlySet<string>;
  readonly seeking?: ReadonlySet<string> | undefined;
  readonly choices: ReadonlyMap<string, boolean>;
  /** Nothing has been seen to reach a sensor, so any function may be the one that does. */
  readonly surveys?: boolean | undefined;
  readonly addresses?: readonly DeviceAddress[] | undefined;
  readonly startsWithCache?: boolean | undefined;
  /** What the driver writes to the registers when it is opened so. */
  opened?(opening: Opening): ((offset: number) => number) | undefined;
}

/** For each function that makes a thread, the place of the thread's own argument after its function. */
const THREAD_ARGUMENT: ReadonlyMap<string, number> = new Map([
  ['xTaskCreate', 3],
  ['xTaskCreateStatic', 3],
  ...'tx_thread_create rt_thread_create rt_thread_init k_thread_create osThreadNew pthread_create'
    .split(' ')
    .map((name) => [name, 1] as const),
]);
/** FSP's other drivers are taken to do as they are told. */
const SUCCEEDS = /^RM?_[A-Z\d_]+_(?:Open|Start|Enable|Stop|Disable|Close|CallbackSet)$/;
const MOST_SIGHTINGS = 400;
const ENOUGH_SIGHTINGS = 40;
/** After this many captures with one set-up, the code only goes round. */
const MOST_CAPTURES = 2;
const SUCCESS = integer(0);

export class BoardHost implements Host {
  readonly bus: SensorBus;
  readonly unit: UnitRegisters;
  readonly frames: Frames;
  readonly openings: Opening[] = [];
  readonly captures: StartCall[] = [];
  readonly formats: Stated<VideoFormat>[] = [];
  readonly threads: Thread[] = [];
  readonly sightings: Sighting[] = [];
  /** A condition that has left something unknown which is needed. The code is to be run again, for each of its ways. */
  fork: string | undefined;
  /** A call that may well matter and was not followed: through a pointer that is not known, or into a file that is refused. */
  lostCall: CodeSpan | undefined;
  callback: Value | undefined;
  private readonly interrupts: Interrupts;
  private readonly i2c: I2cDrivers;
  private readonly pins: Pins;
  private readonly seen = new Map<string, number>();
  private readonly open = deviceState('the opening', 0, (a, b, { fork }) => this.joinOpenings(a, b, fork));
  private readonly captured = new Map<string | undefined, ReturnType<typeof deviceState>>();
  private openFork: string | undefined;

  constructor(
    private readonly run: CMachine,
    private readonly options: HostOptions,
  ) {
    this.bus = new SensorBus(run, options.tables, options);
    this.interrupts = new Interrupts(run);
    this.i2c = new I2cDrivers(run, this.bus, this.interrupts, options.addresses ?? []);
    this.pins = new Pins(run, this.bus);
    this.frames = new Frames(run, options.startsWithCache ?? false);
    this.unit = new UnitRegisters(run, options, (buffer, at) =>
      this.capture(buffer, at, { ...at, text: '' }),
    );
  }

  call(call: CCall, proceed: () => Value): Value | undefined {
    const { name, definition, callee } = call;
    if (!definition) this.interrupts.serve();
    const helper = this.options.helpers.get(name);
    const result =
      (helper && callHelper(this.run, this.bus, call, helper)) ??
      this.callDriver(call) ??
      this.i2c.call(call) ??
      this.pins.call(call) ??
      this.createThread(call) ??
      this.unit.call(call, proceed);
    if (result) return result;
    this.sight(call);
    if (this.writesTable(call)) return FROM_THE_BUS;
    if (definition) return undefined;
    this.frames.observe(call);
    if (callee.kind === 'unknown' && callee.functions?.[0] && this.captures.length === 0) {
      const matters = callee.functions.some((one) => this.matters(one));
      // Until a write has been seen, it is not known which functions make them.
      if (matters || this.bus.log.all.length === 0) this.fork ??= callee.fork;
      if (matters) this.lostCall ??= call.syntax.at;
    }
    const { outline, refused } = this.options.code.program;
    const isRefused = refused.size > 0 && outline.filesDefining(name).some((file) => refused.has(file));
    if (isRefused && this.options.relevant.has(name) && this.captures.length === 0)
      this.lostCall ??= call.syntax.at;
    return SUCCEEDS.test(name) ? proceed() && SUCCESS : undefined;
  }

  place(outside: Outside): Lvalue | undefined {
    return this.frames.place(outside) ?? this.unit.place(outside);
  }

  unreadable(statement: Syntax): void {
    this.unit.unreadable(statement);
  }

  wait(): void {
    this.interrupts.serve();
  }

  matters(name: string): boolean {
    return this.options.surveys === true || this.options.relevant.has(name);
  }

  seeks(code: Syntax): boolean {
    const { seeking } = this.options;
    return (
      seeking !== undefined && this.captures.length === 0 && code.tokens.some(({ text }) => seeking.has(text))
    );
  }

  choose(fork: string): boolean | undefined {
    return this.options.choices.get(fork);
  }

  private callDriver(call: CCall): Value | undefined {
    const { name, args, syntax } = call;
    const onRza = callRzaDriver(this.run, this.unit, call);
    if (onRza) return onRza;
    if (name === 'R_CEU_Open' || (name === 'open' && !call.definition)) return this.openDriver(call);
    if (/^video_set_(?:compose_)?format$/.test(name)) this.formats.push(formatOf(this.run, call));
    else if (name === 'R_CEU_CaptureStart' || (name === 'captureStart' && !call.definition)) {
      this.unit.start();
      this.capture(args[1], syntax.at, syntax.get('arguments').parts[1]?.at ?? syntax.at);
    } else if (
      name === 'R_CEU_CallbackSet' ||
      /^g_ceu_on_capture->callbackSet$/.test(symbolOf(call.callee) ?? '')
    )
      this.callback = args[1];
    else return undefined;
    return SUCCESS;
  }

  private openDriver(call: CCall): Value | undefined {
    const [, cfg] = call.args;
    const opening = openingOf(this.run, this.options.code, call);
    if (!opening) return undefined;
    if (cfg?.kind === 'unknown') this.fork ??= cfg.fork;
    this.run.store.set(this.open, integer(this.openings.push(opening)));
    this.unit.reset(this.options.opened?.(opening));
    this.run.progress();
    return SUCCESS;
  }

  /** A way that has not opened the driver captures nothing. Where two have, a capture must know which way it was. */
  private joinOpenings(a: number, b: number, fork: string | undefined): number {
    const [one, other] = [this.openings[a - 1], this.openings[b - 1]];
    if (one && other && one.name !== other.name) this.openFork ??= fork;
    return Math.max(a, b);
  }

  private capture(pointer: Value | undefined, at: CodeSpan, written: CodeSpan): void {
    const { run, interrupts } = this;
    const opening = this.openings[(numberOf(run.store.get(this.open)) ?? 0) - 1];
    const counter =
      this.captured.get(opening?.name) ?? deviceState('the captures', 0, (a, b) => Math.max(a, b));
    const count = numberOf(run.store.get(counter)) ?? 0;
    this.captured.set(opening?.name, counter);
    run.store.set(counter, integer(count + 1));
    const buffer = bufferAt(pointer, written);
    this.captures.push({ opening, buffer, at, head: this.bus.log.head, isFirst: count === 0 });
    if (count === 0) this.fork ??= this.openFork ?? (pointer?.kind === 'unknown' ? pointer.fork : undefined);
    if (count === 0) run.progress();
    if (count === 0) run.budget.hurry();
    if (interrupts.isServing) return;
    if (count >= MOST_CAPTURES + this.buffersOf(opening)) run.halt();
    if (typeof buffer?.value === 'object') this.frames.captured(buffer.value.array, buffer.value.offset);
    const callback = this.callback ?? opening?.callback;
    if (callback) interrupts.raise(callback, FIELD.CPE.mask, unknownFrom());
  }

  /** As long as the buffers differ, the code is not yet going round. */
  private buffersOf(opening: Opening | undefined): number {
    const buffers = this.captures
      .filter((one) => one.opening?.name === opening?.name)
      .map(({ buffer }) => buffer?.value);
    return Math.min(8, new Set(buffers.map((part) => (typeof part === 'object' ? part.array : part))).size);
  }

  private createThread({ name, args }: CCall): Value | undefined {
    const distance = THREAD_ARGUMENT.get(name);
    const index = args.findIndex(({ kind }) => kind === 'function');
    const body = args[index];
    if (distance === undefined || body?.kind !== 'function') return undefined;
    const definition = this.run.environment.definition(body.name, body.unit);
    if (definition && !this.threads.some((thread) => thread.definition === definition))
      this.threads.push({ definition, args: args.slice(index + distance, index + distance + 1) });
    // ThreadX and POSIX give 0 for success, and the others a handle or 1.
    return integer(!/^(?:tx_|pthread_|rt_thread_init)/.test(name));
  }

  /** The calls among which a helper is looked for, if nothing is seen on a bus that we know. */
  private sight(call: CCall): void {
    const count = this.seen.get(call.name) ?? 0;
    if (this.options.helpers.size > 0 || call.args.length === 0 || count >= MOST_SIGHTINGS) return;
    this.seen.set(call.name, count + 1);
    if (this.options.surveys && call.args.length > 1 && count < ENOUGH_SIGHTINGS) this.run.budget.progress();
    this.sightings.push(sightingOf(this.run, call));
  }

  /** A sensor's table that is handed to a function which cannot be followed is taken to be written. */
  private writesTable({ args, definition }: CCall): boolean {
    const table = args.flatMap((value) => {
      const isWhole = value.kind === 'pointer' && value.path.length <= 1 && !value.path[0];
      return (isWhole && this.options.tables.handedOver(value.variable, definition !== undefined)) || [];
    })[0];
    if (table) this.bus.writeTable(table);
    return table !== undefined;
  }
}
