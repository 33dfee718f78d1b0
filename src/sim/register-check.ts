import { type Location, plural, Tally, type Warnings } from '../base/diagnostics.js';
import type { Circuit } from '../design/circuit.js';
import { instancePath, type NetId, NONE } from '../design/design.js';
import type { Simulation } from './simulation.js';
import { findClockNets, isFlopOutput } from './simulator.js';

/** A few may come of how the run starts, or of a gap in the trace. */
const LEAST_MISSES = 16;
const SHARE_OF_TOGGLES = 0.2;

/**
 * The recorded flip-flops that can be held to their logic. None can beside a recorded divider, whose output changes at
 * one timestamp with its own clock, so that the trace does not say what saw which.
 */
export function checkableRegisters(circuit: Circuit, recorded: readonly NetId[]): NetId[] {
  const registers = recorded.filter((net) => isFlopOutput(circuit.design, net));
  if (registers.length === 0) return [];
  const isClock = findClockNets(circuit);
  return registers.some((net) => isClock[net]) ? [] : registers;
}

/** A trace of other RTL, or of other parameters, matches every register by name and so looks sound. */
export function warnOfStrayRegisters(
  { cycle, compiled }: Simulation,
  unknown: Float32Array,
  warnings: Warnings,
  at: Location,
): void {
  const { circuit, isClock, program, misses } = compiled;
  const { design } = circuit;
  const togglesOf = (node: number): number =>
    program.signalOf[node] === NONE ? 0 : cycle.toggles[program.signalOf[node]];
  const cycles = program.inputs.reduce((most, net) => (isClock[net] ? Math.max(most, togglesOf(net) / 2) : most), 0);
  const stray = new Tally();
  for (const [net, node] of misses) {
    // While it is X in the trace, any value is right.
    if (togglesOf(node) - unknown[net] * cycles >= Math.max(LEAST_MISSES, SHARE_OF_TOGGLES * togglesOf(net)))
      stray.add(() => instancePath(design, design.pinInstance[design.netDriver[net]]));
  }
  if (stray.count === 0) return;
  const message = `in the trace, ${plural(stray.count, 'flip-flop takes', 'flip-flops take')} other values than the design gives (${stray})`;
  const help =
    "check that the trace is of this design, with the test bench's --parameter and --define values; inputs that race the clock do this too";
  warnings.add('registers-disagree', message, help, at);
}
