import { describe, expect, test } from 'vitest';
import { RULE_GROUPS } from '../../../base/rules/catalogue.js';
import { CLOCK, program, rig } from '../../support/rig.js';
import {
  asDump,
  asWrites,
  checkText,
  FETCH,
  HALVED,
  IMAGE,
  rulesOf,
  STREAM,
  WOVEN,
} from '../../support/set-ups.js';

const dumpOf =
  (base, defaults = {}) =>
  (changes = {}, options = {}) =>
  () =>
    checkText(asDump({ ...base, ...changes }), { ...defaults, ...options });
const image = dumpOf(IMAGE);
const fetch = dumpOf(FETCH);
const stream = dumpOf(STREAM, { signal: '128x96:GREY' });
const woven = dumpOf(WOVEN, { signal: '128x192:UYVY,fields=TB' });
const halved = dumpOf(HALVED, { signal: '640x480:UYVY' });
const wired = (keys) => ({ signal: `128x96:UYVY,${keys}` });
const owning = (bytes) => ({ buffer: `0x0c000000+${bytes}` });

/** Steps that follow a valid set-up; `;` ends a line. */
const trace =
  (steps, options = {}) =>
  () =>
    checkText(asWrites({ ...IMAGE, CETCR: 0 }) + steps.replaceAll('; ', '\n'), options);
const START = 'W CAPSR 1';
const KILL = 'W CAPSR 10000';

const startAfter = (clocks) => () => {
  const board = rig({ ...IMAGE, CMCYR: 320 });
  board.advance(clocks * CLOCK);
  program(board, { CAPSR: 1 });
  return board;
};

const BUNDLES = { CDOCR: 0x10017, CDAYR2: 0x0c100000, CDACR2: 0x0c200000 };
const STREAM_BUNDLES = { CDOCR: 0x10017, CDAYR2: 0x0c001000 };
const PLANE_B = Object.fromEntries(
  ['CAPWR', 'CFSZR', 'CDWDR', 'CDAYR', 'CDACR', 'CDOCR'].map((name) => [`${name}_B`, IMAGE[name]]),
);
const scaled = (CFLCR, CFSZR, signal, CAPWR) =>
  halved({ CFLCR, CFSZR, CAPWR, CDWDR: CFSZR & 0xfff, CDACR: 0x0d000000 }, { signal });

/** For each rule: what trips it, and a near miss. */
const CASES = {
  'feature-absent': [stream({}, { chip: 'rza1l' }), stream({}, { chip: 'rza1lu' })],
  'wide-bus-absent': [
    image({ CAMCR: 0x1000 }, { chip: 'ra8e1' }),
    image({ CAMCR: 0x1000 }, { chip: 'ra8d1' }),
  ],
  'plane-b-unprogrammed': [trace(`W CRCNTR 1; ${START}`), trace(`${asWrites(PLANE_B)}W CRCNTR 1; ${START}`)],
  'mode-prohibited': [stream({ CAMCR: 0x30 }), stream()],
  'wrong-mode': [fetch({}, { expect: 'NV16' }), fetch({}, { expect: 'UYVY' })],
  'wrong-bus-width': [
    image({}, wired('bus=16')),
    image({ CAMCR: 0x1000, CAPWR: 0x00600080 }, wired('bus=16')),
  ],
  'hd-polarity': [image({}, wired('hsync=low')), image({ CAMCR: 1 }, wired('hsync=low'))],
  'vd-polarity': [image({}, wired('vsync=low')), image({ CAMCR: 2 }, wired('vsync=low'))],
  'field-signal': [woven({}, { signal: '128x96:UYVY' }), woven()],
  'fields-ignored': [woven({ CAIFR: 0 }), image({ CAIFR: 0x111 }, { signal: '128x192:UYVY,fields=TB' })],
  'field-select': [woven({ CAIFR: 0x103 }), woven({ CAIFR: 0x102 })],
  'size-exchanged': [image({ CFSZR: 0x00800060 }), image({ CFSZR: 0x0080005c })],
  'size-minus-one': [image({ CAPWR: 0x005f00ff }), image({ CAPWR: 0x005c00f8, CFSZR: 0x005c007c })],
  'window-offset': [image({ CAMOR: 12 }, wired('lead=16')), image({ CAMOR: 16 }, wired('lead=16'))],
  'window-empty': [image({ CAPWR: 0 }), stream({ CAPWR: 0 })],
  'window-exceeds-signal': [image({}, { signal: '128x92:UYVY' }), image()],
  'scale-enlarges': [halved({ CFLCR: 0x20000ff8 }), halved({ CFLCR: 0x20001000 })],
  'clip-empty': [fetch({ CFSZR: 0 }), stream({ CFSZR: 0 })],
  'window-short-of-clip': [image({ CAPWR: 0x006000f8 }), image({ CAPWR: 0x006000f8, CFSZR: 0x0060007c })],
  'scale-short-of-clip': [
    scaled(0x1550, 0x01e001e0, '640x480:UYVY', 0x01e00500),
    scaled(0x1548, 0x01e001e0, '640x480:UYVY', 0x01e00500),
  ],
  'clip-too-large': [halved({ CFSZR: 0x00f40140 }), halved()],
  'fetch-clip': [fetch({ CFSZR: 0x00600084 }), fetch()],
  'stride-too-small': [image({ CDWDR: 0x7c }), image()],
  'fetch-stride': [fetch({ CDWDR: 0x104 }), fetch()],
  'offset-splits-pixel': [
    image({ CAMOR: 2 }, { signal: '132x96:UYVY' }),
    image({ CAMOR: 2, CAMCR: 0x100 }, { signal: '132x96:UYVY', expect: 'NV16' }),
  ],
  'format-unreachable': [fetch({}, { expect: 'VYUY' }), fetch({}, { expect: 'YUYV' })],
  'component-order': [image({}, { expect: 'NV61' }), image({ CAMCR: 0x100 }, { expect: 'NV61' })],
  'byte-order': [fetch({ CDOCR: 0x16 }, { expect: 'UYVY' }), fetch({ CDOCR: 0x16 }, { expect: 'YUYV' })],
  'chroma-sampling': [image({}, { expect: 'NV12' }), image({ CDOCR: 7 }, { expect: 'NV12' })],
  'fields-exchanged': [woven({ CAMCR: 0x10000 }), woven()],
  'field-order': [woven({ CAIFR: 0x102 }), woven({ CAIFR: 0x102 }, { signal: '128x192:UYVY,fields=BT' })],
  'firewall-open': [
    stream({ CFWCR: 0x0c003001 }, owning(0x3010)),
    stream({ CFWCR: 0x0c003001 }, owning(0x3020)),
  ],
  'frame-exceeds-firewall': [stream({ CFWCR: 0x0c002fc1 }), stream()],
  'bundle-lines': [image({ ...BUNDLES, CBDSR: 1928 }), image({ ...BUNDLES, CBDSR: 1920 })],
  'address-unset': [image({ CDACR: 0 }), fetch({ CDACR: 0 })],
  'planes-overlap': [image({ CDACR: 0x0c002ffc }), image()],
  'buffer-overrun': [image({}, owning(24575)), image({}, owning(24576))],
  'address-alignment': [
    fetch({ CDAYR: 0x0c000004 }, { chip: 'rza1l' }),
    fetch({ CDAYR: 0x20000004 }, { chip: 'rza1l' }),
  ],
  'address-outside-ram': [
    fetch({ CDAYR: 0x220da008 }, { chip: 'ra8d1' }),
    fetch({ CDAYR: 0x220da000 }, { chip: 'ra8d1' }),
  ],
  'buffer-unreachable': [
    fetch({ CDAYR: 0x20000000 }, { chip: 'ra8d1' }),
    fetch({ CDAYR: 0x20000000 }, { chip: 'rza1h' }),
  ],
  'ecc-ram': [
    fetch({ CDAYR: 0x2219a008 }, { chip: 'ra8p1' }),
    fetch({ CDAYR: 0x2219a000 }, { chip: 'ra8p1' }),
  ],
  'bufferable-writes': [fetch({ CBWER: 1 }, { chip: 'ra8p1' }), fetch({ CBWER: 0 }, { chip: 'ra8p1' })],
  'planes-apart': [image({ CDACR: 0x0c003004 }), woven()],
  'window-in-pixels': [
    image({ CAPWR: 0x00600080, CFSZR: 0x00600040 }),
    image({ CAPWR: 0x00600088, CFSZR: 0x00600044 }),
  ],
  'clip-crops': [halved({ CFLCR: 0 }), halved({ CFLCR: 0x1ff81ff8 })],
  'window-crops': [image({}, { signal: '128x100:UYVY' }), image({}, { signal: '128x98:UYVY' })],
  'stride-padded': [image({ CDWDR: 0x84, CDACR: 0x0d000000 }), woven()],
  'window-width-unit': [fetch({ CAPWR: 0x006000fc }, { chip: 'ra8d1' }), fetch({ CAPWR: 0x006000fc })],
  'window-too-large': [
    fetch({ CAPWR: 0x00600a08, CFSZR: 0x00600504, CDWDR: 0xa08 }, { signal: '1284x96:UYVY' }),
    fetch({ CAPWR: 0x00600a00, CFSZR: 0x00600500, CDWDR: 0xa00 }, { signal: '1284x96:UYVY' }),
  ],
  'window-too-small': [image({ CAPWR: 0x005c0100, CFSZR: 0x005c0080 }), image()],
  'clip-unit': [image({ CFSZR: 0x0060007c }, { chip: 'ra8d1' }), image({ CFSZR: 0x0060007c })],
  'stride-unit': [image({ CDWDR: 0x82 }), image({ CDWDR: 0x84 })],
  'scaled-output-too-large': [
    scaled(0x18001800, 0x01e00284, '1280x960:UYVY', 0x03c00a00),
    scaled(0x18001800, 0x01e00280, '1280x960:UYVY', 0x03c00a00),
  ],
  'scaled-output-too-small': [
    scaled(0x60006000, 0x00500068, '644x480:UYVY', 0x01e00508),
    scaled(0x60006000, 0x00500068, '644x480:UYVY', 0x01e00500),
  ],
  'woven-fields-scaled': [
    woven({ CFLCR: 0x2000, CFSZR: 0x00600040 }),
    woven({ CFLCR: 0x2000, CFSZR: 0x00600040, CDBYR: 0x0d000000, CDBCR: 0x0e000000 }),
  ],
  'stream-length': [stream({}, { signal: '2x7:GREY' }), stream({}, { signal: '2x8:GREY' })],
  'bundle-bytes': [stream({ ...STREAM_BUNDLES, CBDSR: 504 }), stream({ ...STREAM_BUNDLES, CBDSR: 512 })],
  'sync-check-in-stream': [stream({ CEIER: 0x01800001 }), fetch({ CEIER: 0x01100001 })],
  'firewall-unused': [fetch({ CFWCR: 1 }), fetch({ CFWCR: 0x100 })],
  'image-setting-in-fetch': [fetch({ CLFCR: 1 }), image({ CLFCR: 1 })],
  'continuous-fetch': [fetch({ CAPCR: 0x10000 }), image({ CAPCR: 0x10000 })],
  'low-pass-on': [image({ CLFCR: 1 }), image()],
  'bad-access': [trace('W 0x1008 0'), trace('W 0x1010 0')],
  'reserved-bits': [trace('W CAMCR 4'), trace('W CETCR ffffffff')],
  'window-height-unit': [image({ CAPWR: 0x00620100 }), image({ CAPWR: 0x00640100 })],
  'scale-unit': [halved({ CFLCR: 0x20002004 }), halved({ CFLCR: 0x20001ff8 })],
  'sync-period': [image({ CMCYR: 0x00600100 }), image({ CMCYR: 0x00600140 })],
  'pixel-clock': [
    image({}, { ...wired('pclk=88MHz'), chip: 'rza1l' }),
    image({}, { ...wired('pclk=87MHz'), chip: 'rza1l' }),
  ],
  'line-blanking': [image({}, wired('hblank=19')), image({}, wired('hblank=20'))],
  'sync-timeout': [image({}, wired('hblank=16120')), image({}, wired('hblank=16119'))],
  'memory-too-slow': [fetch({}, { memoryRate: 10e6 }), fetch({}, { memoryRate: 24e6 })],
  'frame-not-ended': [
    trace(START, { faults: ['break-off,line=95'] }),
    trace(START, { faults: ['break-off,line=96'] }),
  ],
  'stream-cut-short': [
    stream({}, { faults: ['lost-hd,line=95'] }),
    stream({}, { faults: ['line-length,line=9,clocks=1'] }),
  ],
  'stream-not-multiple-of-4': [stream({}, { signal: '6x5:GREY' }), stream({}, { signal: '6x6:GREY' })],
  'fault-unused': [
    image({}, { faults: ['break-off,line=96'] }),
    image({}, { faults: ['break-off,line=95'] }),
  ],
  'firewall-hit': [stream({ CFWCR: 0x0c002fc1 }), stream()],
  'irregular-sync': [
    trace(`W CMCYR 140; ${START}`, { faults: ['line-length,line=9,clocks=1'] }),
    trace(`W CMCYR 140; ${START}`),
  ],
  'errors-masked': [fetch({ CEIER: 1 }), fetch({ CEIER: 0 })],
  'interface-changed-while-running': [trace(`${START}; W CAMCR 100`), trace(`${START}; W CAMCR 0`)],
  'frame-drop-changed-while-running': [
    trace(`${START}; W CAPCR 01300000`),
    trace(`W CAPCR 01300000; ${START}`),
  ],
  'protected-write': [trace(`${START}; W CAIFR 0`), trace(`${START}; IRQ; W CAIFR 0`)],
  'reset-with-start': [trace('W CAPSR 10001'), trace(KILL)],
  'start-during-reset': [trace(`${KILL}; ${START}`), trace(`${KILL}; R CAPSR 0; ${START}`)],
  'stale-cpe': [
    trace(`${START}; ${KILL}; R CAPSR 0; ${START}`),
    trace(`${START}; ${KILL}; R CAPSR 0; W CETCR fffffffe; ${START}`),
  ],
  'capture-not-stopped': [trace(`${START}; W CEIER 0`), trace(`${START}; W CEIER 0; ${KILL}`)],
  'start-too-soon': [startAfter(9), startAfter(10)],
  'polarity-change-unsettled': [
    trace(`W CAMCR 2; ${START}`, wired('vsync=low')),
    trace(`W CAMCR 2; W CETCR 0; R CETCR 200; ${START}`, wired('vsync=low')),
  ],
  'flags-not-cleared': [() => checkText(asWrites(IMAGE) + START), trace(START)],
  'unreadable-line': [
    () => checkText(`${asDump(IMAGE)}CAMOR = offset`),
    () => checkText(`${asDump(IMAGE)}// CAMOR = offset`),
  ],
  'recorded-flag': [image({ CETCR: 0x10301 }), image({ CETCR: 0x301 })],
  'interrupt-missing': [trace(`W CEIER 0; ${START}; IRQ`), trace(`${START}; IRQ`)],
  'no-frame': [trace(`${START}; ${KILL}`), trace(`${START}; IRQ; ${KILL}`)],
  'blank-dump': [
    () => checkText(`e8210000:${' 00000000'.repeat(40)}`),
    () => checkText(`e8210000:${' 00000000'.repeat(39)} 00000008`),
  ],
  'start-supplied': [trace(KILL), trace(START)],
  'conditional-code': [
    () => checkText(`#ifdef JPEG\n${asDump(IMAGE)}#endif`),
    () => checkText(`${asDump(IMAGE)}if (done) return;`),
  ],
  'number-base': [() => checkText('CDWDR = 128'), () => checkText('CDWDR = 8')],
  'reset-values': [image(), trace(START)],
  'signal-assumed': [image({}, { signal: undefined }), image()],
};

describe.each(Object.entries(CASES))('%s', (rule, [trip, nearMiss]) => {
  test('is reported when broken, and not for a near miss', async () => {
    expect(rulesOf(await trip())).toContain(rule);
    expect(rulesOf(await nearMiss())).not.toContain(rule);
  });
});

/** These need more than registers, and are tested beside the code that finds them. */
const TESTED_ELSEWHERE = /^(Programs|Microcontroller|Suites|Cache|Driver|Buffers|Projects|Sensor|Source)/;

test('every rule about the registers has a case', () => {
  const groups = Object.entries(RULE_GROUPS).filter(([title]) => !TESTED_ELSEWHERE.test(title));
  const ids = groups.flatMap(([, rules]) => Object.keys(rules));
  expect(Object.keys(CASES).sort()).toEqual(ids.sort());
});

test.each([
  ['IMAGE', image()],
  ['FETCH', fetch()],
  ['STREAM', stream()],
  ['WOVEN', woven()],
  ['HALVED', halved()],
])('the valid set-up %s earns nothing but the list of registers left out', async (_, run) =>
  expect(rulesOf(await run())).toEqual(['reset-values']),
);
