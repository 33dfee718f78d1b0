import type { Command } from 'commander';
import { repeated } from './values.js';

/** Lets a repeatable option take all the files of a pattern such as `rtl/*.v`, where no argument could follow them. */
export function acceptFileLists(command: Command): void {
  for (const inner of command.commands) acceptFileLists(inner);
  if (command.registeredArguments.length > 0) return;
  for (const option of command.options)
    if (option.parseArg === repeated && option.flags.endsWith('file>')) option.variadic = true;
}
