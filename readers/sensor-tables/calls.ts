/** What a call does to the sensor, as far as its name tells. Every driver has its own names, built of the same words. */

export type Verb = 'write' | 'modify' | 'set bits' | 'clear bits' | 'read' | 'delay' | 'elsewhere';

const OTHER_DEVICE =
  /lcd|tft|oled|touch|gt9\d|ft\d{4}|pmic|codec|mipi|dsi|ceu|spi|uart|flash|eeprom|phy|expander|gpio|ioport|pin_?(?:write|read)|rtt|sdram/i;
const SENSOR_WORD = /reg|sccb|i2c|iic|twi|cam|sensor|cmos|ov\d|^_*(?:wr|write|read|rd)_?[\dbw]*$/i;
const WRITE =
  /write|(?:^|_)wr|wr(?:_|$|reg|sensor|cmos)|(?:set|put)_?reg|reg_?(?:set|put|w$)|transmit|(?:i2c|iic|sccb)_?send/i;
const READ = /read|(?:^|_)rd|rd(?:_|$|reg|sensor|cmos)|get_?reg|reg_?get/i;

export function verbOf(name: string): Verb | undefined {
  if (/^(?:[a-z_]*_)?(?:m?delay(?:_?ms)?|m?sleep(?:_ms)?)$/i.test(name)) return 'delay';
  if (OTHER_DEVICE.test(name) && !/cam|sensor|sccb|ov\d/i.test(name)) return 'elsewhere';
  if (!SENSOR_WORD.test(name)) return undefined;
  if (/mod(?:ify)?_?reg|reg_?(?:mod|update)|update_?(?:bits|reg)/i.test(name)) return 'modify';
  if (/(?:set|clear|clr)_?bits?$/i.test(name)) return /set_?bits?$/i.test(name) ? 'set bits' : 'clear bits';
  return WRITE.test(name) ? 'write' : READ.test(name) ? 'read' : undefined;
}
