import { Command, Option } from 'commander';
import type { HazardKey, HazardOptions } from '../index.js';
import { addConditionOptions, type ConditionFlags, overruledFlags, situationOf } from './condition-options.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions, wholeNumber } from './design-options.js';
import { formatOption } from './output-format.js';
import { checkOutputs } from './outputs.js';
import { CHECK_FAILED, OBSERVERS, printResult, printWarnings } from './terminal.js';

const ORDERS: Record<string, HazardKey> = {
  'total-power': 'totalPower',
  'spurious-power': 'spuriousPower',
  'functional-power': 'functionalPower',
  'spurious-transitions': 'spuriousTransitions',
  'functional-transitions': 'functionalTransitions',
};

interface HazardFlags extends DesignFlags, ConditionFlags, Omit<HazardOptions, 'mode' | 'sort'> {
  sort: string;
  format: 'text' | 'json' | 'csv';
  output?: string;
}

export function hazardsCommand(): Command {
  const command = new Command('hazards').description('functional and spurious transitions, by net or by cycle');
  return addConditionOptions(addDesignOptions(command))
    .addOption(new Option('--by <list>', 'what to list (default: net)').choices(['net', 'cycle']))
    .option('--detailed', 'under each net its cycles, or under each cycle its nets')
    .addOption(new Option('--sort <key>', 'order of the rows').choices(Object.keys(ORDERS)).default('total-power'))
    .option('--ascending', 'the smallest first')
    .option('--max-nets <n>', 'nets to list; 0 is all (default: 20)', wholeNumber)
    .option('--max-cycles <n>', 'cycles to list; 0 is all (default: 20)', wholeNumber)
    .option('--cycles-of <clock>', 'the clock whose cycles count (default: the fastest)')
    .addOption(
      new Option('--edge <edge>', 'the edges that start a cycle (default: rising)').choices([
        'rising',
        'falling',
        'both',
      ]),
    )
    .option('--interval <length>', 'in place of a clock, cycles of this length')
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExample:\n  picowatt hazards --project picowatt.json --delay library --sort spurious-power',
    )
    .action(hazards);
}

async function hazards(flags: HazardFlags): Promise<void> {
  const { formatHazards, PowerAnalysis } = await import('../index.js');
  const { by, detailed, ascending, cyclesOf, edge, interval, output } = flags;
  const design = await resolveDesignOptions(flags);
  checkOutputs([output], inputPaths(flags, design));
  const [maxNets, maxCycles] = [flags.maxNets, flags.maxCycles].map((most) =>
    most === 0 ? Number.POSITIVE_INFINITY : most,
  );
  const result = new PowerAnalysis(design, OBSERVERS).hazards({
    ...situationOf(flags),
    ...{ by, detailed, ascending, cyclesOf, edge, interval, maxNets, maxCycles },
    sort: ORDERS[flags.sort],
  });
  result.warnings.push(...overruledFlags(flags, design, flags.mode ?? ['active']));
  printWarnings(result.warnings);
  printResult(formatHazards(result, flags.format), output);
  if (result.thermal?.runaway) process.exitCode = CHECK_FAILED;
}
