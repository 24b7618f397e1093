import { resolve } from 'node:path';
import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { type Checked, redescribed } from '../../../base/options.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { boardInputs } from '../../../node/open-board.js';
import { describeTables, SENSOR_OPTIONS } from '../../../node/sensor.js';
import { splitTableName } from '../../../readers/sensor-tables/read.js';
import { SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { sensorRows } from '../../../workbench/sensor/text.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  ...SENSOR_OPTIONS,
  ...OUTPUT,
  raw: redescribed(RAW.raw, 'write the frame as the bus carries it'),
  ...STRICT,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
};

async function run(name: string, files: readonly string[], flags: Checked<typeof FLAGS>): Promise<void> {
  if (files.length === 0 && /\.(c|cpp|h|py|txt|log)$/i.test(name))
    throw new CeuError(`name the sensor first, as in: ceu sensor ov5640 ${name}`);
  const outputs = [flags.output, flags.raw].filter((file) => file !== undefined);
  checkOutputs(outputs, boardInputs({ image: flags.image, sensorInit: files }));
  const { raw, picture, ...summary } = await describeTables(name, files, flags, outputs.length > 0);
  if (flags.raw !== undefined && raw) writeOutput(flags.raw, raw);
  if (flags.output !== undefined && picture)
    await (await import('../../../node/files/images.js')).writePng(flags.output, picture);
  exitWithErrorsIf(hasErrors(summary.findings, flags.strict));
  if (isForTools(flags))
    return printForTools(flags, summary.findings, files[0] && splitTableName(files[0]).file);
  if (flags.json) return printJson(summary);
  const wrote = outputs.map((file) => ['wrote', raw ? resolve(file) : `no ${file}, since there is no frame`]);
  const findings = findingLines(summary.findings, painterFor(process.stdout));
  print([...findings, ...(findings.length > 0 ? [''] : []), ...table([...sensorRows(summary), ...wrote])]);
}

export function define(program: Command): void {
  const command = program
    .command('sensor')
    .description('say what a sensor sends after its init table')
    .argument('<name>', SENSOR_CHIPS.map(({ name }) => name).join(', '))
    .argument(
      '[files...]',
      'FILE[:NAME], a table, function or method, and its headers: C, Python, vendor text, an I²C log, or a line a write; in order',
    );
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu sensor ov5640 ov5640_init.c -o sends.png',
        'ceu sensor ov7725 camera.c:common camera.c:qvga --xclk 12MHz',
      ),
    )
    .action(run);
}
