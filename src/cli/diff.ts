import { Command, Option } from 'commander';
import type { DiffFormat, DiffOptions } from '../index.js';
import { rowLimit, TEXT_ROWS } from './output-format.js';
import { checkOutputs } from './outputs.js';
import { CHECK_FAILED, printResult, printWarnings } from './terminal.js';
import { power, share, wholeNumber } from './values.js';

interface DiffFlags extends DiffOptions {
  format: DiffFormat | 'html';
  output?: string;
}

export function diffCommand(): Command {
  return new Command('diff')
    .description('two reports compared, with a budget for CI')
    .argument('<before>', 'a report, as report --format json writes it')
    .argument('<after>', 'another')
    .option('--budget <power>', 'fail if the second has more than this, such as 5mW', power)
    .option('--max-increase <share>', 'fail if the total rises by more than this, such as 3%', share)
    .option(
      '--limit <n>',
      `blocks and instances to list; 0 is all (default: ${TEXT_ROWS} in text and Markdown)`,
      wholeNumber,
    )
    .addOption(
      new Option('--format <format>', 'form of the result')
        .choices(['text', 'markdown', 'json', 'csv', 'html'])
        .default('text'),
    )
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText('after', '\nExample:\n  picowatt diff main.json branch.json --max-increase 3% --format markdown')
    .action(diff);
}

async function diff(before: string, after: string, { format, output, limit, ...limits }: DiffFlags): Promise<void> {
  const { diffReports, formatDiff } = await import('../index.js');
  checkOutputs([output], [before, after]);
  const result = await diffReports(before, after, { ...limits, limit: rowLimit({ limit, format }) });
  printWarnings(result.warnings);
  if (format === 'html') printResult((await import('../web/pages.js')).diffPage(before, after, result), output);
  else printResult(formatDiff(result, format), output);
  if (!result.passed) process.exitCode = CHECK_FAILED;
}
