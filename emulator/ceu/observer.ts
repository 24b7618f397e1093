/** How the validator, traces and waveforms watch the unit. An observer must not access its registers. */
import type { BusFrame, Parity } from '../../sensors/bus/bus-frame.js';
import type { RegisterSet } from './registers/register-set.js';
import type { EventFlag } from './registers/table.js';
import type { CeuSettings } from './settings.js';

export type AccessWidth = 1 | 2 | 4;

export interface Access {
  readonly time: number;
  readonly kind: 'read' | 'write';
  /** From the base, so plane B is at 0x1000 and up. */
  readonly offset: number;
  /** As read, or as written before any mask. */
  readonly value: number;
  readonly bytes: AccessWidth;
}

/** The capture of one frame, or of one field. */
export interface CaptureStart {
  readonly startedAt: number;
  readonly plane: 'A' | 'B';
  /** That plane as it stood at VD. */
  readonly registers: RegisterSet;
  readonly settings: CeuSettings;
  readonly frame: BusFrame;
  /** As the unit sees it, through FLDPOL. */
  readonly field: Parity;
}

/** Why a capture cannot end. */
export type Obstacle =
  /** CFSZR is 0, or asks for more than the scaler or the window gives. */
  | 'clip'
  /** The next HD came before the last clock that was needed. */
  | 'short line'
  /** The next VD came before the last line that was needed. */
  | 'short frame'
  | 'overflow'
  /** Everything arrived, but was not yet in memory. */
  | 'slow memory';

export interface CaptureEnd extends CaptureStart {
  readonly endedAt: number;
  /** `field` is the first of two; `frame` comes with CPE. */
  readonly outcome: 'frame' | 'field' | 'VBP' | 'CPKIL';
  /** With VBP. */
  readonly obstacle: Obstacle | undefined;
  readonly bytesStored: number;
}

/** `lines` runs of `length` bytes, `stride` apart. Addresses wrap at the top. */
export interface Stored {
  readonly address: number;
  readonly length: number;
  readonly lines: number;
  readonly stride: number;
}

/** From a start condition to the next start or stop. */
export interface I2cTransfer {
  readonly time: number;
  /** Of seven bits. */
  readonly address: number;
  readonly kind: 'read' | 'write';
  readonly bytes: Uint8Array;
  readonly acknowledged: boolean;
}

export interface CeuObserver {
  /** A write is reported before it takes effect. */
  i2c?(transfer: I2cTransfer): void;
  /** A write is reported before it takes effect, so the unit still shows the state that it met. */
  access?(access: Access): void;
  /** A flag of CETCR went from 0 to 1. */
  event?(flag: EventFlag, time: number): void;
  /** CAPSR, CSTSR, CETCR or the interrupt line may have changed. */
  status?(time: number): void;
  /** The interrupt handler is about to run. */
  interrupt?(time: number): void;
  /** Each VD period on the bus; nothing when the camera stops. Listening keeps an idle unit from skipping ahead. */
  frame?(frame: BusFrame | undefined): void;
  captureStarted?(capture: CaptureStart): void;
  /** Memory is up to date, and the flags are not raised yet. */
  captureEnded?(capture: CaptureEnd): void;
  /** Bytes reached memory. This comes late, but before any flag or read of memory could show them. */
  stored?(stored: Stored): void;
}
