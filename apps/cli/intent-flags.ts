import type { Command } from 'commander';
import { option } from './flags.js';

const listed = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

/** The flags of the commands that judge someone else's registers. */
export function addIntentFlags(command: Command): Command {
  return command
    .option('--expect <FOURCC>', 'the pixel format that the application reads')
    .addOption(option('--buffer <ADDR+BYTES>', 'the memory that it owns; may be repeated', listed))
    .addOption(
      option('--ignore <rule>', 'keep quiet about a rule (see ceu list rules); may be repeated', listed),
    )
    .option('--strict', 'exit with 1 on a warning too');
}
