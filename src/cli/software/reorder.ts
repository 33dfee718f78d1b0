import type { Command } from 'commander';
import type { ReorderOptions, ReorderResult } from '../../index.js';
import { repeated } from '../values.js';
import { CORE_OBSERVERS, coreOptions } from './core-options.js';
import { softwareJob } from './job.js';

/** No core is the default here, as the job is of use without one. */
function withCore(command: Command): Command {
  for (const option of coreOptions(command).options)
    if (option.long === '--core') option.description = 'measure the saving on the gates of ibex, mini or a description';
  return command;
}

export function reorderCommand(): Command {
  return softwareJob<ReorderOptions, ReorderResult>({
    name: 'reorder',
    description: 'reorder the instructions inside basic blocks, so that less switches',
    example: 'sort.elf --input typical.txt --check-input other.txt --write-elf sort-quiet.elf',
    options: (command) =>
      withCore(command)
        .option('--check-input <file>', 'another input, to check and score the new program on; repeatable', repeated)
        .option('--leave <function>', 'leave this function as it is; repeatable', repeated)
        .option('--write-elf <file>', 'write the new program here, if every check passes'),
    run: (library, options) => library.reorderProgram(options, CORE_OBSERVERS),
    passes: (result) => result.same,
  });
}
