import { extname } from 'node:path';
import { type Command, Option } from 'commander';

/** For a command with the usual three forms. */
export const formatOption = (): Option =>
  new Option('--format <format>', 'form of the result').choices(['text', 'json', 'csv']).default('text');

/** Where no --format is given, the extension of the output chooses among the command's formats. */
export function chooseFormatByExtension(command: Command): void {
  const output: string | undefined = command.getOptionValue('output');
  if (output === undefined || command.getOptionValueSource('format') === 'cli') return;
  const extension = extname(output).slice(1).toLowerCase();
  const format = extension === 'md' ? 'markdown' : extension;
  if (command.options.some(({ long, argChoices }) => long === '--format' && argChoices?.includes(format)))
    command.setOptionValue('format', format);
}

export const TEXT_ROWS = 20;

/** What `--limit` comes to: 0 is all, and left out it cuts only what a person reads. */
export function rowLimit({ limit, format }: { limit?: number; format: string }): number | undefined {
  return (limit ?? (format === 'text' || format === 'markdown' ? TEXT_ROWS : 0)) || undefined;
}
