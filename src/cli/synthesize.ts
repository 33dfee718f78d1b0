import { Command } from 'commander';
import { addSourceOptions, type DesignFlags, inputPaths, resolveDesignOptions } from './design-options.js';
import { checkOutputs } from './outputs.js';
import { OBSERVERS, printResult, printWarnings } from './terminal.js';

export function synthesizeCommand(): Command {
  return addSourceOptions(new Command('synthesize').description('write the netlist that --rtl stands for'))
    .option('-o, --output <file>', 'write the netlist here, not to standard output')
    .addHelpText('after', '\nExample:\n  picowatt synthesize --lib cells.lib --rtl top.v -o netlist.v')
    .action(synthesize);
}

async function synthesize(flags: DesignFlags & { output?: string }): Promise<void> {
  const { PowerAnalysis } = await import('../index.js');
  const design = await resolveDesignOptions(flags);
  checkOutputs([flags.output], inputPaths(flags, design));
  const { netlist, warnings } = new PowerAnalysis(design, OBSERVERS).synthesize();
  printWarnings(warnings);
  printResult([netlist], flags.output);
}
