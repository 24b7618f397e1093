import { causeFirst, createFinding, type Finding } from '../../base/finding.js';
import { formatHertz } from '../../base/notation.js';
import type { CodeSite } from '../../base/place.js';
import type { Picture } from '../../pipeline/picture.js';
import type { Board } from '../board.js';
import { Core, type Stop } from '../cpu/core.js';
import { ArrivingFrame } from './arriving-frame.js';
import { attachBlocks, type Blocks } from './blocks.js';
import { CacheCheck } from './checks/cache.js';
import { CameraPins } from './checks/camera-pins.js';
import { addressFindings, type CameraUse } from './checks/i2c-addresses.js';
import { ShownFormat } from './checks/shown-format.js';
import { StoppedModules } from './checks/stopped-modules.js';
import { VariableCheck, type VariablesIn } from './checks/variables.js';
import { asRa8 } from './chips.js';
import { guessSensor, type SensorGuess } from './guess-sensor.js';
import { I2cDevices } from './i2c/devices.js';
import { I2cLink } from './i2c/link.js';
import { ToggledPins } from './i2c/toggled-pins.js';
import { masterPort } from './master-port.js';
import { type LoadSegment, littleEndian, Memories } from './memories.js';
import { Icu, INTERRUPT_COUNT } from './peripherals/icu.js';
import { SystemControl } from './peripherals/system.js';
import { parsePin, pinName } from './pin-names.js';
import { Rtt } from './rtt.js';
import { SensorClock } from './sensor-clock.js';
import { SystemBus } from './system-bus.js';
import { Terminal } from './terminal.js';

export interface Ra8Options {
  /** What the UARTs and RTT print. */
  readonly onConsole?: ((bytes: Uint8Array) => void) | undefined;
  /** The addresses of the board's I²C devices beside the sensor. */
  readonly i2cDevices?: readonly number[] | undefined;
  /** In hertz. By default it is worked out from the PLL's settings. */
  readonly crystal?: number | undefined;
  /** The user has stated the sensor's XCLK, so the chip's timers do not set it. */
  readonly hasXclk?: boolean | undefined;
  readonly compile?: boolean | undefined;
  /** The instruction that the core is at, with all that the image says of it. */
  readonly where?: (() => CodeSite) | undefined;
  readonly variablesIn?: VariablesIn | undefined;
}

/** The number of the core's first exception that is an interrupt line. */
const FIRST_INTERRUPT = 16;

const MIPI_CAMERA =
  "The firmware takes its camera through MIPI CSI and the VIN, and not the CEU. We do not model those, so the gap is ours, and the camera's set-up is not checked.";

/** An RA8 microcontroller around a board's CEU, with an image in its flash. */
export class Ra8 {
  readonly core: Core;
  private readonly memories: Memories;
  private readonly bus: SystemBus;
  private readonly system: SystemControl;
  private readonly blocks: Blocks;
  private readonly terminal: Terminal;
  private readonly rtt: Rtt;
  private readonly i2c: I2cDevices;
  private readonly toggledPins: ToggledPins;
  private readonly sensorClock: SensorClock;
  private readonly shownFormat: ShownFormat;
  private readonly checks: readonly { readonly findings: readonly Finding[] }[];

  constructor(
    private readonly board: Board,
    segments: readonly LoadSegment[],
    options: Ra8Options = {},
  ) {
    const { clock } = board;
    const {
      onConsole: print = () => {},
      variablesIn = () => [],
      where = () => ({ pc: core.readRegister('pc') }),
    } = options;
    const chip = asRa8(board.chip);
    const memories = new Memories(chip, board.memory);
    memories.load(segments);
    const bus = new SystemBus(memories);
    const core: Core = new Core(bus, clock, {
      vectorTable: chip.bus.flash.address,
      interruptCount: INTERRUPT_COUNT,
      compile: options.compile,
    });
    board.memory.onMove = () => core.remap();
    board.validator.assume({ onRealMemory: true });

    const icu = new Icu({ clock, setInterrupt: (line, level) => core.setInterrupt(line, level) });
    const system: SystemControl = new SystemControl({
      chip,
      ofs1: memories.readNumber(chip.ofs1, 4) ?? 0,
      crystal: options.crystal,
      clocksChanged: () => core.setFrequency(system.cpuClock),
    });
    const i2c = new I2cDevices(board, options.i2cDevices ?? []);
    const i2cLink = (): I2cLink => new I2cLink(i2c, where);
    const terminal = new Terminal(clock, print);
    const master = masterPort(bus, memories, board.ceu, core);
    const blocks = attachBlocks(
      bus,
      { chip, clock, icu, system },
      { board, master, terminal, i2cLink, where },
    );
    [this.core, this.memories, this.bus, this.system, this.blocks, this.terminal, this.i2c] = [
      core,
      memories,
      bus,
      system,
      blocks,
      terminal,
      i2c,
    ];
    this.toggledPins = new ToggledPins(blocks.ports, i2cLink, (address) => i2c.answers(address));
    this.rtt = new Rtt({
      clock,
      core,
      memories,
      print,
      ram: [...chip.ram.filter(({ onChip }) => onChip), chip.bus.dtcm],
    });
    this.sensorClock = new SensorClock(board, system, blocks, options.hasXclk ?? false);
    this.shownFormat = new ShownFormat(board, memories, blocks.glcdc, blocks.dave);
    board.observe(new ArrivingFrame(board, core, memories));

    const stopped = new StoppedModules(where);
    const pins = new CameraPins(board, chip, blocks.ports, this.sensorClock);
    this.checks = [
      stopped,
      pins,
      new VariableCheck(
        board,
        variablesIn,
        (register) => blocks.camera.siteOf(register),
        (address) => core.isCached(address),
      ),
      new CacheCheck(board, core, where, variablesIn),
    ];
    bus.stopListener = stopped;
    for (const link of blocks.iicLinks) link.onSensor = (site) => pins.sensorAddressedByIic(site);
    i2c.onSensorWrite = () => this.sensorClock.update();
    blocks.camera.onStart = (site) => {
      this.sensorClock.update();
      pins.captureRequested(site);
    };
    core.onException = (exception) => {
      if (icu.eventOf(exception - FIRST_INTERRUPT) !== chip.events.ceu) return;
      for (const observer of board.ceu.observers) observer.interrupt?.(clock.now);
    };
    core.setFrequency(system.cpuClock);
    core.reset();
  }

  /** No key is on its way, and a console could take one. The firmware may or may not be waiting for it. */
  get awaitsKey(): boolean {
    return this.terminal.awaitsKey || this.rtt.awaitsKey;
  }

  /** The board's findings and the chip's, cause first. */
  get findings(): Finding[] {
    const { board } = this;
    // Its sensor is then rightly set up to send nothing to the CEU.
    const isOnMipi = this.bus.unmodelled.has('VIN') && this.cameraUse !== 'started';
    const own = [
      ...this.checks.flatMap(({ findings }) => findings),
      ...addressFindings(this.i2c, board.sensor.device, this.cameraUse),
      ...this.gaps,
      ...(isOnMipi ? [createFinding('emulator-gap', MIPI_CAMERA)] : []),
    ];
    const heeded = own.filter(({ rule }) => !board.validator.ignores(rule));
    const atCamera = isOnMipi ? [] : board.findings.map((finding) => this.shownFormat.qualified(finding));
    return [...heeded, ...atCamera].sort(causeFirst);
  }

  /** What the image does not say and the run rests on, as sentences. */
  get assumed(): string[] {
    const { assumedCrystal, cpuClock } = this.system;
    const crystal =
      assumedCrystal === undefined
        ? []
        : [
            `The crystal is taken to be ${formatHertz(assumedCrystal)}, which runs the core at ${formatHertz(cpuClock)}.`,
          ];
    const buses = this.toggledPins.found.map(
      ({ sclPin, sdaPin }) =>
        `${pinName(sclPin)} and ${pinName(sdaPin)} are taken to be SCL and SDA of an I²C bus, from how they are toggled.`,
    );
    return [...crystal, ...buses, ...this.sensorClock.assumed, ...this.shownFormat.assumed];
  }

  /** Runs until a virtual time, or until the core stops. A reset that it asks for is done before this returns. */
  run(deadline: number): Stop {
    return this.after(this.core.run(deadline));
  }

  step(): Stop {
    return this.after(this.core.step());
  }

  /** A software reset. Memory keeps its contents. */
  reset(): void {
    this.bus.reset();
    this.core.reset();
  }

  /** Call when the run is over: it collects what RTT still holds, and takes a last look at the display. */
  finish(): void {
    this.rtt.serve();
    this.shownFormat.lookAtLayers();
  }

  /** Keys go both to RTT and to the UART, since it is not known which the firmware reads. */
  type(bytes: Uint8Array): void {
    this.terminal.type(bytes);
    this.rtt.type(bytes);
  }

  setPin(name: string, level: 0 | 1): void {
    this.blocks.ports.holdLow(parsePin(name), level === 0);
  }

  /** What the LCD shows; nothing while the GLCDC is off. */
  display(): Picture | undefined {
    return this.blocks.glcdc.picture();
  }

  /** The register at an address; nothing for memory. */
  describe(address: number): { name: string; modelled: boolean } | undefined {
    return this.bus.describe(address);
  }

  /** Memory or registers, without side effects. */
  peek(address: number, length: number): Uint8Array | undefined {
    this.board.ceu.flush();
    const memory = this.core.peek(address, length);
    if (memory) return memory;
    const bytes = Array.from({ length }, (_, index) => this.bus.peek(address + index, 1));
    return bytes.every((byte) => byte !== undefined) ? Uint8Array.from(bytes) : undefined;
  }

  /** A debugger's write: to any memory, or to registers in the widest units that fit. */
  poke(address: number, bytes: Uint8Array): boolean {
    this.board.ceu.flush();
    if (this.core.poke(address, bytes)) return true;
    const size = ([4, 2] as const).find((unit) => address % unit === 0 && bytes.length % unit === 0) ?? 1;
    for (let at = 0; at < bytes.length; at += size)
      if (!this.bus.write(address + at, size, littleEndian(bytes.subarray(at, at + size)))) return false;
    return true;
  }

  /** `tried` are the sensors of earlier runs of this image. */
  guessSensor(tried: readonly string[], isOver: boolean): SensorGuess {
    const { sensor, now } = this.board;
    if (!sensor.device) return { name: sensor.name, reason: 'The camera has no registers.', settled: true };
    return guessSensor({
      fitted: sensor.device.chip,
      devices: this.i2c,
      tried,
      now,
      isOver: isOver || this.board.ceu.registers.field('CPTON') === 1,
    });
  }

  close(): void {
    this.board.memory.onMove = undefined;
    this.core.close();
    this.memories.close();
  }

  private get cameraUse(): CameraUse {
    const { camera, ports } = this.blocks;
    if (camera.siteOf('CDAYR')) return 'started';
    return ports.pinsWith('CEU').length > 0 || this.sensorClock.outputs.length > 0 ? 'prepared' : 'none';
  }

  private get gaps(): Finding[] {
    const blocks = [...this.bus.unmodelled];
    const shapes = [...this.blocks.dave.skipped];
    const sentences = [
      ...(blocks.length > 0
        ? [
            `The firmware uses ${blocks.join(', ')}, which we do not model. Such registers keep what is written, and do nothing else.`,
          ]
        : []),
      ...(shapes.length > 0
        ? [`The display lacks the D/AVE's ${shapes.join(' and ')}, which we do not draw.`]
        : []),
    ];
    return sentences.length > 0 ? [createFinding('block-not-modelled', sentences.join(' '))] : [];
  }

  private after(stop: Stop): Stop {
    if (stop.kind === 'reset') this.reset();
    return stop;
  }
}
