import type { Location } from '../../base/diagnostics.js';
import type { BitId, InstanceId, NetId, PinId, ScopeId } from '../design.js';

/** A supply port, a supply net, or one function of a supply set. Connected ones share a root in `SupplyNetwork`. */
export type SupplyNode = number;

/** In volts; "on" where the UPF gives no voltage. */
export type Level = number | 'on' | 'off';

/** Supply objects, joined into nets. A net goes by the name of its best-named member. */
class SupplyNetwork {
  private readonly parents: SupplyNode[] = [];
  private readonly labels: { name: string; rank: number; members: number }[] = [];

  get size(): number {
    return this.parents.length;
  }

  /** A name of lower rank is preferred. */
  add(name: string, rank: number): SupplyNode {
    this.labels.push({ name, rank, members: 1 });
    return this.parents.push(this.parents.length) - 1;
  }

  root(node: SupplyNode): SupplyNode {
    let at = node;
    while (this.parents[at] !== at) at = this.parents[at] = this.parents[this.parents[at]];
    return at;
  }

  join(first: SupplyNode, second: SupplyNode): void {
    const [best, other] = [this.root(first), this.root(second)].sort(
      (a, b) => this.labels[a].rank - this.labels[b].rank || a - b,
    );
    if (best !== other) this.labels[best].members += this.labels[other].members;
    this.parents[other] = best;
  }

  name(node: SupplyNode): string {
    return this.labels[this.root(node)].name;
  }

  /** Whether it is, or is joined to, a supply port or net, and not only handles and ports of switches. */
  isNet(node: SupplyNode): boolean {
    return this.labels[this.root(node)].rank < HANDLE_RANK;
  }

  /** Whether the UPF joins it to anything. */
  isJoined(node: SupplyNode): boolean {
    return this.labels[this.root(node)].members > 1;
  }
}

const HANDLE_RANK = 1e6;
export const SWITCH_PORT_RANK = 2e6;

export interface SupplySet {
  name: string;
  power: SupplyNode;
  ground: SupplyNode;
}

/** A logic signal that the UPF names. */
export interface Signal {
  name: string;
  at: Location;
  /** `NONE` where the netlist lacks it, or it reaches no pin. */
  net: NetId;
  /** The input of the top that the UPF creates for it, where the netlist has none yet. */
  newPort?: string;
}

/** The objects of an `-elements` list. */
export class Elements {
  readonly scopes = new Set<ScopeId>();
  readonly instances = new Set<InstanceId>();
  /** Each with the number of bits that its name stood for, since the narrower name has precedence. */
  readonly bits = new Map<BitId, number>();
  readonly pins = new Set<PinId>();
  /** The names that stood for nothing, as paths from the top. */
  readonly unmatched: { name: string; at: Location }[] = [];
}

export interface Domain {
  index: number;
  name: string;
  at: Location;
  scope: ScopeId;
  elements?: Elements;
  excluded?: Elements;
  primary: SupplySet;
  /** Other supply set handles, such as `default_isolation`. */
  handles: Map<string, SupplySet>;
  /** From OpenROAD's `set_domain_voltage`. */
  voltage?: number;
}

export const LOCATIONS = ['self', 'parent', 'other', 'sibling', 'fanout', 'fanin', 'faninout', 'automatic'] as const;

interface StrategyBase {
  name: string;
  at: Location;
  domain: Domain;
  elements?: Elements;
  excluded?: Elements;
  /** `-no_isolation`, `-no_shift` or `-no_retention`. */
  forbids?: boolean;
  /** The library cells that it is mapped to. */
  cells?: string[];
  /** Of the isolation or retention cells, or of a level shifter's output. Unconnected where the UPF gives none. */
  supply: SupplySet;
}

export interface BoundaryStrategy extends StrategyBase {
  kind: 'isolation' | 'shifter';
  appliesTo?: 'inputs' | 'outputs' | 'both';
  boundary?: 'upper' | 'lower' | 'both';
  location?: (typeof LOCATIONS)[number];
  /** "unknown" where the filter names nothing, so that the strategy applies nowhere. */
  source?: SupplySet | 'unknown';
  sink?: SupplySet | 'unknown';
  differentSuppliesOnly?: boolean;
  isForced?: boolean;
  prefix?: string;
  suffix?: string;
  /** Written with the commands of UPF 1.0, where isolation applies to outputs by default. */
  isOldStyle?: boolean;
  clamp?: '0' | '1' | 'latch' | 'z' | 'any';
  signal?: Signal;
  /** The level of `signal` that clamps. */
  sense?: 0 | 1;
  rule?: 'low_to_high' | 'high_to_low' | 'both';
  threshold?: number;
  inputSupply: SupplySet;
}

export interface Control {
  signal: Signal;
  /** The level at which it acts. */
  sense: 0 | 1;
}

export interface RetentionStrategy extends StrategyBase {
  kind: 'retention';
  save?: Control;
  restore?: Control;
}

export type Strategy = BoundaryStrategy | RetentionStrategy;

export type Condition =
  | { op: 'constant'; value: boolean }
  | { op: 'not'; operand: Condition }
  | { op: 'and' | 'or' | 'xor'; operands: Condition[] }
  | { op: 'signal'; signal: Signal }
  | { op: 'level'; net: SupplyNode; level: Level }
  /** A state of a supply port or net, by its name. */
  | { op: 'netState'; net: SupplyNode; name: string; at: Location }
  | { op: 'state'; owner: StateOwner; name: string; at: Location };

export interface PowerSwitch {
  name: string;
  at: Location;
  domain?: Domain;
  output: SupplyNode;
  inputs: Map<string, SupplyNode>;
  controls: Map<string, Signal>;
  onStates: { input: SupplyNode; when: Condition }[];
  cells?: string[];
}

export interface DeclaredState {
  name: string;
  at: Location;
  supplies?: Condition;
  logic?: Condition;
  simstate?: string;
  isIllegal?: boolean;
}

/** What has power states: a supply set, a domain, a group or a table. */
export interface StateOwner {
  name: string;
  kind: 'set' | 'domain' | 'group' | 'table';
  /** The set itself, or the domain's primary set. */
  set?: SupplySet;
  states: Map<string, DeclaredState>;
}

/** All that the UPF files say, bound to the objects of one design. */
export class PowerIntent {
  readonly network = new SupplyNetwork();
  readonly domains: Domain[] = [];
  readonly sets: SupplySet[] = [];
  readonly strategies: Strategy[] = [];
  readonly switches: PowerSwitch[] = [];
  readonly owners: StateOwner[] = [];
  readonly netStates: { net: SupplyNode; name: string; level: Level }[] = [];
  /** The netlist's own supply nets, by their highest bit. */
  readonly netlistSupplies = new Map<BitId, SupplyNode>();
  /** From `connect_supply_net`: by instance, the net on each supply pin. */
  readonly pinConnections = new Map<InstanceId, Map<string, SupplyNode>>();
  /** What drives or receives each port of the top from outside, where the UPF says. */
  readonly drivers = new Map<BitId, SupplySet>();
  readonly receivers = new Map<BitId, SupplySet>();
  /** Ports of the top that `create_logic_port` makes, and that the netlist lacks. */
  readonly newPorts = new Map<string, 'in' | 'out' | 'inout'>();
  /** Every file that was read, those that others load too. */
  readonly files: string[] = [];
  isOldVersion = false;

  addSet(name: string): SupplySet {
    const [power, ground] = ['power', 'ground'].map((role) => this.network.add(`${name}.${role}`, HANDLE_RANK));
    this.sets.push({ name, power, ground });
    return this.sets[this.sets.length - 1];
  }

  addDomain(name: string, scope: ScopeId, at: Location): Domain {
    const primary = this.addSet(`${name}.primary`);
    this.domains.push({
      index: this.domains.length,
      name,
      at,
      scope,
      primary,
      handles: new Map([['primary', primary]]),
    });
    return this.domains[this.domains.length - 1];
  }
}
