import { Command } from 'commander';
import type * as Library from '../../index.js';
import { formatOption } from '../output-format.js';
import { checkOutputs } from '../outputs.js';
import { CHECK_FAILED, printResult, printWarnings } from '../terminal.js';
import { wholeNumber } from '../values.js';
import { gatherDesign } from './core-options.js';

interface OutputFlags extends Library.SoftwareViewOptions {
  format: Library.ReportFormat;
  output?: string;
}

export interface SoftwareJob<Options, Result> {
  name: string;
  description: string;
  example: string;
  /** Gives `programs`, in place of `program`. */
  takesSeveral?: boolean;
  /** The job's own options, named as the library's are. Those named `--write-...` are its outputs. */
  options: (command: Command) => Command;
  run: (library: typeof Library, options: Options) => Promise<Result>;
  /** False gives exit status 1. */
  passes?: (result: Result) => boolean;
}

function checkFiles(command: Command, moreInputs: readonly string[]): void {
  const [inputs, outputs] = [[...command.args, ...moreInputs], [] as string[]];
  for (const option of command.options) {
    const isOutput = /^--(?:output|write-)/.test(option.long ?? '');
    const files: string[] = [command.getOptionValue(option.attributeName()) ?? []].flat();
    if (isOutput || option.flags.endsWith('<file>')) (isOutput ? outputs : inputs).push(...files);
  }
  checkOutputs(outputs, inputs);
}

export function softwareJob<Options, Result extends Library.SoftwareResult>(
  job: SoftwareJob<Options, Result>,
): Command {
  const program = new Command(job.name)
    .description(job.description)
    .argument(job.takesSeveral ? '<program...>' : '<program>', 'a statically linked RV32IMC ELF file')
    .option('--input <file>', "the program's standard input");
  const command = job
    .options(program)
    .option('--max-instructions <n>', 'give up on a program that has not ended by then', wholeNumber)
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText('after', `\nExample:\n  picowatt software ${job.name} ${job.example}`);
  return command.action(async () => {
    const { format, output, ...flags } = command.opts<OutputFlags>();
    const { options, files } = await gatherDesign(flags);
    checkFiles(command, files);
    const library = await import('../../index.js');
    const programs = job.takesSeveral ? { programs: command.args } : { program: command.args[0] };
    const result = await job.run(library, { ...options, ...programs } as Options);
    printWarnings(result.warnings);
    printResult(await library.formatSoftwareResult(result, format, flags), output);
    if (job.passes?.(result) === false) process.exitCode = CHECK_FAILED;
  });
}
