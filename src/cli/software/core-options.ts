import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { withCommas } from '../../base/diagnostics.js';
import type { CoreOptions, SoftwareObservers } from '../../index.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions } from '../design-options.js';
import { OBSERVERS, showStatus } from '../terminal.js';

/** Those of the design's options that do not concern its activity, which the program gives. */
const DESIGN_FLAGS =
  'project lib netlist rtl includeDir define parameter flatten gateClocks top sdc clock spef wireLoad def lef wireCapacitance upf delay sdf threads'.split(
    ' ',
  );

export const CORE_OBSERVERS: SoftwareObservers = {
  ...OBSERVERS,
  onCycles: (program, done, total) =>
    showStatus(`Cycle ${withCommas(done)} of ${withCommas(total)} of ${basename(program)}`),
};

/** `--core`, and the options that give its design. */
export function coreOptions(command: Command): Command {
  command.addOption(
    new Option('--core <name|file>', 'ibex, mini or a description (default: mini, with its own gates)'),
  );
  for (const option of addDesignOptions(command.createCommand()).options)
    if (DESIGN_FLAGS.includes(option.attributeName())) command.addOption(option);
  return command;
}

/** The options as the library takes them, with those of a design gathered into `design`; and that design's files. */
export async function gatherDesign(flags: object): Promise<{ options: CoreOptions; files: string[] }> {
  const [given, others] = [true, false].map((isDesign) =>
    Object.fromEntries(Object.entries(flags).filter(([name]) => DESIGN_FLAGS.includes(name) === isDesign)),
  );
  const files = typeof others.core === 'string' ? [others.core] : [];
  if (Object.keys(given).length === 0) return { options: others, files };
  const design = await resolveDesignOptions(given as DesignFlags);
  return { options: { ...others, design }, files: [...files, ...inputPaths(given, design)] };
}
