import { memoised } from '../base/memoised.js';
import type { Circuit } from './circuit.js';
import { DATA } from './clocks.js';
import { FIRST_NET, type NetId, NONE, netCount, netPath, pinPath, TO_PORT } from './design.js';
import type { Loads } from './loads.js';
import type { PortDelay, TimingRules } from './sdc/timing-commands.js';
import type { Slews } from './slews.js';
import { findPinChecks, type PinCheck } from './timing-checks.js';
import { FALL, type Launch, launchesOf, NEVER, RISE, TimingGraph, timeBetween } from './timing-graph.js';
import { timingRoles, timingSlews } from './timing-roles.js';

/** The slack of each timed pin and output port, by its path. */
export type EndSlacks = Record<PinCheck['kind'], Map<string, number>>;

/** The least slack that an end may have. */
export type LeastSlack = (kind: PinCheck['kind'], end: string) => number;

export interface CheckedTiming {
  ends: EndSlacks;
  /** Those with less slack than they may have. */
  late: string[];
  /** By net: how long after its launching edge it may still move. Minus infinity if it never moves. */
  arrival: Float64Array;
  /** By net: how much later it could move, before the setup slack of some end is less than it may be. */
  spare: Float64Array;
  /** Whether data reaches a latch after it opens. The paths behind it are then later than they are taken to be. */
  borrows: boolean;
}

/** A net that must be still for `margins` before, or after, some edges of the clocks. */
interface End extends Pick<PinCheck, 'kind' | 'margins' | 'mayBorrow'> {
  name: string;
  net: NetId;
  /** Undefined for an output with no constraint, which belongs to the clock that launches it. */
  captures: { edge: Launch; latency: number }[] | undefined;
}

/** Rounding alone moves a slack by less. */
const TOLERANCE = 1e-15;

/**
 * Setup and hold slack from the libraries' checks, with port delays and clock uncertainty. An input with no delay moves at
 * its clock's rising edge, and has no hold check. No path is false or takes several cycles, and wires take no time.
 */
export function checkTiming(
  circuit: Circuit,
  loads: Loads,
  powerSlews: Slews,
  rules: TimingRules,
  least: LeastSlack = () => 0,
): CheckedTiming {
  const { design, network } = circuit;
  const timing: CheckedTiming = {
    ends: { setup: new Map(), hold: new Map() },
    arrival: new Float64Array(netCount(design)).fill(NEVER),
    spare: new Float64Array(netCount(design)).fill(Number.POSITIVE_INFINITY),
    late: [],
    borrows: false,
  };
  const slews = timingSlews(circuit, loads, powerSlews);
  const checks = findPinChecks(circuit, loads, slews);
  const required = new Float64Array(2 * netCount(design));
  for (const kind of ['setup', 'hold'] as const) {
    const sign = kind === 'setup' ? 1 : -1;
    const { early, late } = rules.derate;
    const [graph, capturing] = (sign > 0 ? [late, early] : [early, late]).map(
      (factor) => new TimingGraph(circuit, loads, slews, inputTimes(circuit, rules, sign), sign * factor),
    );
    const ends = [...endsAtPins(circuit, capturing, checks, kind), ...endsAtPorts(circuit, rules, kind)];
    for (const launch of launchesOf(circuit)) {
      const arrival = graph.forward(launch);
      required.fill(Number.POSITIVE_INFINITY);
      // For hold, time runs backwards: from the launch to the last capturing edge at or before it.
      const until = memoised((edge: Launch) =>
        kind === 'setup' ? timeBetween(network.clocks, launch, edge) : timeSince(circuit, launch, edge),
      );
      const ownClock = [{ edge: { clock: launch.clock, side: RISE }, latency: 0 }];
      for (const { name, net, margins, mayBorrow, captures = ownClock } of ends) {
        const edge = Math.min(...captures.map((capture) => until(capture.edge) + capture.latency));
        for (let node = 2 * net; node < 2 * net + 2 && Number.isFinite(edge); node++) {
          if (arrival[node] === NEVER) continue;
          const due = edge - margins[node % 2] - rules.uncertainty[kind];
          const slack = due - arrival[node];
          timing.ends[kind].set(name, Math.min(slack, timing.ends[kind].get(name) ?? slack));
          timing.borrows ||= mayBorrow && slack < 0;
          required[node] = Math.min(required[node], due - least(kind, name) + TOLERANCE);
        }
      }
      if (kind === 'hold') continue;
      graph.backward(required);
      for (let node = 0; node < required.length; node++) {
        if (arrival[node] === NEVER) continue;
        timing.arrival[node >> 1] = Math.max(timing.arrival[node >> 1], arrival[node]);
        timing.spare[node >> 1] = Math.min(timing.spare[node >> 1], required[node] - arrival[node]);
      }
    }
    for (const [end, slack] of timing.ends[kind]) if (slack < least(kind, end) - TOLERANCE) timing.late.push(end);
  }
  return timing;
}

function timeSince({ network: { clocks } }: Circuit, launch: Launch, edge: Launch): number {
  if (launch.clock === NONE) return Number.POSITIVE_INFINITY;
  const spacing = timeBetween(clocks, { ...launch, side: RISE }, { ...edge, side: RISE });
  return Math.max(0, spacing - timeBetween(clocks, launch, edge));
}

function edgeOf({ network }: Circuit, { clock, isFalling }: PortDelay): Launch {
  return { clock: network.clocks.findIndex(({ name }) => name === clock), side: isFalling ? FALL : RISE };
}

function inputTimes(circuit: Circuit, rules: TimingRules, sign: number): (net: NetId, launch: Launch) => number {
  return (net, { clock, side }) => {
    const delays = (rules.inputDelays.get(net) ?? []).filter(({ bound }) => bound === (sign > 0 ? 'max' : 'min'));
    if (delays.length === 0) return sign > 0 && circuit.network.domain[net] === clock && side === RISE ? 0 : NEVER;
    const own = delays.filter(
      (delay) => edgeOf(circuit, delay).clock === clock && edgeOf(circuit, delay).side === side,
    );
    return Math.max(...own.map(({ seconds }) => sign * seconds));
  };
}

function endsAtPins(circuit: Circuit, graph: TimingGraph, checks: readonly PinCheck[], kind: End['kind']): End[] {
  const own = checks.filter((check) => check.kind === kind);
  const ends = own.map(({ pin, margins, mayBorrow }) => ({
    name: pinPath(circuit.design, pin),
    net: circuit.constants.pinSignal[pin],
    captures: [] as NonNullable<End['captures']>,
    ...{ kind, margins, mayBorrow },
  }));
  for (const edge of launchesOf(circuit).filter(({ clock }) => clock !== NONE)) {
    const arrival = graph.forward(edge, true);
    own.forEach(({ clock, side }, at) => {
      if (arrival[2 * clock + side] !== NEVER) ends[at].captures.push({ edge, latency: arrival[2 * clock + side] });
    });
  }
  return ends;
}

function endsAtPorts(circuit: Circuit, rules: TimingRules, kind: End['kind']): End[] {
  const { design } = circuit;
  const roles = timingRoles(circuit);
  const ends: End[] = [];
  for (let net = FIRST_NET; net < netCount(design); net++) {
    if (!(design.netFlags[net] & TO_PORT) || roles[net] !== DATA) continue;
    const delays = (rules.outputDelays.get(net) ?? []).filter(({ bound }) => (bound === 'max') === (kind === 'setup'));
    if (delays.length === 0 && kind === 'hold') continue;
    const captures = delays.map((delay) => ({
      edge: edgeOf(circuit, delay),
      latency: kind === 'setup' ? -delay.seconds : delay.seconds,
    }));
    const known = captures.length > 0 ? captures : undefined;
    ends.push({ name: netPath(design, net), net, kind, margins: [0, 0], mayBorrow: false, captures: known });
  }
  return ends;
}
