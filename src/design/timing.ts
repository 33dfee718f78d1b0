import { memoised } from '../base/memoised.js';
import type { CellType } from './cell-type.js';
import type { Circuit } from './circuit.js';
import { IDEAL_CLOCK } from './clocks.js';
import { FIRST_NET, type NetId, NONE, netCount, type PinId, TO_PORT, typeOf } from './design.js';
import type { Loads } from './loads.js';
import type { Slews } from './slews.js';
import {
  captureOf,
  type Launch,
  launchesOf,
  NEVER,
  type PathPoint,
  RISE,
  TimingGraph,
  timeBetween,
} from './timing-graph.js';
import { timingRoles, timingSlews } from './timing-roles.js';

export interface TimedPath {
  /** From a clock's source or an input. */
  points: PathPoint[];
  /** The register's pin where it ends, or `NONE` at an output port. */
  end: PinId;
  delay: number;
  /** Infinite where no clock is at both ends. */
  slack: number;
}

export interface StaticTiming {
  /** By net: how long after its launching edge it may still move. Minus infinity if it never moves. */
  arrival: Float64Array;
  /** By net: how much later it could move, with every path through it still in time. Infinite if it is on none. */
  slack: Float64Array;
  /** The path that takes longest, and the one with the least slack. Undefined if nothing moves. */
  longest?: TimedPath;
  critical?: TimedPath;
}

/** A pin that must be still at an edge of its cell's clock. */
interface Check {
  pin: PinId;
  captures: { launch: Launch; latency: number }[];
}

/**
 * The latest arrival and the slack of each net, from the delay tables, with one pass each way for each clock edge.
 *
 * Ports have no delay outside the design, and an output belongs to the clock that launches it. A latch must have its
 * data when it opens, so it borrows no time. Paths stop at asynchronous pins, and where `orderNets` cut a loop. The
 * libraries' checks are left to `checkTiming`: every register is taken to need its data `setup` seconds early.
 */
export function analyseTiming(circuit: Circuit, loads: Loads, slews: Slews, setup = 0): StaticTiming {
  const { design, network } = circuit;
  const graph = new TimingGraph(circuit, loads, timingSlews(circuit, loads, slews));
  const launches = launchesOf(circuit);
  const checks = findChecks(circuit, graph, launches);
  const timing: StaticTiming = {
    arrival: new Float64Array(netCount(design)).fill(NEVER),
    slack: new Float64Array(netCount(design)).fill(Number.POSITIVE_INFINITY),
  };
  const required = new Float64Array(2 * netCount(design));
  for (const launch of launches) {
    const arrival = graph.forward(launch);
    required.fill(Number.POSITIVE_INFINITY);
    const endAt = (net: NetId, end: PinId, due: number): void => {
      for (let node = 2 * net; node < 2 * net + 2; node++) {
        if (arrival[node] === NEVER) continue;
        required[node] = Math.min(required[node], due);
        const [delay, slack] = [arrival[node], due - arrival[node]];
        const path = (): TimedPath => ({ points: graph.pathTo(node), end, delay, slack });
        if (!timing.longest || delay > timing.longest.delay) timing.longest = path();
        if (!timing.critical || slack < timing.critical.slack) timing.critical = path();
      }
    };
    const until = memoised((capture: Launch) => timeBetween(network.clocks, launch, capture));
    for (const { pin, captures } of checks) {
      const due = Math.min(...captures.map((capture) => until(capture.launch) + capture.latency));
      endAt(circuit.constants.pinSignal[pin], pin, due - setup);
    }
    const atPorts = timeBetween(network.clocks, launch, { clock: launch.clock, side: RISE });
    for (let net = FIRST_NET; net < timing.slack.length; net++)
      if (design.netFlags[net] & TO_PORT) endAt(net, NONE, atPorts);
    graph.backward(required);
    for (let node = 0; node < required.length; node++) {
      if (arrival[node] === NEVER) continue;
      const net = node >> 1;
      timing.arrival[net] = Math.max(timing.arrival[net], arrival[node]);
      timing.slack[net] = Math.min(timing.slack[net], required[node] - arrival[node]);
    }
  }
  return timing;
}

function findChecks(circuit: Circuit, graph: TimingGraph, launches: Launch[]): Check[] {
  const { design, constants } = circuit;
  const roles = timingRoles(circuit);
  const describe = memoised(captureOf);
  const registers: { instance: number; captures: Check['captures'] }[] = [];
  for (let instance = 0; instance < design.instanceType.length; instance++) {
    const type = typeOf(design, instance);
    if (type && type.clockPins.length > 0) registers.push({ instance, captures: [] });
  }
  const within = (instance: number) => ({
    base: design.firstPin[instance],
    ...describe(typeOf(design, instance) as CellType),
  });
  for (const launch of launches.filter(({ clock }) => clock !== NONE)) {
    const arrival = graph.forward(launch, true);
    for (const { instance, captures } of registers) {
      const { base, edges } = within(instance);
      const latencies = edges.map(({ pin, side }) => arrival[2 * constants.pinSignal[base + pin] + side]);
      const latency = Math.min(...latencies.filter((time) => time !== NEVER));
      if (Number.isFinite(latency)) captures.push({ launch, latency });
    }
  }
  return registers.flatMap(({ instance, captures }) => {
    const { base, ends } = within(instance);
    return ends
      .filter((pin) => roles[constants.pinSignal[base + pin]] !== IDEAL_CLOCK)
      .map((pin) => ({ pin: base + pin, captures }));
  });
}
