import { describe, expect, test } from 'vitest';
import { cameraOf, fastRig, IIC, iicMaster, MS, peripheralPin, SRAM, STORE, US } from './rig.js';

/** By the direction of two pins of port 5, as open drains are often made. `between` runs after each change. */
function toggledMaster({ read, write }, between = () => {}) {
  const [PDR, PIDR, SCL, SDA] = [0x404000a0, 0x404000a4, 1 << 12, 1 << 11];
  const set = (pin, high) => {
    write(PDR, high ? read(PDR, 2) & ~pin : read(PDR, 2) | pin, 2);
    between();
  };
  const clock = (level) => {
    set(SDA, level);
    set(SCL, 1);
    const seen = read(PIDR, 2) & SDA ? 1 : 0;
    set(SCL, 0);
    return seen;
  };
  const exchange = (byte) =>
    [7, 6, 5, 4, 3, 2, 1, 0].reduce((seen, at) => 2 * seen + clock((byte >> at) & 1), 0);
  const put = (byte) => exchange(byte) === byte && clock(1) === 0;
  const transfer = (body) => {
    set(SDA, 0);
    set(SCL, 0);
    const result = body();
    set(SDA, 0);
    set(SCL, 1);
    set(SDA, 1);
    return result;
  };
  return {
    /** As SCCB allows, SDA stays low for the ninth clock. */
    sendUnheard: (address) => transfer(() => [exchange(address << 1), clock(0)]),
    send: (address, bytes) => transfer(() => [address << 1, ...bytes].every(put)),
    receive: (address, count) =>
      transfer(() => {
        put((address << 1) | 1);
        return Array.from({ length: count }, (_, index) => {
          const byte = exchange(0xff);
          clock(Number(index === count - 1));
          return byte;
        });
      }),
  };
}

/** SCI2, by its interrupts' flags. */
function sciMaster(rig) {
  const SCI = 0x40358200;
  const { read, write, wait, takeInterrupt } = rig;
  rig.startModule('B', 29);
  rig.link(1, 0x133);
  rig.link(2, 0x134);
  rig.writeAll(SCI, [
    [0x20, 0x2100],
    [0x14, 0x40080],
    [0x10, 9 << 8],
    [0x08, 0x300011],
  ]);
  const condition = (request) => {
    write(SCI + 0x20, 0x2100 | request);
    wait(10 * US);
    write(SCI + 0x6c, 8);
    expect([takeInterrupt(2), takeInterrupt(2)]).toEqual([true, false]);
  };
  const put = (byte) => {
    write(SCI + 4, byte);
    expect(takeInterrupt(1)).toBe(false);
    wait(30 * US);
    expect(takeInterrupt(1)).toBe(true);
    return (read(SCI + 0x4c) & 1) === 0;
  };
  const transfer = (body) => {
    condition(1 << 16);
    const result = body();
    condition(1 << 18);
    return result;
  };
  return {
    send: (address, bytes) => transfer(() => [address << 1, ...bytes].every(put)),
    receive: (address, count) =>
      transfer(() => {
        put((address << 1) | 1);
        return Array.from({ length: count }, () => {
          put(0xff);
          return read(SCI, 1);
        });
      }),
  };
}

describe.each([
  ['the IIC', iicMaster],
  ['an SCI', sciMaster],
  ['toggled pins', toggledMaster],
])('%s', (_, masterOf) => {
  test("reads the sensor's ID, and writes its registers", () => {
    const rig = fastRig();
    const master = masterOf(rig);
    expect(master.send(0x3c, [0x30, 0x0a])).toBe(true);
    expect(master.receive(0x3c, 2)).toEqual([0x56, 0x40]);
    master.send(0x3c, [0x38, 0x08, 0x01, 0x40]);
    expect([0x3808, 0x3809].map((at) => rig.board.sensor.device.read(at))).toEqual([0x01, 0x40]);
  });

  test('gets a NACK elsewhere, but for a declared device', () => {
    const master = masterOf(fastRig({ i2cDevices: [0x50] }));
    expect([master.send(0x38, [1]), master.send(0x50, [7, 0xab]), master.send(0x50, [7])]).toEqual([
      false,
      true,
      true,
    ]);
    expect(master.receive(0x50, 1)).toEqual([0xab]);
  });

  test('is told of an 8-bit address, at a store', () => {
    const rig = fastRig();
    masterOf(rig).send(0x78, [0x30, 0x0a]);
    expect(rig.ra8.findings).toMatchObject([
      {
        rule: 'sensor-address',
        severity: 'error',
        message: expect.stringMatching(/0x78.*Give the driver 0x3c/),
      },
    ]);
    expect(Object.values(STORE)).toContain(rig.ra8.findings[0].pc);
  });
});

test("the IIC's events come in the order that a driver needs", () => {
  const rig = fastRig();
  const { write, wait, takeInterrupt } = rig;
  iicMaster(rig);
  const NAMES = ['RXI', 'TXI', 'TEI', 'ERI'];
  for (const line of NAMES.keys()) rig.link(line, 0x061 + line);
  const after = (offset, value) => {
    write(IIC + offset, value, 1);
    wait(40 * US);
    return NAMES.filter((_, line) => takeInterrupt(line)).join();
  };
  const steps = [after(7, 0xb8), after(1, 2), after(0x12, 0x78), after(7, 0x78), after(1, 8)];
  // TEI is a level, so it is still up from the step before.
  expect(steps).toEqual(['', 'TXI', 'TXI', 'TEI', 'TEI,ERI']);
});

test("a wait for the OV5640's autofocus ends, once its processor is out of reset", () => {
  const master = iicMaster(fastRig());
  const after = (low, value, polled) => {
    master.send(0x3c, [0x30, low, value]);
    master.send(0x3c, [0x30, polled]);
    return master.receive(0x3c, 1)[0];
  };
  master.send(0x3c, [0x30, 0x00, 0x20]);
  expect([after(0x29, 0x7f, 0x29), after(0x00, 0, 0x29), after(0x23, 1, 0x23), after(0x22, 3, 0x29)]).toEqual(
    [0x7f, 0x70, 0, 0x10],
  );
});

describe('toggled pins', () => {
  test('are found while a lamp blinks between their edges', () => {
    const rig = fastRig();
    let lit = 0;
    const master = toggledMaster(rig, () => rig.write(0x40400020, ++lit % 2, 2));
    expect(master.send(0x3c, [])).toBe(true);
    expect(rig.ra8.assumed).toContainEqual(
      expect.stringMatching(/^P512 and P511 are taken to be SCL and SDA/),
    );
  });

  test.each([
    [0x78, ['sensor-address']],
    [0x21, ['sensor-address']],
    [0x50, []],
  ])("that never hear the answer are a bus only at a sensor's address: %d", (address, rules) => {
    const rig = fastRig();
    toggledMaster(rig).sendUnheard(address);
    expect(rig.rules()).toEqual(rules);
  });

  test('that clock out SPI are no bus', () => {
    const { write, ra8 } = fastRig();
    const [SELECT, CLOCK, DATA] = [1, 2, 4];
    write(0x40400020, 0x70007);
    for (const byte of [0x2a, 0x00, 0x7f, 0x55, 0x90]) {
      for (let at = 7; at >= 0; at--)
        for (const clock of [0, CLOCK]) write(0x40400022, clock | ((byte >> at) & 1 ? DATA : 0), 2);
      write(0x40400022, SELECT | CLOCK | DATA, 2);
    }
    expect([ra8.findings, ra8.assumed.length]).toEqual([[], 1]);
  });
});

describe('unanswered addresses', () => {
  const after = (addresses, options) => {
    const rig = fastRig(options);
    const master = iicMaster(rig);
    for (const address of addresses) master.send(address, []);
    return rig;
  };

  test('are no fault in a scan', () => {
    expect(after(Array.from({ length: 0x30 }, (_, index) => 0x15 + index)).rules()).toEqual([]);
  });

  test('are a note once the sensor has answered', () => {
    expect(after([0x21, 0x3c]).ra8.findings).toMatchObject([{ rule: 'i2c-no-answer', severity: 'note' }]);
  });

  test.each([
    [0x1e, /Send 0x78 to write/],
    [0x30, /--sensor ov2640/],
  ])('such as %d are explained', (address, advice) => {
    expect(after([address]).finding('sensor-address').message).toMatch(advice);
  });

  test("are an error at another sensor's address only if there is a camera", () => {
    const rig = after([0x30]);
    expect(rig.finding('sensor-address').severity).toBe('warning');
    rig.setPfs('P708', peripheralPin(15));
    expect(rig.finding('sensor-address').severity).toBe('error');
  });

  test('can be ignored', () => {
    expect(after([0x78], { board: { sensor: 'ov5640', ignore: ['sensor-address'] } }).rules()).toEqual([]);
  });
});

describe('the sensor is worked out', () => {
  /** Runs `firmware` again with each guess, and gives the sensors that it had. */
  function sensorsFor(firmware) {
    const tried = [];
    for (let sensor = 'ov5640'; tried.length < 6; ) {
      const rig = fastRig({ board: { sensor } });
      firmware(iicMaster(rig));
      rig.wait(MS);
      const { name } = rig.ra8.guessSensor(tried, true);
      tried.push(sensor);
      if (name === sensor) break;
      sensor = name;
    }
    return tried;
  }
  const table = (master, address, rows) => {
    for (const row of rows) master.send(address, row);
  };
  const FILLER = [1, 2, 3, 4, 5].map((register) => [register, 0]);

  test('from its address', () => {
    expect(sensorsFor((master) => table(master, 0x30, FILLER))).toEqual(['ov5640', 'ov2640']);
  });

  test('from the ID that the firmware accepts', () => {
    const firmware = (master) =>
      master.send(0x21, [0x0a]) && master.receive(0x21, 1)[0] === 0x76 && table(master, 0x21, FILLER);
    expect(sensorsFor(firmware)).toEqual(['ov5640', 'ov7725', 'ov7670']);
  });

  test('from its table, if the ID is not read', () => {
    const rows = [
      [0x3a, 0x04],
      [0x40, 0xd0],
      [0x70, 0x3a],
      [0x71, 0x35],
      [0xb0, 0x84],
    ];
    expect(sensorsFor((master) => table(master, 0x21, rows)).at(-1)).toBe('ov7670');
  });

  test('from an address that is given in 8 bits', () => {
    expect(sensorsFor((master) => master.send(0x78, []))).toEqual(['ov5640']);
    expect(sensorsFor((master) => master.send(0x42, []))).toEqual(['ov5640', 'ov7725']);
  });

  test('as the first at its address, if none does better', () => {
    expect(sensorsFor((master) => master.send(0x3c, [0x30, 0x0a]))).toEqual(['ov5640', 'ov3640', 'ov5640']);
  });
});

test.each([
  [[], 'warning'],
  [['P512'], 'warning'],
  [['P511', 'P512'], undefined],
])('an IIC that sets up the sensor needs both its pins: %j', (pins, severity) => {
  const rig = fastRig();
  for (const pin of pins) rig.setPfs(pin, peripheralPin(7));
  iicMaster(rig).send(0x3c, [0x30, 0x08, 0x02]);
  cameraOf(rig).start(SRAM);
  expect(rig.finding('pins-unassigned')?.severity).toBe(severity);
});
