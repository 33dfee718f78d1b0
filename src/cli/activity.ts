import { Command, Option } from 'commander';
import type { ActivityFormat } from '../index.js';
import { checkOutputs } from './outputs.js';
import { printResult, printWarnings, showProgress } from './terminal.js';
import { addTraceOptions, forEachFile, type TraceFlags, traceSettings } from './trace-options.js';
import { usage, wholeNumber } from './values.js';

interface ActivityFlags extends TraceFlags {
  scope?: string;
  worstWindow?: string;
  depth?: number;
  limit?: number;
  format?: ActivityFormat;
  output?: string;
}

const FORMATS: ActivityFormat[] = ['text', 'json', 'csv', 'saif', 'tcf'];

export function activityCommand(): Command {
  const command = new Command('activity')
    .description('inspect, cut, merge and convert activity files; needs no design')
    .argument('<file...>', 'VCD, FST, SAIF or TCF; - is standard input. Several are merged')
    .option('--scope <path>', 'keep only this scope and what it holds');
  return addTraceOptions(command)
    .option('--worst-window <length>', 'count only the stretch of this length, such as 100ns, with most transitions')
    .option('--depth <n>', 'levels of scopes to list below the first (default: 2 in text, all in JSON)', wholeNumber)
    .option(
      '--limit <n>',
      'rows in each table, busiest first; 0 is all (default: 20 in text, all otherwise)',
      wholeNumber,
    )
    .addOption(
      new Option('--format <format>', "form of the result (default: by the output's extension, else text)").choices(
        FORMATS,
      ),
    )
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExamples:\n  picowatt activity run.fst\n  picowatt activity idle.vcd busy.vcd --weight 9 --weight 1 -o mix.saif',
    )
    .action(activity);
}

async function activity(paths: string[], flags: ActivityFlags): Promise<void> {
  const { ActivityTotals, formatActivity } = await import('../index.js');
  const { scope, worstWindow, depth, limit, output } = flags;
  const format = flags.format ?? 'text';
  if ((format === 'saif' || format === 'tcf') && (depth ?? limit) !== undefined)
    throw usage(`--depth and --limit shorten tables, and cannot cut a ${format.toUpperCase()} file`, 'use --scope');
  checkOutputs([output], paths);
  const files = forEachFile(
    paths.map((file) => ({ file })),
    traceSettings(flags),
  );
  const totals = new ActivityTotals(files, { scope, worstWindow, onProgress: showProgress });
  printWarnings(totals.warnings);
  printResult(formatActivity(totals, format, { depth, limit }), output);
}
