import { Command, InvalidArgumentError, Option } from 'commander';
import { parseDecimal, parseQuantity } from '../../base/units.js';
import type * as Library from '../../index.js';
import { formatOption } from '../output-format.js';
import { checkOutputs, svgFile } from '../outputs.js';
import { CHECK_FAILED, printResult, printWarnings } from '../terminal.js';

interface OutputFlags {
  format: Library.ReportFormat;
  output?: string;
  plot?: string;
}

export interface Job<Options, Result> {
  name: string;
  description: string;
  example: string;
  /** The job's own options, whose names are those of the library's. */
  options: (command: Command) => Command;
  run: (library: typeof Library, options: Options) => Promise<Result>;
  /** False gives exit status 1. */
  passes?: (result: Result) => boolean;
}

export function jobCommand<Options, Result extends Library.SystemResult>(job: Job<Options, Result>): Command {
  const command = job
    .options(new Command(job.name).description(job.description))
    .option('--machine <file>', 'machine description in JSON')
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .option('--plot <file>', 'write a plot here, as SVG', svgFile)
    .addHelpText(
      'after',
      `\nWith no input, runs a synthetic example.\n\nExample:\n  picowatt system ${job.name} ${job.example}`,
    );
  return command.action(async ({ format, output, plot, ...options }: OutputFlags & Record<string, unknown>) => {
    const inputs = command.options
      .filter(({ flags }) => flags.endsWith('<file>'))
      .flatMap((option) => options[option.attributeName()] ?? []);
    checkOutputs([output ?? '-', plot], inputs as string[]);
    const library = await import('../../index.js');
    const result = await job.run(library, options as Options);
    printWarnings(result.warnings);
    if (plot !== undefined) printResult(await library.plotSystemResult(result), plot);
    printResult(await library.formatSystemResult(result, format), output);
    if (job.passes?.(result) === false) process.exitCode = CHECK_FAILED;
  });
}

export const coreReportOption = (): Option =>
  new Option('--core-report <file>', "a JSON power report, for the core's dynamic and leakage power");

/** On the command line `--limit` counts rows, so the library's `limit` goes by the name that `report` has for it. */
export function withLimit<Options>(flags: Options & { maxJunction?: number }): Options {
  const { maxJunction, ...options } = flags;
  return { ...options, limit: maxJunction } as Options;
}

export function temperature(text: string): number {
  const [, number = '', unit] = /^(.*?)\s*°?([CK])$/i.exec(text) ?? [];
  const degrees = (parseDecimal(number) ?? Number.NaN) - (unit?.toUpperCase() === 'K' ? 273.15 : 0);
  if (!(degrees > -273.15)) throw new InvalidArgumentError('Give a temperature with its unit, such as 85C.');
  return degrees;
}

export function duration(text: string): number {
  const seconds = /\d/.test(text) ? parseQuantity(text, 's') : undefined;
  if (seconds === undefined) throw new InvalidArgumentError('Give a time with its unit, such as 20ms.');
  return seconds;
}

export function dimensions(text: string): { rows: number; columns: number } {
  const match = /^([1-9]\d*)(?:x([1-9]\d*))?$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Give rows and columns, such as 8x8.');
  return { rows: Number(match[1]), columns: Number(match[2] ?? match[1]) };
}
