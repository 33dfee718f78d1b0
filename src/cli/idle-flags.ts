import type { Diagnostic } from '../base/diagnostics.js';
import type { DesignOptions, PowerReport } from '../index.js';
import type { ConditionFlags } from './condition-options.js';
import type { DesignFlags } from './design-options.js';

/** Flags that had nothing to act on, and would seem to have been obeyed. */
export function idleFlags(
  flags: DesignFlags & ConditionFlags,
  { rtl = [] }: DesignOptions,
  { thermal, simulations, scenario }: Pick<PowerReport, 'thermal' | 'simulations' | 'scenario'>,
): Diagnostic[] {
  // A scenario does not list the runs of all its modes.
  const isRandom = scenario !== undefined || simulations.some(({ kind }) => kind === 'random');
  const isSeeded = isRandom || simulations.some(({ seed }) => seed !== undefined);
  const cases = [
    ['--max-junction', flags.maxJunction, thermal !== undefined, 'it needs --ambient, and --theta-ja or --cooling'],
    ['--cycles', flags.cycles, isRandom, 'it counts cycles of random inputs; --window cuts a trace'],
    ['--effort', flags.effort, isRandom, 'it sets how long random inputs run, and this run has none'],
    ['--seed', flags.seed, isSeeded, 'it seeds random inputs, and this run has none'],
    ['--gate-clocks', flags.gateClocks, rtl.length > 0, 'it applies to --rtl; picowatt optimize gates a netlist'],
    ['--include-dir', flags.includeDir, rtl.length > 0, 'it applies to --rtl'],
    ['--define', flags.define, rtl.length > 0, 'it applies to --rtl'],
    ['--parameter', flags.parameter, rtl.length > 0, 'it applies to --rtl'],
    ['--flatten', flags.flatten, rtl.length > 0, 'it applies to --rtl'],
  ] as const;
  return cases
    .filter(([, given, isUsed]) => given !== undefined && !isUsed)
    .map(([flag, , , help]) => ({ code: 'option-unused', message: `${flag} has no effect here`, help }));
}
