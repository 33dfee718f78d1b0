import { lookUp } from '../formats/liberty/table.js';
import { type Arc, FROM_FALL, FROM_RISE } from './cell-type.js';
import type { Circuit } from './circuit.js';
import { IDEAL_CLOCK } from './clocks.js';
import { FREE } from './constants.js';
import { type Design, type NetId, NONE, netCount, outputAt, siblingBase, typeAt } from './design.js';
import type { Loads } from './loads.js';
import { TRUE } from './logic.js';
import { type SlewOrder, slewOrderOf } from './slew-order.js';

/** The worst transition time of each net, on each edge. */
export interface Slews {
  rise: Float64Array;
  fall: Float64Array;
  /** For each net of an ideal clock that a cell drives: the sum of the two slews that the cell would really give it. */
  behindIdeal: Map<number, number>;
}

const MOST_SWEEPS = 8;
const SETTLED = 1e-6;

/** The slower of the input edges that can be the cause. */
export function causingSlew(edges: number, rise: number, fall: number): number {
  return edges === FROM_RISE ? rise : edges === FROM_FALL ? fall : Math.max(rise, fall);
}

/** The worst slews seen so far on one net. */
class Worst {
  rise = 0;
  fall = 0;

  add(arc: Arc, inputRise: number, inputFall: number, riseLoad: number, fallLoad: number): void {
    // A table need not rise with the input slew, so each edge that can be the cause is tried.
    for (let edge = FROM_RISE; edge <= FROM_FALL; edge++) {
      const slew = edge === FROM_RISE ? inputRise : inputFall;
      if (arc.riseSlew && arc.causesRise & edge)
        this.rise = Math.max(this.rise, lookUp(arc.riseSlew, slew, riseLoad, riseLoad));
      if (arc.fallSlew && arc.causesFall & edge)
        this.fall = Math.max(this.fall, lookUp(arc.fallSlew, slew, fallLoad, fallLoad));
    }
  }
}

export function computeSlews(circuit: Circuit, loads: Loads, roles: Uint8Array = circuit.network.role): Slews {
  const count = netCount(circuit.design);
  const slews = { rise: new Float64Array(count), fall: new Float64Array(count), behindIdeal: new Map() };
  const solver = new SlewSolver(circuit, loads, slews, roles);
  for (let place = 0; place < count; ) place = solver.solve(place);
  return slews;
}

/**
 * Works out slews a place of `SlewOrder` at a time. What it writes hangs on the loads and the earlier places alone,
 * never on what was there, so solving again only where those changed gives what a whole pass would.
 */
export class SlewSolver {
  readonly order: SlewOrder;
  private readonly worst = new Worst();
  private readonly isDrivenOutside: Uint8Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly loads: Loads,
    private readonly slews: Slews,
    private readonly roles: Uint8Array = circuit.network.role,
  ) {
    const { design, order, constraints } = circuit;
    this.order = slewOrderOf(design, order);
    this.isDrivenOutside = new Uint8Array(netCount(design));
    for (const net of [...constraints.inputSlews.keys(), ...constraints.drivingCells.keys()])
      this.isDrivenOutside[net] = 1;
  }

  /** Solves the net at a place, or the loop that begins there. Returns the place after it. */
  solve(place: number): number {
    const { nets, loopEnd } = this.order;
    const end = loopEnd.get(place);
    if (end === NONE) {
      this.begin(nets[place]);
      this.raise(nets[place]);
      return place + 1;
    }
    for (let at = place; at < end; at++) this.begin(nets[at]);
    for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
      changed = false;
      for (let at = place; at < end; at++) changed = this.raise(nets[at]) || changed;
    }
    return end;
  }

  /** Gives a net the slews that it has without its drivers. */
  private begin(net: NetId): void {
    const { worst, loads, slews } = this;
    const { network, constraints } = this.circuit;
    worst.rise = worst.fall = 0;
    if (this.roles[net] === IDEAL_CLOCK) [worst.rise, worst.fall] = network.clocks[network.domain[net]].transition;
    else if (this.isDrivenOutside[net]) {
      const cell = constraints.drivingCells.get(net);
      if (!cell) [worst.rise, worst.fall] = constraints.inputSlews.get(net) ?? [0, 0];
      for (const arc of cell?.output.arcs ?? [])
        if (cell && (cell.from ?? arc.from) === arc.from)
          worst.add(arc, ...cell.inputSlew, loads.rise[net], loads.fall[net]);
    }
    slews.rise[net] = worst.rise;
    slews.fall[net] = worst.fall;
  }

  /** Raises a net's slews to the worst that its drivers give, and says whether that moved them. */
  private raise(net: NetId): boolean {
    const { worst, loads } = this;
    const { design, constants } = this.circuit;
    const { netDriver, nextDriver } = design;
    if (netDriver[net] === NONE) return false;
    const { level, pinSignal } = constants;
    const { rise, fall, behindIdeal } = this.slews;
    worst.rise = rise[net];
    worst.fall = fall[net];
    const share = nextDriver.get(netDriver[net]) === NONE ? 1 : parallelShare(design, net);
    for (let driver = netDriver[net]; driver !== NONE; driver = nextDriver.get(driver)) {
      const base = siblingBase(design, driver);
      // A trace may show a net moving that case analysis holds, so a held net gets slews as if it were free.
      const held = level[net] === FREE ? constants.conditionsAt(typeAt(design, driver), base) : undefined;
      for (const arc of outputAt(design, driver).arcs) {
        const input = pinSignal[base + arc.from];
        if (held && (held[arc.condition] === 0 || level[input] !== FREE)) continue;
        worst.add(arc, rise[input], fall[input], loads.rise[net] * share, loads.fall[net] * share);
      }
    }
    if (this.roles[net] === IDEAL_CLOCK) {
      behindIdeal.set(net, worst.rise + worst.fall);
      return false;
    }
    const changed = worst.rise > rise[net] * (1 + SETTLED) || worst.fall > fall[net] * (1 + SETTLED);
    rise[net] = worst.rise;
    fall[net] = worst.fall;
    return changed;
  }
}

/** The part of a net's load that each driver takes: drivers that are always on share it, and three-state ones do not. */
export function parallelShare(design: Design, net: number): number {
  let drivers = 0;
  for (let driver = design.netDriver[net]; driver !== NONE; driver = design.nextDriver.get(driver)) {
    if (outputAt(design, driver).enable === TRUE) drivers++;
  }
  return 1 / Math.max(1, drivers);
}
