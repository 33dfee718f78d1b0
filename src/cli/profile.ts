import { Command, Option } from 'commander';
import type { ProfileOptions, StreamedProfile } from '../index.js';
import { addConditionOptions, type ConditionFlags, overruledFlags, situationOf } from './condition-options.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions, wholeNumber } from './design-options.js';
import { checkOutputs } from './outputs.js';
import { CHECK_FAILED, OBSERVERS, printResult, printWarnings } from './terminal.js';
import { power, usage } from './values.js';

interface ProfileFlags extends DesignFlags, ConditionFlags, Omit<ProfileOptions, 'instances' | 'mode'> {
  by?: string;
  format?: (typeof FORMATS)[number];
  output?: string;
}

const FORMATS = ['text', 'json', 'csv', 'vcd', 'html'] as const;

export function profileCommand(): Command {
  return addConditionOptions(
    addDesignOptions(new Command('profile').description('power over time, with peaks and glitches')),
  )
    .option('--interval <length>', 'the length of each point, such as 100ns (default: a clock cycle)')
    .option('--cycles-of <clock>', 'the clock whose cycles are the points (default: the fastest)')
    .addOption(
      new Option('--edge <edge>', 'the edges that start a point (default: rising)').choices([
        'rising',
        'falling',
        'both',
      ]),
    )
    .option('--extrema', 'list only the points where power turns')
    .option('--above <power>', 'list only the points that take more than this, such as 2mW', power)
    .option('--worst-window <length>', 'find the stretch of this length that takes most power (default: 10 points)')
    .addOption(
      new Option('--by <breakdown>', "also list each instance's energy").choices(['group', 'hierarchy', 'instance']),
    )
    .option('--depth <n>', 'levels of the hierarchy with figures of their own (default: 1)', wholeNumber)
    .option('--limit <n>', 'contributors to the peak, and glitching nets; 0 is all (default: 10)', wholeNumber)
    .option('--contributors <n>', 'in JSON and HTML: the instances that take most at each point', wholeNumber)
    .option('--max-points <n>', 'merge neighbouring points past this many (default: 100000)', wholeNumber)
    .addOption(
      new Option('--format <format>', "form of the result (default: by the output's extension, or text)").choices(
        FORMATS,
      ),
    )
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExample:\n  picowatt profile --lib cells.lib --netlist top.v --sdc top.sdc --activity inputs.vcd --delay library',
    )
    .action(profile);
}

async function profile(flags: ProfileFlags): Promise<void> {
  const { formatProfile, PowerAnalysis } = await import('../index.js');
  const { interval, cyclesOf, worstWindow, depth, limit, maxPoints, contributors, by, output } = flags;
  const design = await resolveDesignOptions(flags);
  checkOutputs([output], inputPaths(flags, design));
  const analysis = new PowerAnalysis(design, OBSERVERS);
  const options: ProfileOptions = {
    ...situationOf(flags),
    interval,
    cyclesOf,
    ...{ edge: flags.edge, extrema: flags.extrema, above: flags.above },
    worstWindow,
    depth,
    limit: limit === 0 ? Number.POSITIVE_INFINITY : limit,
    maxPoints,
    contributors,
    instances: by === 'instance',
  };
  const judge = ({ warnings, thermal }: Pick<StreamedProfile, 'warnings' | 'thermal'>): void => {
    warnings.push(...overruledFlags(flags, design, flags.mode ?? ['active']));
    printWarnings(warnings);
    if (thermal?.runaway) process.exitCode = CHECK_FAILED;
  };
  const format = flags.format ?? 'text';
  if ((flags.extrema || flags.above !== undefined) && (format === 'vcd' || format === 'html'))
    throw usage('a waveform needs every point', 'leave out --extrema and --above');
  if (format === 'html') {
    const { profilePage } = await import('../web/pages.js');
    printResult(profilePage(analysis, design, options, judge), output);
    return;
  }
  const result = analysis.streamProfile(options);
  judge(result);
  printResult(formatProfile(result, format), output);
}
