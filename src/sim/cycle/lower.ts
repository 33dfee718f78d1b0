import { IntList } from '../../base/int-list.js';
import { IntMap } from '../../base/int-map.js';
import type { Circuit } from '../../design/circuit.js';
import {
  FROM_PORT,
  type NetId,
  NONE,
  netCount,
  ONE_NET,
  outputAt,
  type PinId,
  siblingBase,
  typeAt,
  ZERO_NET,
} from '../../design/design.js';
import { FALSE, NO_FUNCTION, TRUE } from '../../design/logic.js';
import { type Behaviour, behaviourOf, type StoredBit } from '../behaviour.js';
import { fixedLevel, isComputed } from '../simulator.js';
import { and, type Formula, formulaOf, not, operand } from './formula.js';

/** What defines a node, where no gate does. */
const UNUSED = -1;
export const INPUT = -2;
export const STORED = -3;
export const CONSTANT = -4;
const WAITING = -5;

/** The fields of a stored bit in `Gates.bits`; all but `IsLatch` are nodes. */
export enum Bit {
  State,
  Data,
  Clock,
  Clear,
  Preset,
  IsLatch,
  Size,
}

/** A design as plain gates and stored bits. Its nodes are the design's nets, then as many more as it needs. */
export class Gates {
  readonly formulas: Formula[] = [];
  readonly arities: number[] = [];
  /** By node: the index of its formula, or one of the codes above. */
  readonly kind = new IntList();
  readonly firstOperand = new IntList();
  readonly operands = new IntList();
  readonly bits = new IntList();
  /** For each inout port that cells drive too: the input node that holds what drives it from outside. */
  readonly outside = new Map<NetId, number>();
  private readonly kindByText = new Map<string, number>();
  readonly copy = this.kindOf(operand(0), 1);
  readonly andNot = this.kindOf(and(operand(0), not(operand(1))), 2);

  kindOf(formula: Formula, arity: number): number {
    const text = JSON.stringify(formula);
    if (!this.kindByText.has(text)) {
      this.kindByText.set(text, this.formulas.push(formula) - 1);
      this.arities.push(arity);
    }
    return this.kindByText.get(text) as number;
  }

  addNode(kind: number): number {
    this.firstOperand.push(0);
    return this.kind.push(kind);
  }

  define(node: number, kind: number, operands: readonly number[]): number {
    this.kind.data[node] = kind;
    this.firstOperand.data[node] = this.operands.length;
    for (const each of operands) this.operands.push(each);
    return node;
  }

  addGate(kind: number, operands: readonly number[]): number {
    return this.define(this.addNode(kind), kind, operands);
  }

  /** `data` gets a gate of its own, so that no stored bit reads another while both are being updated. */
  addBit(state: number, data: number, clock: number, clear: number, preset: number, isLatch: boolean): void {
    for (const field of [state, this.addGate(this.copy, [data]), clock, clear, preset, Number(isLatch)])
      this.bits.push(field);
  }
}

export interface Lowered {
  gates: Gates;
  /** For each net in `checked` that logic drives: a node that is 1 while the logic disagrees with the value given. */
  disagreements: Map<NetId, number>;
  /** For each net in `registers`: a node that toggles at each clock edge that finds it not as its flip-flop would be. */
  misses: Map<NetId, number>;
  /** By an instance's first pin, the node of its first stored bit. */
  firstState: IntMap;
}

/** Lowers what the `wanted` nets depend on. A net marked in `given` is an input, whatever drives it. */
export function lower(
  circuit: Circuit,
  given: Uint8Array,
  wanted: Iterable<NetId>,
  checked: Iterable<NetId> = [],
  registers: Iterable<NetId> = [],
): Lowered {
  return new Lowering(circuit, given).run(wanted, checked, registers);
}

class Lowering {
  private readonly gates = new Gates();
  private readonly waitingNets = new IntList();
  private readonly waitingBits: { behaviour: Behaviour; base: PinId; bit: StoredBit; state: number }[] = [];
  private readonly firstState = new IntMap();
  private readonly compiled = new Map<Behaviour, { kind: number; variables: number[] }[]>();
  /** Thousands of flip-flops invert the same reset, and sharing that gate lets them be updated as one group. */
  private readonly controls = new Map<string, number>();

  constructor(
    private readonly circuit: Circuit,
    private readonly given: Uint8Array,
  ) {
    for (let net = netCount(circuit.design); net > 0; net--) this.gates.addNode(UNUSED);
    this.gates.kind.data[ZERO_NET] = this.gates.kind.data[ONE_NET] = CONSTANT;
  }

  run(wanted: Iterable<NetId>, checked: Iterable<NetId>, registers: Iterable<NetId>): Lowered {
    const { gates, waitingNets, waitingBits } = this;
    const design = this.circuit.design;
    const disagreements = new Map<NetId, number>();
    const differs = gates.kindOf({ op: 'xor', left: operand(0), right: operand(1) }, 2);
    for (const net of wanted) this.need(net);
    for (const net of checked) {
      const driver = design.netDriver[net];
      if (!isComputed(design, net) || outputAt(design, driver).enable !== TRUE || outputAt(design, driver).isRegistered)
        continue;
      disagreements.set(net, gates.addGate(differs, [this.need(net), this.driven(driver, gates.addNode(UNUSED))]));
    }
    const misses = new Map<NetId, number>();
    for (const net of registers) {
      const counter = this.countMisses(net, differs);
      if (counter !== NONE) misses.set(net, counter);
    }
    while (waitingNets.length > 0 || waitingBits.length > 0) {
      while (waitingNets.length > 0) this.lowerNet(waitingNets.data[--waitingNets.length]);
      for (const { behaviour, base, bit, state } of waitingBits.splice(0)) this.store(behaviour, base, bit, state);
    }
    return { gates, disagreements, misses, firstState: this.firstState };
  }

  /** Returns the node of its clock. */
  private store(behaviour: Behaviour, base: PinId, bit: StoredBit, state: number): number {
    const [clock, clear, preset] = [bit.clock, bit.clear, bit.preset].map((f) => this.control(behaviour, base, f));
    this.gates.addBit(state, this.node(behaviour, base, bit.data), clock, clear, preset, bit.kind === 'latch');
    return clock;
  }

  /** Runs a twin of the flip-flop that nothing reads. They are compared at the next edge, when any delay is over. */
  private countMisses(net: NetId, differs: number): number {
    const { gates } = this;
    const design = this.circuit.design;
    const driver = design.netDriver[net];
    const behaviour = behaviourOf(typeAt(design, driver));
    const base = siblingBase(design, driver);
    const shown = behaviour.statePins.find(({ pin }) => pin === driver - base);
    const bit = behaviour.storage.find(({ variable }) => variable === shown?.variable);
    if (!shown || bit?.kind !== 'ff') return NONE;
    const [twin, counter] = [gates.addNode(STORED), gates.addNode(STORED)];
    const clock = this.store(behaviour, base, bit, twin);
    const isWrong = gates.addGate(differs, [twin, this.variable(behaviour, base, shown.variable)]);
    gates.addBit(counter, gates.addGate(differs, [counter, isWrong]), clock, ZERO_NET, ZERO_NET, false);
    return counter;
  }

  private need(net: NetId): number {
    if (this.gates.kind.data[net] === UNUSED) {
      this.gates.kind.data[net] = WAITING;
      this.waitingNets.push(net);
    }
    return net;
  }

  private lowerNet(net: NetId): void {
    const { gates, circuit } = this;
    const design = circuit.design;
    const level = this.given[net] ? undefined : fixedLevel(circuit, net);
    const driver = design.netDriver[net];
    if (level !== undefined) gates.define(net, gates.copy, [level ? ONE_NET : ZERO_NET]);
    else if (this.given[net] || !isComputed(design, net)) gates.kind.data[net] = INPUT;
    else if (outputAt(design, driver).enable === TRUE && outputAt(design, driver).function !== NO_FUNCTION)
      this.driven(driver, net);
    else this.lowerBus(net);
  }

  /** While no cell drives it, a three-state bus follows its port, or else keeps its value as its capacitance would. */
  private lowerBus(net: NetId): void {
    const { gates } = this;
    const design = this.circuit.design;
    const select = gates.kindOf({ op: 'select', by: operand(0), ifHigh: operand(1), ifLow: operand(2) }, 3);
    const isPort = (design.netFlags[net] & FROM_PORT) !== 0;
    const kept = gates.addNode(isPort ? INPUT : STORED);
    let value = kept;
    for (let driver = design.netDriver[net]; driver !== NONE; driver = design.nextDriver.get(driver)) {
      const behaviour = behaviourOf(typeAt(design, driver));
      const base = siblingBase(design, driver);
      if (behaviour.functions[driver - base] === NO_FUNCTION) continue;
      value = gates.addGate(select, [
        this.node(behaviour, base, outputAt(design, driver).enable),
        this.driven(driver, gates.addNode(UNUSED)),
        value,
      ]);
    }
    gates.define(net, gates.copy, [value]);
    if (isPort) gates.outside.set(net, kept);
    else gates.addBit(kept, value, ONE_NET, ZERO_NET, ZERO_NET, true);
  }

  private driven(driver: PinId, node: number): number {
    const design = this.circuit.design;
    const behaviour = behaviourOf(typeAt(design, driver));
    const base = siblingBase(design, driver);
    const { kind, variables } = this.compile(behaviour, behaviour.functions[driver - base]);
    return this.gates.define(
      node,
      kind,
      variables.map((variable) => this.variable(behaviour, base, variable)),
    );
  }

  private compile(behaviour: Behaviour, f: number): { kind: number; variables: number[] } {
    const known = this.compiled.get(behaviour) ?? [];
    if (!known[f]) {
      const variables = behaviour.logic.support(f);
      known[f] = { kind: this.gates.kindOf(formulaOf(behaviour.logic, f), variables.length), variables };
      this.compiled.set(behaviour, known);
    }
    return known[f];
  }

  private node(behaviour: Behaviour, base: PinId, f: number, shared?: Map<string, number>): number {
    if (f <= TRUE) return f === FALSE ? ZERO_NET : ONE_NET;
    const { kind, variables } = this.compile(behaviour, f);
    const operands = variables.map((variable) => this.variable(behaviour, base, variable));
    if (kind === this.gates.copy) return operands[0];
    const key = shared && `${kind} ${operands}`;
    const node = shared?.get(key as string) ?? this.gates.addGate(kind, operands);
    shared?.set(key as string, node);
    return node;
  }

  /** Goes through a gate even where it is a stored bit itself, for the same reason as in `addBit`. */
  private control(behaviour: Behaviour, base: PinId, f: number): number {
    const node = this.node(behaviour, base, f, this.controls);
    return this.gates.kind.data[node] === STORED ? this.gates.addGate(this.gates.copy, [node]) : node;
  }

  private variable(behaviour: Behaviour, base: PinId, variable: number): number {
    const { gates, given } = this;
    const { design, constants } = this.circuit;
    const pins = behaviour.functions.length;
    if (variable < pins)
      return this.need(
        given[design.pinNet[base + variable]] ? design.pinNet[base + variable] : constants.pinSignal[base + variable],
      );
    const shown = behaviour.statePins.find(
      (each) => each.variable === variable && given[design.pinNet[base + each.pin]],
    );
    if (shown) {
      const net = this.need(design.pinNet[base + shown.pin]);
      return shown.isInverted ? gates.addGate(gates.kindOf(not(operand(0)), 1), [net]) : net;
    }
    if (this.firstState.get(base) === NONE) {
      this.firstState.set(base, gates.kind.length);
      for (let count = behaviour.variableCount - pins; count > 0; count--) gates.addNode(UNUSED);
    }
    const state = this.firstState.get(base) + variable - pins;
    const bit = behaviour.storage.find((each) => each.variable === variable);
    if (!bit) return ZERO_NET;
    if (gates.kind.data[state] === UNUSED) this.waitingBits.push({ behaviour, base, bit, state });
    gates.kind.data[state] = STORED;
    return state;
  }
}
