import { Command, InvalidArgumentError, Option } from 'commander';
import { parseQuantity } from '../base/units.js';
import type { OptimizeFormat } from '../index.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions } from './design-options.js';
import { formatOption, rowLimit, TEXT_ROWS } from './output-format.js';
import { checkOutputs } from './outputs.js';
import { CHECK_FAILED, OBSERVERS, printError, printResult, printWarnings } from './terminal.js';
import { repeated, usage, wholeNumber } from './values.js';

interface OptimizeFlags extends DesignFlags {
  writeNetlist?: string;
  writeSdc?: string;
  suggest?: boolean;
  limit?: number;
  listPasses?: boolean;
  passes?: string[];
  scoreActivity?: string[];
  minSlack?: string;
  proofTime?: number;
  testEnable?: string[];
  allowCell?: string[];
  dontUse?: string[];
  format: OptimizeFormat;
  output?: string;
}

function seconds(text: string): number {
  const value = /\d/.test(text) ? parseQuantity(text, 's') : undefined;
  if (value === undefined) throw new InvalidArgumentError('Give a time, such as 60s.');
  return value;
}

const listed = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((name) => name.trim()),
];

export function optimizeCommand(): Command {
  return addDesignOptions(new Command('optimize').description('proven netlist changes that save power'))
    .option('--write-netlist <file>', 'write the optimised netlist')
    .option('--write-sdc <file>', "write the constraints that it needs beside the design's own")
    .addOption(
      new Option('--suggest', 'only list the opportunities, ranked by watts').conflicts(['writeNetlist', 'writeSdc']),
    )
    .option(
      '--limit <n>',
      `with --suggest: how many to list; 0 is all (default: ${TEXT_ROWS} in text, all otherwise)`,
      wholeNumber,
    )
    .option('--passes <names>', 'with commas; "default" is all that keep the interface', listed)
    .option('--list-passes', 'say what each pass does')
    .option('--score-activity <file>', 'a trace to score on, in place of the second half (repeatable)', repeated)
    .option('--min-slack <time>', 'no path ends with less, or with less than it had if that is less (default: 0)')
    .option('--proof-time <time>', 'after which a proof rejects its change (default: 60s)', seconds)
    .option(
      '--test-enable <port>',
      'an input that opens every new clock gate; !PORT is active low (repeatable)',
      repeated,
    )
    .option('--allow-cell <pattern>', 'library cells to choose from, though marked dont_use (repeatable)', repeated)
    .option('--dont-use <pattern>', 'library cells not to choose (repeatable)', repeated)
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExample:\n  picowatt optimize --lib cells.lib --netlist top.v --sdc top.sdc --activity run.vcd --write-netlist lean.v',
    )
    .action(optimize);
}

async function optimize(flags: OptimizeFlags): Promise<void> {
  const { formatOptimization, formatSuggestions, optimizeDesign, optimizePasses, suggestOptimizations } = await import(
    '../index.js'
  );
  const { writeNetlist, writeSdc, output, format, scoreActivity = [] } = flags;
  if (flags.listPasses) {
    printResult(
      optimizePasses().map(
        ({ name, help, changesInterface }) =>
          `${name.padEnd(20)}${help}${changesInterface ? ' (only when named)' : ''}\n`,
      ),
    );
    return;
  }
  if (flags.limit !== undefined && !flags.suggest)
    throw usage('--limit cuts the list of suggestions', 'pass --suggest, or leave it out');
  const outputs = [writeNetlist, writeSdc, output ?? '-'];
  if (writeNetlist === '-' || writeSdc === '-')
    throw usage('the netlist and the constraints cannot go to standard output', 'give each a file of its own');
  const design = await resolveDesignOptions(flags);
  checkOutputs(outputs, [...inputPaths(flags, design), ...scoreActivity]);
  const options = {
    ...design,
    passes: flags.passes,
    scoreActivity,
    minSlack: flags.minSlack,
    proofSeconds: flags.proofTime,
    testEnables: flags.testEnable,
    allowCells: flags.allowCell,
    dontUse: flags.dontUse,
  };
  if (flags.suggest) {
    const found = suggestOptimizations(options, OBSERVERS);
    printWarnings(found.warnings);
    printResult(formatSuggestions(found, format, rowLimit(flags)), output);
    return;
  }
  const { report, netlist, sdc } = optimizeDesign(options, OBSERVERS);
  if (writeNetlist !== undefined) printResult([netlist], writeNetlist);
  if (writeSdc !== undefined) printResult([sdc], writeSdc);
  printWarnings(report.warnings);
  printResult(formatOptimization(report, format), output);
  if (writeNetlist === undefined && format === 'text' && report.after.total < report.before.total)
    printError('\nTo keep the result, pass --write-netlist FILE.\n');
  if (report.passes.some(({ outcome }) => outcome === 'refuted')) process.exitCode = CHECK_FAILED;
}
