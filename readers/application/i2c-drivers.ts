/** The I²C masters of FSP and of RT-Thread. */
import type { CCall } from '../c/host.js';
import { byteAt, bytesAt } from '../c/memory.js';
import type { Lvalue } from '../c/places.js';
import { advanced } from '../c/pointers.js';
import type { Run } from '../c/run.js';
import { integer, numberOf, symbolOf, unknownFrom, type Value } from '../c/values.js';
import type { DeviceAddress } from '../fsp/instance.js';
import { I2C_EVENT, RT_I2C_RD } from '../fsp/names.js';
import type { SensorBus } from './bus.js';
import type { Interrupts } from './interrupts.js';

export const I2C_FUNCTIONS =
  /^R_(?:IIC(?:_B)?_MASTER|SCI(?:_B)?_I2C|SAU_I2C)_(\w+)$|^rt_i2c_(master_send|master_recv|transfer)$/;

const SUCCESS = integer(0);
/** More is a picture, or firmware for another device. */
const MOST_BYTES = 8192;
const NOTHING = unknownFrom();

export class I2cDrivers {
  /** `configured` are the addresses in configuration.xml, which comes before the C that is generated from it. */
  constructor(
    private readonly run: Run,
    private readonly bus: SensorBus,
    private readonly interrupts: Interrupts,
    private readonly configured: readonly DeviceAddress[],
  ) {}

  call(call: CCall): Value | undefined {
    const [, fsp, rtThread] = I2C_FUNCTIONS.exec(call.name) ?? [];
    if (rtThread) return this.rtThread(rtThread, call);
    const isInTable = /^g_i2c_master_on_\w+->/.test(symbolOf(call.callee) ?? '');
    const name = fsp ?? (isInTable ? call.name : undefined);
    return name === undefined ? undefined : this.fsp(name.toLowerCase(), call);
  }

  /** The driver's state is kept in the control block, where applications look at it. */
  private fsp(name: string, call: CCall): Value | undefined {
    const [control = NOTHING, second = NOTHING, third = NOTHING] = call.args;
    const member = (key: string, of = control): Lvalue => this.run.lvalues.target(of).part(key);
    const set = (key: string, value: Value): void => member(key).write(value, { code: call.syntax });
    if (name === 'open') {
      for (const key of ['slave', 'p_callback', 'p_context']) set(key, member(key, second).read());
      const stated = this.configured.find((one) => `${one.name}_cfg` === symbolOf(second));
      if (stated)
        set('slave', {
          ...integer(stated.value),
          at: stated.span && { ...stated.span, text: '', editable: true },
        });
      set('open', integer(1));
    } else if (name === 'slaveaddressset') set('slave', second);
    else if (name === 'callbackset') {
      set('p_callback', second);
      set('p_context', third);
    } else if (name === 'write' || name === 'read') {
      const isDone = this.transfer(call, member('slave').read(), second, third, name === 'read');
      const event = name === 'read' ? I2C_EVENT.RX_COMPLETE : I2C_EVENT.TX_COMPLETE;
      this.interrupts.raise(
        member('p_callback').read(),
        isDone ? event : I2C_EVENT.ABORTED,
        member('p_context').read(),
      );
    } else if (name === 'statusget') return undefined;
    return SUCCESS;
  }

  /** Each gives how much it has transferred. */
  private rtThread(name: string, call: CCall): Value {
    const [, second = NOTHING, third = NOTHING, buffer = NOTHING, length = NOTHING] = call.args;
    if (name !== 'transfer')
      return this.transfer(call, second, buffer, length, name === 'master_recv') ? length : integer(0);
    const done = Array.from({ length: Math.min(numberOf(third) ?? 1, MOST_BYTES) }, (_, index) => {
      const member = (key: string): Value =>
        this.run.lvalues.target(advanced(second, index)).part(key).read();
      const reads = ((numberOf(member('flags')) ?? 0) & RT_I2C_RD) !== 0;
      return this.transfer(call, member('addr'), member('buf'), member('len'), reads);
    });
    return integer(done.filter(Boolean).length);
  }

  /** Gives whether a device answered. */
  private transfer(call: CCall, address: Value, buffer: Value, length: Value, reads: boolean): boolean {
    const { run, bus } = this;
    const count = numberOf(length);
    if (count === undefined || count > MOST_BYTES) {
      if (!reads) bus.write(call, address, unknownFrom(length), unknownFrom(length));
    } else if (!reads) bus.send(call, address, bytesAt(run, buffer, count));
    else if (bus.acknowledges(address))
      for (const [index, byte] of bus.receive(address, count).entries())
        byteAt(run, buffer, index).write(byte, { code: call.syntax });
    return bus.acknowledges(address);
  }
}
