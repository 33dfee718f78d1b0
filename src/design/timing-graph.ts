import { lookUp } from '../formats/liberty/table.js';
import { type Arc, type CellType, FROM_FALL, FROM_RISE } from './cell-type.js';
import type { Circuit } from './circuit.js';
import { type Clock, DATA, IDEAL_CLOCK } from './clocks.js';
import { FREE } from './constants.js';
import { FIRST_NET, FROM_PORT, type NetId, NONE, netCount, outputAt, siblingBase, typeAt } from './design.js';
import type { Loads } from './loads.js';
import { parallelShare, type Slews } from './slews.js';
import { timingRoles } from './timing-roles.js';

/** One edge of one net, in seconds after the clock edge that launched it. */
export interface PathPoint {
  net: NetId;
  rises: boolean;
  arrival: number;
}

/** The edges of a clock in one direction. Inputs that belong to no clock share one whose clock is `NONE`. */
export interface Launch {
  clock: number;
  side: number;
}

/** A node is `2 * net + side`. */
export const [RISE, FALL] = [0, 1];
export const NEVER = Number.NEGATIVE_INFINITY;
const FEMTOSECOND = 1e-15;

/** The seconds from an input edge with that slew to the output's edge. Undefined if the arc has no such edge. */
export function arcDelay({ source }: Arc, rises: boolean, slew: number, load: number): number | undefined {
  const table = rises ? source.riseDelay : source.fallDelay;
  return table && lookUp(table, slew, load, load);
}

/** Each edge of each clock, then the inputs that belong to none. */
export function launchesOf({ network }: Circuit): Launch[] {
  return [
    ...network.clocks.flatMap((_, clock) => [RISE, FALL].map((side) => ({ clock, side }))),
    { clock: NONE, side: RISE },
  ];
}

/** When an input moves after a launch, or `NEVER`. */
type InputTimes = (net: NetId, launch: Launch) => number;

/**
 * Walks the arcs of a circuit. It holds the arrivals of the last launch. Delays are multiplied by `scale`. Below 0, it
 * finds the earliest arrivals in place of the latest: every time in it is then negated.
 */
export class TimingGraph {
  private readonly arrival: Float64Array;
  /** By node, the node that it follows on its latest path. */
  private readonly cause: Int32Array;
  private readonly roles: Uint8Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly loads: Loads,
    private readonly slews: Slews,
    private readonly inputTimes: InputTimes = (net, { clock, side }) =>
      circuit.network.domain[net] === clock && side === RISE ? 0 : NEVER,
    private readonly scale = 1,
  ) {
    this.arrival = new Float64Array(2 * netCount(circuit.design));
    this.cause = new Int32Array(this.arrival.length);
    this.roles = timingRoles(circuit);
  }

  /** Arrivals by node, valid until the next call. */
  forward(launch: Launch, clocksOnly = false): Float64Array {
    const { clock, side } = launch;
    const { design, order, network, constants } = this.circuit;
    const { arrival, cause } = this;
    arrival.fill(NEVER);
    cause.fill(NONE);
    const sources = new Set(network.clocks.flatMap((each) => each.sources));
    for (const net of network.clocks[clock]?.sources ?? []) arrival[2 * net + side] = 0;
    const relax = (from: number, to: number, delay: number): void => {
      if (arrival[from] + delay <= arrival[to]) return;
      arrival[to] = arrival[from] + delay;
      cause[to] = from;
    };
    for (const net of order.nets) {
      const isData = this.roles[net] === DATA;
      if (net < FIRST_NET || constants.level[net] !== FREE || (isData ? clocksOnly : sources.has(net))) continue;
      if (isData && design.netFlags[net] & FROM_PORT) arrival.fill(this.inputTimes(net, launch), 2 * net, 2 * net + 2);
      this.eachArcInto(net, relax);
    }
    return arrival;
  }

  /** Carries the times that are required at the ends of paths back to their starts. */
  backward(required: Float64Array): void {
    const { nets } = this.circuit.order;
    const relax = (from: number, to: number, delay: number): void => {
      required[from] = Math.min(required[from], required[to] - delay);
    };
    for (let place = nets.length - 1; place >= FIRST_NET; place--) {
      const node = 2 * nets[place];
      if (this.cause[node] !== NONE || this.cause[node + 1] !== NONE) this.eachArcInto(nets[place], relax);
    }
  }

  pathTo(end: number): PathPoint[] {
    const points: PathPoint[] = [];
    for (let node = end; node !== NONE; node = this.cause[node])
      points.push({ net: node >> 1, rises: node % 2 === RISE, arrival: this.arrival[node] });
    return points.reverse();
  }

  /** Only from nodes that this launch reaches. */
  private eachArcInto(net: NetId, visit: (from: number, to: number, delay: number) => void): void {
    const { design, order, constants } = this.circuit;
    const { loads, slews, arrival, roles } = this;
    const role = roles[net];
    const share = parallelShare(design, net);
    for (let driver = design.netDriver[net]; driver !== NONE; driver = design.nextDriver.get(driver)) {
      const base = siblingBase(design, driver);
      const { arcs, fanin } = outputAt(design, driver);
      const held = constants.conditionsAt(typeAt(design, driver), base);
      for (const arc of arcs) {
        const input = constants.pinSignal[base + arc.from];
        if (!fanin.includes(arc.from) || order.rank[input] >= order.rank[net] || held?.[arc.condition] === 0) continue;
        // What opens a gate does not time the clock behind it.
        if (role !== DATA && roles[input] === DATA) continue;
        for (let from = RISE; from <= FALL; from++) {
          if (arrival[2 * input + from] === NEVER) continue;
          const slew = (from === RISE ? slews.rise : slews.fall)[input];
          for (let to = RISE; to <= FALL; to++) {
            if (!((to === RISE ? arc.causesRise : arc.causesFall) & (from === RISE ? FROM_RISE : FROM_FALL))) continue;
            const delay = arcDelay(arc, to === RISE, slew, share * (to === RISE ? loads.rise : loads.fall)[net]);
            if (delay !== undefined)
              visit(2 * input + from, 2 * net + to, role === IDEAL_CLOCK ? 0 : this.scale * delay);
          }
        }
      }
    }
  }
}

/** The pins of a cell where paths end, and the edges of its pins at which it takes them. */
export function captureOf(type: CellType): { ends: number[]; edges: { pin: number; side: number }[] } {
  const passing = new Set([...type.clockPins, ...type.outputs.flatMap((output) => [output.pin, ...output.fanin])]);
  const ends = type.pins.flatMap((_, pin) => (passing.has(pin) ? [] : [pin]));
  const sides: Record<string, number | undefined> = { rising_edge: RISE, falling_edge: FALL };
  const clocked = type.outputs.flatMap(({ arcs }) =>
    arcs.flatMap(({ from, source }) => {
      const side = sides[source.type];
      return side === undefined ? [] : [{ pin: from, side }];
    }),
  );
  const side = type.cell.clockGate?.includes('negedge') ? FALL : RISE;
  return { ends, edges: clocked.length > 0 ? clocked : type.clockPins.map((pin) => ({ pin, side })) };
}

/** The least time from a launching edge to the next capturing one. Every clock rises at 0. */
export function timeBetween(clocks: readonly Clock[], launch: Launch, capture: Launch): number {
  if (capture.clock === NONE) return Number.POSITIVE_INFINITY;
  const inFemtoseconds = ({ clock, side }: Launch): [period: number, phase: number] => {
    const { period, duty } = clocks[clock];
    return [Math.round(period / FEMTOSECOND), Math.round((side * duty * period) / FEMTOSECOND)];
  };
  const [period, phase] = inFemtoseconds(capture);
  if (launch.clock === NONE) return period * FEMTOSECOND;
  const [otherPeriod, otherPhase] = inFemtoseconds(launch);
  // The distances between the two sets of edges are spaced by the greatest common divisor of the periods.
  let spacing = period;
  for (let rest = otherPeriod; rest > 0; ) [spacing, rest] = [rest, spacing % rest];
  return ((((phase - otherPhase) % spacing) + spacing) % spacing || spacing) * FEMTOSECOND;
}
