/** A plan in the terms of a vendor's driver. */
import type { Board } from '../../emulator/board.js';
import type { DriverConfiguration } from '../../emulator/driver/configuration.js';
import { devicetreeLines } from './devicetree.js';
import { fspLines } from './fsp.js';

const EMITTERS = { fsp: fspLines, devicetree: devicetreeLines };

/** Throws a CeuError that says why, if the driver cannot be made to do the plan. */
export const settingLines = (
  kind: keyof typeof EMITTERS,
  { chip, ceu }: Board,
  configuration: DriverConfiguration,
): string[] => EMITTERS[kind]({ chip, configuration, lowPass: ceu.registers.inUse.field('LPF') === 1 });
