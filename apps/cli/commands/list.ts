import { Argument, type Command } from 'commander';
import { element } from '../../../base/errors.js';
import { hex } from '../../../base/notation.js';
import { RULES } from '../../../base/rules/catalogue.js';
import { CHIPS } from '../../../emulator/ceu/chips.js';
import { BUS_CODES, busCode, PIXEL_FORMATS, type PixelFormat } from '../../../pipeline/formats.js';
import { formatRect } from '../../../pipeline/geometry.js';
import { createSensor, SENSOR_NAMES } from '../../../sensors/catalogue.js';
import { PATTERNS } from '../../../test-images/patterns.js';
import { table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT } from '../flags.js';
import { examples, print, printJson } from '../output.js';

type ListEntry = Readonly<Record<string, string>>;

const MULTIPLES: Readonly<Record<string, string>> = { never: '4', always: '8' };

function describeFormat(format: PixelFormat): string {
  if (format.planar)
    return `Y plane, then ${format.redFirst ? 'CrCb' : 'CbCr'} plane, ${format.halveChroma ? '4:2:0' : '4:2:2'}`;
  return `${busCode(format.fourcc).shortName} as it comes off the bus`;
}

const LISTS: Readonly<Record<string, () => ListEntry[]>> = {
  sensors: () =>
    SENSOR_NAMES.map(createSensor).map(({ name, bounds, summary }) => ({
      name,
      bounds: formatRect(bounds),
      summary,
    })),
  chips: () =>
    CHIPS.map((chip) => ({
      name: chip.id,
      base: hex(element(chip.bases, 0)),
      parts: chip.parts.join(', '),
      summary: `${chip.wideBus ? '8/16' : '8'}-bit bus; sizes and addresses in multiples of ${MULTIPLES[chip.strictAlignment] ?? '8, or of 4 in on-chip RAM'}${chip.dataEnableFetch ? '' : '; no data enable fetch'}`,
    })),
  formats: () =>
    PIXEL_FORMATS.map((format) => ({ name: format.fourcc.trim(), summary: describeFormat(format) })),
  codes: () => BUS_CODES.map(({ shortName, name }) => ({ name: shortName, linux: name })),
  patterns: () => PATTERNS.map(({ name, summary }) => ({ name, summary })),
  rules: () => Object.entries(RULES).map(([name, { severity, summary }]) => ({ name, severity, summary })),
};

function run(topic: string | undefined, flags: { json?: boolean }): void {
  const lists = Object.entries(LISTS)
    .filter(([name]) => name === (topic ?? name))
    .map(([name, list]) => [name, list()] as const);
  if (flags.json) printJson(Object.fromEntries(lists));
  else
    print(
      lists.flatMap(([name, entries]) => [
        `${name}:`,
        ...table(entries.map((entry) => ['', ...Object.values(entry)])),
      ]),
    );
}

export function define(program: Command): void {
  const command = program
    .command('list')
    .description(`list ${Object.keys(LISTS).join(', ')}`)
    .addArgument(new Argument('[topic]', 'one list only').choices(Object.keys(LISTS)));
  addFlags(command, JSON_OUTPUT).addHelpText('after', examples('ceu list sensors')).action(run);
}
