import { memoised } from '../base/memoised.js';
import { lookUp, type Table } from '../formats/liberty/table.js';
import type { CellType, Output } from './cell-type.js';
import type { Circuit } from './circuit.js';
import { DATA, IDEAL_CLOCK } from './clocks.js';
import { FREE } from './constants.js';
import { type InstanceId, type NetId, NONE, netCount, outputAt, type PinId, siblingBase, typeOf } from './design.js';
import type { Loads } from './loads.js';
import { FALSE, NO_FUNCTION, TRUE } from './logic.js';
import type { Slews } from './slews.js';
import { arcDelay, captureOf, FALL, RISE } from './timing-graph.js';
import { timingRoles } from './timing-roles.js';

/** A pin that must be still before or after an edge of a clock net. */
export interface PinCheck {
  kind: 'setup' | 'hold';
  pin: PinId;
  clock: NetId;
  side: number;
  /** For how long, by the pin's own edge. */
  margins: [rise: number, fall: number];
  /** Whether data that comes later would pass through an open latch, and delay what follows it. */
  mayBorrow: boolean;
}

/** Between pins of a type. */
interface TypeCheck {
  kind: 'setup' | 'hold';
  pin: number;
  clock: number;
  side: number;
  rise?: Table;
  fall?: Table;
}

/** The library's. Where it has none, data must be still at the clock's edge, with no margin. */
const checksOf = memoised((type: CellType): TypeCheck[] => {
  const checks = type.library.checks(type.name).flatMap(({ isRising, ...check }) => {
    const [pin, clock] = [check.pin, check.clock].map((name) => type.pinByName.get(name));
    if (pin === undefined || clock === undefined || !type.clockPins.includes(clock)) return [];
    return { ...check, pin, clock, side: isRising ? RISE : FALL };
  });
  if (checks.length > 0) return checks;
  const { ends, edges } = captureOf(type);
  const closing = (side: number): number => (isLatch(type) ? 1 - side : side);
  return ends.flatMap((pin) =>
    edges.map(({ pin: clock, side }): TypeCheck => ({ kind: 'setup', pin, clock, side: closing(side) })),
  );
}, new WeakMap());

function isLatch({ isClockGate, logic }: CellType): boolean {
  return !isClockGate && logic.storage.length > 0 && logic.storage.every(({ kind }) => kind === 'latch');
}

/** The slowest arc into an output. A load past the tables counts as their largest, since a tree will drive it. */
export function slowestArc({ arcs }: Output, slew: number, load: number): number {
  const delays = arcs.flatMap((arc) => {
    const loads = (arc.source.riseDelay ?? arc.source.fallDelay)?.loads ?? [];
    const driven = loads.length > 1 ? Math.min(load, loads[loads.length - 1]) : load;
    return [true, false].map((rises) => arcDelay(arc, rises, slew, driven) ?? 0);
  });
  return Math.max(0, ...delays);
}

/** Every check of a circuit: its cells' own, and those that keep a plain gate on a clock from cutting a pulse. */
export function findPinChecks(circuit: Circuit, loads: Loads, slews: Slews): PinCheck[] {
  const { design, network, constants } = circuit;
  const { pinSignal } = constants;
  const roles = timingRoles(circuit);
  const lead = gateLeads(circuit, loads, slews);
  const checks: PinCheck[] = [];
  /** By the net that opens a plain gate, the lead of that gate. */
  const opening = new Map<NetId, number>();
  const clocked: InstanceId[] = [];
  for (let instance = 0; instance < design.instanceType.length; instance++) {
    const type = typeOf(design, instance);
    const base = design.firstPin[instance];
    if (type && type.clockPins.length > 0 && (type.isSequential || type.isClockGate || type.isOpaque)) {
      clocked.push(instance);
      continue;
    }
    for (const { pin: out, function: f, fanin } of type?.outputs ?? []) {
      const net = design.pinNet[base + out];
      if (!type || network.role[net] === DATA || f === NO_FUNCTION) continue;
      for (const from of fanin.filter((pin) => network.role[pinSignal[base + pin]] !== DATA)) {
        const [low, high] = [FALSE, TRUE].map((level) => type.logic.compose(f, from, level) <= TRUE);
        if (low === high) continue;
        const [clock, side] = [pinSignal[base + from], low ? RISE : FALL];
        for (const pin of fanin.map((each) => base + each).filter((each) => isOpenData(circuit, pinSignal[each]))) {
          checks.push(
            { kind: 'setup', pin, clock, side, margins: [lead[net], lead[net]], mayBorrow: false },
            { kind: 'hold', pin, clock, side: 1 - side, margins: [0, 0], mayBorrow: false },
          );
          opening.set(pinSignal[pin], Math.max(lead[net], opening.get(pinSignal[pin]) ?? 0));
        }
      }
    }
  }
  for (const instance of clocked) {
    const type = typeOf(design, instance) as CellType;
    const base = design.firstPin[instance];
    const outputs = type.outputs.map((output) => ({ output, net: design.pinNet[base + output.pin] }));
    const gated = isLatch(type) ? outputs.find(({ net }) => opening.has(net)) : undefined;
    for (const check of checksOf(type)) {
      const [data, clock] = [pinSignal[base + check.pin], pinSignal[base + check.clock]];
      if (roles[data] !== DATA) continue;
      const clockSlew = (check.side === RISE ? slews.rise : slews.fall)[clock];
      const mayBorrow = check.kind === 'setup' && isLatch(type) && !gated;
      const margin = (table: Table | undefined, slew: number): number => {
        const own = table ? lookUp(table, clockSlew, slew, 0) : 0;
        if (check.kind === 'hold') return own;
        if (gated)
          return Math.max(own, slowestArc(gated.output, slew, loads.rise[gated.net])) + (opening.get(gated.net) ?? 0);
        return mayBorrow ? 0 : own + Math.max(0, ...outputs.map(({ net }) => (type.isClockGate ? lead[net] : 0)));
      };
      checks.push({
        kind: check.kind,
        pin: base + check.pin,
        clock,
        side: mayBorrow ? 1 - check.side : check.side,
        margins: [margin(check.rise, slews.rise[data]), margin(check.fall, slews.fall[data])],
        mayBorrow,
      });
    }
  }
  return checks;
}

function isOpenData({ network, constants }: Circuit, net: NetId): boolean {
  return network.role[net] === DATA && constants.level[net] === FREE;
}

/**
 * A clock tree is balanced at the registers, so a gate gets its clock earlier than an ideal clock shows. By the net that
 * a gate drives, this is how much: its own delay, and that of the gates behind it.
 */
function gateLeads(circuit: Circuit, loads: Loads, slews: Slews): Float64Array {
  const { design, order, network, constants } = circuit;
  const lead = new Float64Array(netCount(design));
  for (const net of order.nets.toReversed()) {
    const driver = design.netDriver[net];
    if (network.role[net] !== IDEAL_CLOCK || driver === NONE) continue;
    const output = outputAt(design, driver);
    const inputAt = (pin: number): NetId => constants.pinSignal[siblingBase(design, driver) + pin];
    if (output.dependsOn.some((pin) => isOpenData(circuit, inputAt(pin))) && output.clockPaths.length > 0)
      lead[net] += slowestArc(output, slews.rise[net], loads.rise[net]);
    for (const { from } of output.clockPaths)
      if (network.role[inputAt(from)] !== DATA) lead[inputAt(from)] = Math.max(lead[inputAt(from)], lead[net]);
  }
  return lead;
}
