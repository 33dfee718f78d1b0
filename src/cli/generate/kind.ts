import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import type { MeasurableBlock, Measurement, MeasureOptions, Observers } from '../../index.js';
import { checkOutputs } from '../outputs.js';
import { OBSERVERS, printResult, printWarnings } from '../terminal.js';
import { addMeasureOptions, measureRequest } from './measure.js';

type Library = typeof import('../../index.js');

interface OutputFlags {
  name?: string;
  output?: string;
  measure?: boolean;
  activity?: string;
}

/** Passes on text that is no number, so that the library refuses it with the parameter's legal range. */
export function count(text: string): number | string {
  return /^-?\d{1,15}$/.test(text) ? Number(text) : text;
}

/** A file that is written beside the Verilog, if its option is given. */
interface ExtraFile<Block> {
  option: Option;
  write(library: Library, block: Block, file: string): Iterable<string>;
}

type Chooser<Block> = (
  library: Library,
  options: MeasureOptions,
  observers: Observers,
) => { block: Block; measurement: Measurement };

export interface Kind<Parameters, Block> {
  generate(library: Library, parameters: Partial<Parameters>): Block;
  /** For parameters that leave the block to be chosen by measuring. */
  choose?(parameters: Partial<Parameters>): Chooser<Block> | undefined;
  files?: ExtraFile<Block>[];
  /** The options of its workload, named as in `MeasureOptions`. */
  workload: Option[];
  example: string;
}

/**
 * Makes a command one kind of `picowatt generate`. Its own flags must be named as the generator's parameters, and have
 * no defaults: the library holds those.
 */
export function asKind<Parameters, Block extends MeasurableBlock = MeasurableBlock>(
  command: Command,
  kind: Kind<Parameters, Block>,
): Command {
  const files: ExtraFile<Block>[] = [
    {
      option: new Option('--test-bench <file>', 'also write a self-checking test bench'),
      write: (_, block) => [block.testBench],
    },
    ...(kind.files ?? []),
  ];
  command
    .option('--name <module>', "the top module (default: the output file's name, or the kind)")
    .option('-o, --output <file>', 'write the Verilog here, not to standard output')
    .addHelpText('after', `\nExample:\n  picowatt generate ${command.name()} ${kind.example}`);
  for (const { option } of files) command.addOption(option);
  const measureNames = addMeasureOptions(command, kind.workload);
  const otherNames = [...measureNames, 'output', ...files.map(({ option }) => option.attributeName())];
  return command.action(async () => {
    const library = await import('../../index.js');
    const flags = command.opts<OutputFlags>();
    const { output, measure, activity } = flags;
    const those = (has: (key: string) => boolean): object =>
      Object.fromEntries(Object.entries(flags).filter(([key]) => has(key)));
    const stem = output?.match(/\.s?v$/) ? parse(output).name : undefined;
    const name = flags.name ?? (library.isModuleName(stem) ? stem : undefined);
    const parameters: object = { ...those((key) => !otherNames.includes(key)), name };
    const chooser = kind.choose?.(parameters);
    const request = measureRequest(
      those((key) => measureNames.includes(key)),
      chooser !== undefined,
    );
    // A choice is shown wherever standard output is free for it.
    const showsFigures = measure || (chooser && output !== undefined && output !== '-');
    const extras = files.flatMap(({ option, write }) => {
      const file: string | undefined = command.getOptionValue(option.attributeName());
      return file === undefined ? [] : [{ file, write }];
    });
    const places = [
      output ?? (showsFigures ? [] : '-'),
      extras.map(({ file }) => file),
      showsFigures ? '-' : [],
    ].flat();
    const inputs = [command.args, activity ?? [], (request?.options.lib ?? []) as string[]].flat();
    checkOutputs(places, inputs);

    const chosen = request && chooser?.(library, request.options, OBSERVERS);
    const block = chosen?.block ?? kind.generate(library, parameters);
    printWarnings(block.warnings);
    const measurement = chosen?.measurement ?? (request && library.measureBlock(block, request.options, OBSERVERS));
    if (output !== undefined || !showsFigures) printResult([block.verilog], output);
    for (const { file, write } of extras) printResult(write(library, block, file), file);
    printWarnings(measurement?.warnings ?? []);
    if (measurement && showsFigures) printResult(library.formatMeasurement(measurement, request?.format));
  });
}
