import { Command, Option } from 'commander';
import type { PartitionFormat, PartitionOptions } from '../index.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions } from './design-options.js';
import { formatOption } from './output-format.js';
import { checkOutputs } from './outputs.js';
import { OBSERVERS, printResult, printWarnings } from './terminal.js';
import { share, usage, wholeNumber } from './values.js';

interface PartitionFlags extends DesignFlags, PartitionOptions {
  writeUpf?: string;
  format: PartitionFormat;
  output?: string;
}

export function partitionCommand(): Command {
  return addDesignOptions(new Command('partition').description('min-cut partitions, as candidate power domains'))
    .option('--parts <n>', 'how many (default: 2)', wholeNumber)
    .addOption(
      new Option('--method <method>', 'multilevel Fiduccia-Mattheyses (default), or Kernighan-Lin').choices([
        'fm',
        'kl',
      ]),
    )
    .addOption(
      new Option('--minimize <what>', 'the nets that are cut (default), or their toggles').choices([
        'nets',
        'activity',
      ]),
    )
    .addOption(
      new Option('--balance <what>', 'what the parts share evenly (default: cells)').choices(['cells', 'area']),
    )
    .option('--imbalance <share>', 'how far a part may pass an even share (default: 2%)', share)
    .option('--runs <n>', 'starts to take the best of (default: 8, and fewer on large designs)', wholeNumber)
    .option('--write-upf <file>', 'write the parts as switched domains, with isolation strategies')
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExample:\n  picowatt partition --lib cells.lib --netlist top.v --parts 4 --write-upf parts.upf',
    )
    .action(partition);
}

async function partition(flags: PartitionFlags): Promise<void> {
  const { formatPartition, partitionDesign } = await import('../index.js');
  const { parts, method, minimize, balance, imbalance, runs, writeUpf, output } = flags;
  if (writeUpf === '-') throw usage('the UPF cannot go to standard output', 'give it a file of its own');
  const design = await resolveDesignOptions(flags);
  checkOutputs([writeUpf, output], inputPaths(flags, design));
  const { report, upf } = partitionDesign({ ...design, parts, method, minimize, balance, imbalance, runs }, OBSERVERS);
  if (writeUpf !== undefined) printResult(upf, writeUpf);
  printWarnings(report.warnings);
  printResult(formatPartition(report, flags.format), output);
}
