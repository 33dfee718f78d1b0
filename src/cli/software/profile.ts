import { type Command, Option } from 'commander';
import type { FitOptions, FitResult, ProgramProfile, ProgramProfileOptions } from '../../index.js';
import { wholeNumber } from '../values.js';
import { CORE_OBSERVERS, coreOptions } from './core-options.js';
import { softwareJob } from './job.js';

const IBEX = '--core ibex --lib cells.lib --netlist ibex.v --clock clk_i=20ns';

export function programProfileCommand(): Command {
  return softwareJob<ProgramProfileOptions, ProgramProfile>({
    name: 'profile',
    description: "a program's energy on a core's gates, by instruction, function and line",
    example: `sort.elf ${IBEX} --write-flame-graph sort.folded`,
    options: (command) =>
      coreOptions(command)
        .option('--model <file>', 'a model from `software fit`, in place of the core')
        .option('--write-flame-graph <file>', 'write collapsed stacks here, for speedscope or flamegraph.pl')
        .option('--write-trace <file>', "write the core's inputs here, as a VCD for --activity")
        .addOption(
          new Option('--by <rows>', 'the one table of the text or CSV').choices([
            'opcode',
            'function',
            'line',
            'address',
          ]),
        )
        .option('--limit <n>', 'rows in each table of the text; 0 is all (default: 10)', wholeNumber),
    run: (library, options) => library.profileProgram(options, CORE_OBSERVERS),
  });
}

export function fitCommand(): Command {
  return softwareJob<FitOptions, FitResult>({
    name: 'fit',
    description: 'fit a fast energy model to runs on gates, and judge it on programs left out',
    example: `sort.elf crc.elf format.elf ${IBEX} --write-model ibex.model.json`,
    takesSeveral: true,
    options: (command) => coreOptions(command).option('--write-model <file>', 'write the model here, for --model'),
    run: (library, options) => library.fitEnergyModel(options, CORE_OBSERVERS),
  });
}
