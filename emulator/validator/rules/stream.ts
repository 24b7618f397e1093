/** Data enable fetch, where only the firewall bounds what is written. */

import { hex } from '../../../base/notation.js';
import { alignDown, clamp } from '../../../pipeline/geometry.js';
import { FIREWALL_STEP } from '../../ceu/settings.js';
import type { SetupRule } from '../rule.js';
import { type Change, effective, firstField, type Setup } from '../setup.js';
import { bufferNear } from './memory.js';

const MOST_BYTES = 6291456;
const LEAST_FRAME_BYTES = 16;
const LEAST_BUNDLE_BYTES = 512;
const BUNDLE_STEP = 32;

/** Just past the buffer that the highest address in use lies in. */
function bufferEnd(setup: Setup): number | undefined {
  const address = Math.max(setup.field('CAYR'), setup.field('CBE') && setup.field('CAYR2'));
  const buffer = bufferNear(setup, address);
  const end = buffer && buffer.address + buffer.length;
  return buffer && end !== undefined && address >= buffer.address && address < end ? end : undefined;
}

const firewallBefore = (end: number): Change => ({ FWE: 1, FWV: Math.floor(end / FIREWALL_STEP) - 1 });

export const FIREWALL_RULES: readonly SetupRule[] = [
  {
    id: 'firewall-open',
    judge(setup) {
      const end = bufferEnd(setup);
      if (!setup.isStream) return;
      const change = end === undefined ? undefined : firewallBefore(end);
      if (!setup.field('FWE')) {
        const [bytes, room] = [
          Math.min(setup.streamBytes ?? 0, setup.bundleSize),
          (end ?? Number.POSITIVE_INFINITY) - setup.field('CAYR'),
        ];
        const problem =
          bytes > room
            ? `the frame is ${bytes} bytes, the buffer holds ${room}, and the firewall is off, so the rest is written past it.`
            : 'the firewall is off, so a long frame or a VD that stays high writes on past the buffer.';
        return { at: 'FWE', problem, change, severity: end === undefined ? 'note' : 'warning' };
      }
      if (end === undefined || setup.firewall < end) return;
      const problem = `the firewall lets writes go ${setup.firewall + 1 - end} bytes past the buffer. It works in steps of ${FIREWALL_STEP} bytes.`;
      return { at: 'FWV', problem, change };
    },
  },
  {
    id: 'frame-exceeds-firewall',
    judge(setup) {
      const { streamBytes = 1, firewall, bundleSize } = setup;
      const room = firewall + 1 - setup.field('CAYR');
      const bytes = Math.min(streamBytes, bundleSize);
      if (!setup.isStream || bytes <= room) return;
      // A limit below the buffer is most likely its size.
      const end = bufferEnd(setup) ?? (room <= 0 ? setup.field('CAYR') + firewall + 1 : undefined);
      const fits = end !== undefined && setup.field('CAYR') + bytes <= alignDown(end, FIREWALL_STEP);
      const start = bufferNear(setup, setup.field('CAYR'))?.address;
      if (
        !fits &&
        room > 0 &&
        start !== undefined &&
        start + bytes <= firewall + 1 &&
        start < setup.field('CAYR')
      ) {
        const problem = `the frame starts ${setup.field('CAYR') - start} bytes into its buffer, so its end runs into the firewall (FWF).`;
        return { at: 'CAYR', problem, change: { CAYR: start }, raises: ['FWF'] };
      }
      const problem =
        room <= 0
          ? `the firewall's limit, ${hex(firewall)}, is below CDAYR, so nothing is stored (FWF). It is an address, not a size.`
          : `the frame is ${bytes} bytes and the firewall allows ${room}, so its end is cut off (FWF).${fits ? '' : ' Use a larger buffer, or have the sensor send less.'}`;
      return { at: 'FWV', problem, change: fits ? firewallBefore(end) : undefined, raises: ['FWF'] };
    },
  },
];

export const STREAM_LIMIT_RULES: readonly SetupRule[] = [
  {
    id: 'stream-length',
    judge({ isStream, streamBytes }) {
      if (
        !isStream ||
        streamBytes === undefined ||
        streamBytes === clamp(streamBytes, LEAST_FRAME_BYTES, MOST_BYTES)
      )
        return;
      return {
        at: 'JPG',
        problem: `the frame is ${streamBytes} bytes, but data enable fetch takes ${LEAST_FRAME_BYTES} to ${MOST_BYTES}.`,
      };
    },
  },
  {
    id: 'bundle-bytes',
    judge(setup) {
      const aligned = (value: number): number => alignDown(value, BUNDLE_STEP);
      const change = effective(setup, {
        CBVS: aligned(clamp(setup.field('CBVS'), LEAST_BUNDLE_BYTES, MOST_BYTES)),
        CAYR: aligned(setup.field('CAYR')),
        CAYR2: aligned(setup.field('CAYR2')),
      });
      const at = firstField(change);
      if (!setup.isStream || !setup.field('CBE') || !at) return;
      const problem = `bundles in data enable fetch are ${LEAST_BUNDLE_BYTES} to ${MOST_BYTES} bytes, and their size and addresses multiples of ${BUNDLE_STEP}.`;
      return { at, problem, change };
    },
  },
  {
    id: 'sync-check-in-stream',
    judge(setup) {
      const { field } = setup;
      const change = effective(setup, { HCYL: 0, VCYL: 0, NHDIE: 0, NVDIE: 0 });
      const at = firstField(change);
      if (!setup.isStream || !at) return;
      const heard = (field('HCYL') && field('IGHSIE')) || (field('VCYL') && field('IGVSIE'));
      return {
        at,
        problem:
          'in data enable fetch HD and VD only mark valid data, so the events that check their timing (IGHS, IGVS, NHD, NVD) mean nothing. No data is lost.',
        change,
        otherwise: { IGHSIE: 0, IGVSIE: 0, NHDIE: 0, NVDIE: 0 },
        severity: heard ? 'warning' : 'note',
        raises: ['IGHS', 'IGVS', 'NHD', 'NVD'],
      };
    },
  },
  {
    id: 'firewall-unused',
    judge({ isStream, field, mode }) {
      if (isStream || !field('FWE')) return;
      return { at: 'FWE', problem: `the firewall gives no protection in ${mode}.`, change: { FWE: 0 } };
    },
  },
];
