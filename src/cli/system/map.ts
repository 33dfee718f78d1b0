import type { Command } from 'commander';
import type { MapOptions, MapResult } from '../../index.js';
import { decimal, repeated, wholeNumber } from '../design-options.js';
import { coreReportOption, dimensions, duration, jobCommand, temperature, withLimit } from './job.js';

export function mapCommand(): Command {
  return jobCommand<MapOptions, MapResult>({
    name: 'map',
    description: 'active and dark cores for applications that arrive on a mesh, under a temperature limit',
    example: '--graphs camera.tgff --arrivals arrivals.csv --mesh 5x5 --max-junction 80C',
    options: (command) =>
      command
        .option('--graphs <file>', 'task graphs, as TGFF or STG (repeatable)', repeated)
        .option('--task-cycles <n>', "cycles in one unit of a task's time (default: 1000)", decimal)
        .option('--arrivals <file>', 'a table of application, arrival, graph and duration')
        .option('--applications <n>', 'or this many arrive at random (default: 60)', wholeNumber)
        .option('--load <factor>', 'the share of the cores that those would fill at full speed (default: 1)', decimal)
        .option('--seed <n>', 'of the random choices (default: 1)', wholeNumber)
        .option('--mesh <rowsxcolumns>', "replaces the machine's", dimensions)
        .option('--max-junction <degrees>', "replaces the machine's limit", temperature)
        .option('--config <file>', "the package, in HotSpot's format")
        .option('--materials <file>', 'materials that the configuration names')
        .option('--control-interval <time>', 'between decisions (default: 25ms)', duration)
        .addOption(coreReportOption()),
    run: (library, options) => library.planMapping(withLimit(options)),
    passes: (result) => result.withinLimit,
  });
}
