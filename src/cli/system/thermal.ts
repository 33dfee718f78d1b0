import { type Command, Option } from 'commander';
import type { ThermalOptions, ThermalResult } from '../../index.js';
import { decimal, wholeNumber } from '../design-options.js';
import { share } from '../values.js';
import { coreReportOption, dimensions, jobCommand, temperature, withLimit } from './job.js';

export function thermalCommand(): Command {
  const transient = (flags: string, description: string): Option =>
    new Option(flags, description).implies({ transient: true });
  return jobCommand<ThermalOptions, ThermalResult>({
    name: 'thermal',
    description: 'steady and transient temperatures of a die in its package',
    example: '--floorplan chip.flp --power-trace run.ptrace --config package.config --plot heat.svg',
    options: (command) =>
      command
        .option('--floorplan <file>', "blocks, in HotSpot's format")
        .option('--power-trace <file>', "watts of each block over time, in HotSpot's format")
        .option('--power-map <file>', 'in place of those two: the power map of a placed design, in JSON')
        .option('--config <file>', "the package, in HotSpot's format")
        .option('--materials <file>', 'materials that the configuration names')
        .option('--grid <rowsxcolumns>', 'cells of the die (default: 64x64)', dimensions)
        .option('--ambient <degrees>', "replaces the configuration's, as in 25C", temperature)
        .option('--max-junction <degrees>', 'exit with status 1 if a cell gets hotter than this', temperature)
        .option('--transient', 'follow the trace over time too')
        .addOption(
          transient('--start <state>', 'where the transient starts (default: initial)').choices(['initial', 'steady']),
        )
        .addOption(transient('--substeps <n>', 'steps in each sample (default: 4)').argParser(wholeNumber))
        .addOption(
          transient('--capacity-scale <factor>', 'multiplies every heat capacity (default: 1)').argParser(decimal),
        )
        .option('--leakage <file>', 'leakage to add, in the form of a power trace; it follows the temperature')
        .option('--leakage-share <share>', "or the share of each block's mean power that is leakage", share)
        .option('--leakage-temperature <degrees>', 'where that leakage holds (default: 60C)', temperature)
        .option('--leakage-doubling <kelvin>', 'the rise that doubles it (default: 25K)', (text) =>
          decimal(text.replace(/°?[CK]$/i, '')),
        )
        .addOption(coreReportOption()),
    run: (library, options) => library.analyseThermal(withLimit(options)),
    passes: (result) => result.withinLimit !== false,
  });
}
