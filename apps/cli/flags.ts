/** Flags, made from the descriptions of options. */
import { type Command, Option as Flag } from 'commander';
import { CeuError, naming } from '../../base/errors.js';
import { type Options, option } from '../../base/options.js';
import { onOrOff, parsed } from '../../base/values.js';
import { path } from '../../node/file-options.js';
import { STANDARD_STREAM } from '../../node/files/input.js';

/** The flags that have their own use for standard output. */
const OWN_OUTPUT = ['json', 'patch', 'fix', 'emit', 'batch', 'cflags'];

/** Commander then hands over the checked values, under the table's own keys. */
export function addFlags(command: Command, table: Options): Command {
  for (const [key, { flag: syntax, help, many, read }] of Object.entries(table)) {
    if (syntax === undefined) continue;
    const flag = new Flag(syntax, many ? `${help}; may be repeated` : help);
    flag.attributeName = () => key;
    if (flag.required) {
      flag.argParser((text: string, earlier: unknown) => {
        const value = naming(flag.long ?? flag.short ?? key, () => read(text));
        return many ? [earlier ?? [], value].flat() : value;
      });
    }
    if (key === 'outputFormat') flag.conflicts(OWN_OUTPUT);
    command.addOption(flag);
  }
  return command;
}

/** Makes a flag refuse to be given with any of `others`. All are keys of options. */
export function exclude(command: Command, key: string, others: readonly string[]): void {
  command.options.find((flag) => flag.attributeName() === key)?.conflicts([...others]);
}

export const isVideoPath = (file: string): boolean => file === STANDARD_STREAM || /\.y4m$/i.test(file);

export const pngPath = parsed('the path of a PNG file', (file) => {
  if (/\.(jpe?g|webp|tiff?|bmp|gif|avif|p[bgnp]m|mp4|mkv|avi|mov|webm|y4m)$/i.test(file))
    throw new CeuError(`pictures are written as PNG, so name it .png, not ${file}`);
  return file;
});

/** What only the command line has. A program gets the result itself. */
export const OUTPUT = { output: option('-o, --output <file.png>', pngPath, 'write the picture') };
export const RAW = { raw: option('--raw <file>', path, 'write the frame as memory holds it') };
export const STRICT = { strict: option('--strict', onOrOff, 'exit with 1 on a warning too') };
export const JSON_OUTPUT = { json: option('--json', onOrOff, 'print JSON and nothing else') };
