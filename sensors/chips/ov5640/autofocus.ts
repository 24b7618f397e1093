/**
 * What drivers wait for from the autofocus firmware that they load into the chip. It is not run: there is no lens to
 * move, so every command is done at once.
 */
import { bits, valueIn } from '../../registers/fields.js';

const MCU_RESET = bits(0x3000, 5);
const [CMD_MAIN, CMD_ACK, FW_STATUS] = [0x3022, 0x3023, 0x3029];
const STATUS = { idle: 0x70, focused: 0x10 };
/** Single and continuous. */
const FOCUS_COMMANDS = [0x03, 0x04];

export function autofocusStatus(register: number, read: (address: number) => number): number | undefined {
  if (valueIn(MCU_RESET, read)) return undefined;
  if (register === CMD_ACK) return 0;
  if (register === FW_STATUS) return FOCUS_COMMANDS.includes(read(CMD_MAIN)) ? STATUS.focused : STATUS.idle;
  return undefined;
}
