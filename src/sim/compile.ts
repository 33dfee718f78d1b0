import type { IntMap } from '../base/int-map.js';
import type { Circuit } from '../design/circuit.js';
import { type NetId, NONE } from '../design/design.js';
import { lower } from './cycle/lower.js';
import { type Program, schedule } from './cycle/program.js';
import { findClockNets } from './simulator.js';

/** A circuit made ready for any number of runs. */
export interface Compiled {
  circuit: Circuit;
  /** By net: 1 where values come from outside, whatever drives it. */
  given: Uint8Array;
  isClock: Uint8Array;
  program: Program;
  /** The inputs that a cell or a port can see, and that are not given. */
  openInputs: NetId[];
  disagreements: Map<NetId, number>;
  misses: Map<NetId, number>;
  firstState: IntMap;
}

/** Compiles what the `wanted` nets depend on; by default, the whole design. See `Lowered` for the rest. */
export function compile(
  circuit: Circuit,
  given: Uint8Array,
  wanted: Iterable<NetId> = given.keys(),
  checked: Iterable<NetId> = [],
  registers: Iterable<NetId> = [],
): Compiled {
  const { gates, disagreements, misses, firstState } = lower(circuit, given, wanted, checked, registers);
  const isClock = findClockNets(circuit);
  const program = schedule(gates, isClock);
  const isRead = new Uint8Array(given.length);
  for (const net of circuit.design.pinNet) isRead[net] = 1;
  const openInputs = Array.from(
    program.inputs.filter((net) => isRead[net] && !given[net] && net < circuit.design.firstUnnamedNet),
  );
  return { circuit, given, isClock, program, openInputs, disagreements, misses, firstState };
}

/** Whether a run works out the net's values itself. */
export function isSimulated({ program }: Compiled, net: NetId): boolean {
  return program.signalOf[net] !== NONE && program.signalOf[net] !== program.inputOf[net];
}
