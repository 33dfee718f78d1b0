import { Command, Option } from 'commander';
import type { CheckFormat } from '../index.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions } from './design-options.js';
import { checkOutputs } from './outputs.js';
import { CHECK_FAILED, OBSERVERS, printResult, printWarnings } from './terminal.js';
import { repeated, usage, wholeNumber } from './values.js';

interface CheckFlags extends DesignFlags {
  waivers?: string[];
  fix?: string | true;
  writeNetlist?: string;
  limit: number;
  format: CheckFormat;
  output?: string;
}

export function checkCommand(): Command {
  return addDesignOptions(new Command('check').description('power intent (UPF) against the netlist'))
    .option('--waivers <file>', 'violations to accept, one a line: RULE OBJECT REASON (repeatable)', repeated)
    .option('--fix [file]', 'write a netlist with the cells that the strategies call for, and check that')
    .option('--write-netlist <file>', 'where --fix writes, if it names no file itself')
    .option('--limit <n>', 'violations of each rule that text shows; 0 is all', wholeNumber, 20)
    .addOption(
      new Option('--format <format>', 'form of the result').choices(['text', 'json', 'csv', 'sarif']).default('text'),
    )
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText('after', '\nExample:\n  picowatt check --lib cells.lib --netlist top.v --upf top.upf --fix fixed.v')
    .action(check);
}

async function check(flags: CheckFlags): Promise<void> {
  const { checkIntent, formatCheck, repairIntent } = await import('../index.js');
  const target = typeof flags.fix === 'string' ? flags.fix : flags.writeNetlist;
  if (flags.fix && target === undefined)
    throw usage('--fix has no file to write the netlist to', 'write it as in --fix fixed.v');
  if (target === '-') throw usage('the netlist cannot go to standard output', 'give it a file of its own');
  const design = await resolveDesignOptions(flags);
  const options = { ...design, waivers: flags.waivers };
  checkOutputs([target, flags.output], [...inputPaths(flags, design), ...(flags.waivers ?? [])]);
  const repaired = target === undefined ? undefined : repairIntent(options, OBSERVERS);
  const report = repaired?.report ?? checkIntent(options, OBSERVERS);
  // The UPF may have loaded more files, and neither output is written if one would replace them.
  checkOutputs([target, flags.output], report.upf);
  if (repaired && target !== undefined) printResult(repaired.netlist, target);
  printWarnings(report.warnings);
  printResult(formatCheck(report, flags.format, flags.limit || undefined), flags.output);
  if (report.violations.length > 0) process.exitCode = CHECK_FAILED;
}
