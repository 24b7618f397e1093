import type { Finding } from '../base/finding.js';
import type { Board } from '../emulator/board.js';
import type { RegisterName } from '../emulator/ceu/registers/fields.js';
import type { DriverState } from '../emulator/driver/configuration.js';
import type { Driver } from '../emulator/driver/driver.js';
import type { Negotiation } from '../emulator/driver/negotiation/log.js';
import type { Rect, Size } from '../pipeline/geometry.js';
import { formatSignal } from '../sensors/bus/signal.js';
import { type Negotiated, negotiate } from './negotiate.js';
import type { Request } from './request.js';

/** The kinds of source code that a plan can be printed as. */
export const EMIT_KINDS = ['c', 'fsp', 'devicetree'] as const;
export type EmitKind = (typeof EMIT_KINDS)[number];

export interface PlanResult {
  readonly chip: string;
  readonly sensor: string;
  readonly asked: Negotiated['asked'];
  readonly state: DriverState;
  /** The part of the array that the output really shows, in fractions of a pixel. */
  readonly shown: Rect;
  /** What the sensor sends, as `--signal` takes it. */
  readonly signal: string;
  /** The CEU's share: its window in the sensor's frame, and its scales in 1/4096, 0 meaning unscaled. */
  readonly ceu: { readonly mode: string; readonly window: Rect; readonly scale: Size };
  readonly negotiations: readonly Negotiation[];
  readonly findings: readonly Finding[];
}

export function describePlan(board: Board, { driver, asked, negotiations }: Negotiated): PlanResult {
  const { offer, window, scale, signal } = driver.configuration;
  return {
    state: driver.state,
    shown: driver.shown,
    findings: board.findings,
    chip: board.chip.id,
    sensor: board.sensor.name,
    asked,
    signal: formatSignal(signal),
    ceu: { mode: offer.mode, window, scale },
    negotiations,
  };
}

/** Every register that the driver programs before a start. */
export const setUpRegisters = (driver: Driver): [RegisterName, number][] =>
  Object.entries(driver.registers) as [RegisterName, number][];

/** Negotiates and arms the unit, which is when the validator looks at it, but lets no frame arrive. */
export function planOn(
  board: Board,
  request: Request,
): { readonly negotiated: Negotiated; readonly result: PlanResult } {
  const negotiated = negotiate(board, request);
  const { driver } = negotiated;
  driver.requestBuffers(1);
  driver.queueBuffer(0);
  driver.streamOn();
  return { negotiated, result: describePlan(board, negotiated) };
}
