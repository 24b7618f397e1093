/** Makes the modelled blocks, and puts each at its address with its module-stop bit. */
import type { CodeSite } from '../../base/place.js';
import type { Board } from '../board.js';
import { Dave } from './display/dave.js';
import { Glcdc } from './display/glcdc.js';
import { MipiDsi, MipiPhy } from './display/mipi.js';
import type { I2cLink } from './i2c/link.js';
import type { Device } from './peripheral.js';
import { AGT_COUNT, Agt } from './peripherals/agt.js';
import { CameraPort } from './peripherals/camera-port.js';
import { DMAC_STRIDE, Dmac } from './peripherals/dmac.js';
import { Dtc } from './peripherals/dtc.js';
import { type Gpt, GptUnit } from './peripherals/gpt.js';
import { IIC_COUNT, Iic } from './peripherals/iic.js';
import type { StopBit } from './peripherals/module-stop.js';
import { Ports } from './peripherals/ports.js';
import { SCI_COUNT, Sci, type SerialLine } from './peripherals/sci.js';
import { Sdhi } from './peripherals/sdhi.js';
import { SPI_COUNT, Spi } from './peripherals/spi.js';
import type { MasterPort, PeripheralWiring } from './peripherals/wiring.js';
import type { SystemBus } from './system-bus.js';

/** What lies beyond the peripherals. */
export interface BlockSurroundings {
  readonly board: Board;
  readonly master: MasterPort;
  readonly terminal: SerialLine;
  i2cLink(): I2cLink;
  where(): CodeSite;
}

/** The blocks that the rest of the chip looks at. */
export interface Blocks {
  readonly ports: Ports;
  readonly camera: CameraPort;
  readonly iicLinks: readonly I2cLink[];
  readonly gpts: readonly Gpt[];
  readonly agts: readonly Agt[];
  readonly glcdc: Glcdc;
  readonly dave: Dave;
}

const stop = (word: StopBit['word'], position: number): StopBit => ({ word, position });
const each = <T>(count: number, make: (channel: number) => T): T[] =>
  Array.from({ length: count }, (_, channel) => make(channel));

export function attachBlocks(bus: SystemBus, wiring: PeripheralWiring, around: BlockSurroundings): Blocks {
  const { icu, system, chip } = wiring;
  const { board, master, terminal, i2cLink, where } = around;
  const one = <T extends Device>(device: T, address: number, length: number, stopBit?: StopBit): T => {
    bus.attach(device, address, length, stopBit);
    return device;
  };
  const row = (
    devices: readonly Device[],
    address: number,
    stride: number,
    stopBit: (channel: number) => StopBit,
  ): void => {
    for (const [channel, device] of devices.entries())
      one(device, address + stride * channel, stride, stopBit(channel));
  };

  one(system, 0x4001e000, 0x1000);
  one(icu, 0x4000c000, 0x1000);
  const ports = one(new Ports(), 0x40400000, 0x1000);

  const dmac = one(new Dmac(wiring, master), 0x4000a800, 0x100, stop('A', 22));
  row(dmac.channels, 0x4000a000, DMAC_STRIDE, () => stop('A', 22));
  const dtc = one(new Dtc(wiring.clock, master), 0x4000ac00, 0x100, stop('A', 22));
  icu.dmac = dmac;
  icu.dtc = dtc;

  const { channels: gpts } = one(new GptUnit(wiring), 0x40323f00, 0x100);
  row(gpts, 0x40322000, 0x100, (channel) => stop('E', chip.gptStopBit(channel)));
  const agts: Agt[] = [];
  for (let channel = 0; channel < AGT_COUNT; channel++) agts.push(new Agt(channel, wiring, agts.at(-1)));
  row(agts, 0x40221000, 0x100, (channel) => stop('D', 5 - channel));

  const iicLinks = each(IIC_COUNT, i2cLink);
  row(
    iicLinks.map((link, channel) => new Iic(channel, wiring, link)),
    0x4025e000,
    0x100,
    (channel) => stop('B', 9 - channel),
  );
  row(
    each(SCI_COUNT, (channel) => new Sci(channel, wiring, terminal, i2cLink())),
    0x40358000,
    0x100,
    (channel) => stop('B', 31 - channel),
  );
  row(
    each(SPI_COUNT, (channel) => new Spi(channel, wiring)),
    0x4035c000,
    0x100,
    (channel) => stop('B', 19 - channel),
  );
  row(
    each(2, (channel) => new Sdhi(channel, wiring)),
    0x40252000,
    0x400,
    (channel) => stop('C', 12 - channel),
  );

  const camera = one(new CameraPort(board, wiring, where), 0x40348000, 0x4000, stop('C', 16));
  const glcdc = one(new Glcdc(wiring, master), 0x40342000, 0x2000, stop('C', 4));
  const dave = one(new Dave(wiring, master), chip.drwBase, 0x100, stop('C', 6));
  one(new MipiDsi(wiring), 0x40346000, 0xc00, stop('C', 10));
  one(new MipiPhy(), 0x40346c00, 0x100);
  return { ports, camera, iicLinks, gpts, agts, glcdc, dave };
}
