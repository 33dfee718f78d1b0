import { Tally } from '../base/diagnostics.js';
import type { Output } from '../design/cell-type.js';
import { type Design, FIRST_NET, FROM_PORT, NONE, netPath, outputAt, siblingBase, typeAt } from '../design/design.js';
import { FALSE, type Logic, NO_FUNCTION, TRUE } from '../design/logic.js';
import type { TraceCounts } from '../formats/trace/trace.js';
import type { TraceMatch } from './match.js';

/** Of the time: room for a gate's delay, which differs between rising and falling. */
const SPARE_SHARE = 0.2;
/** A short window may end between a change and its effect. */
const SPARE_SECONDS = 2e-9;
/** Room for a glitch filter, which may drop an input's pulse and keep the output's, and for the ends of a window. */
const SPARE_FACTOR = 2;
const SPARE_TOGGLES = 4;

/** The least and the most of the time that a function can be true, however its variables are correlated. */
class ShareBounds {
  private readonly nodes: number[];
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  readonly variables: number[];

  constructor(
    private readonly logic: Logic,
    private readonly f: number,
  ) {
    this.nodes = logic.nodesUnder([f]);
    this.variables = logic.support(f);
    this.least = new Float64Array(f + 1);
    this.most = new Float64Array(f + 1);
    this.least[TRUE] = this.most[TRUE] = 1;
  }

  /** How far `share` lies outside them. */
  excess(share: number, highShares: Float64Array): number {
    const { logic, least, most, f } = this;
    for (const node of this.nodes) {
      const high = highShares[logic.variables[node]];
      const ifLow = logic.lows[node];
      const ifHigh = logic.highs[node];
      least[node] = Math.max(0, high + least[ifHigh] - 1) + Math.max(0, least[ifLow] - high);
      most[node] = Math.min(high, most[ifHigh]) + Math.min(1 - high, most[ifLow]);
    }
    return Math.max(least[f] - share, share - most[f]);
  }
}

/**
 * The recorded nets whose totals the gates that drive them cannot give from their recorded inputs. Synthesis uses the
 * same names again for other nets, so a trace of an earlier netlist can match by name and still be wrong.
 */
export function contradictedNets(design: Design, { slotOfNet, inverted }: TraceMatch, counts: TraceCounts): Tally {
  const { duration, high, unknown, toggles } = counts;
  const highShares = new Float64Array(Math.max(0, ...design.types.map(({ pins }) => pins.length)));
  const gates = new Map<Output, ShareBounds | undefined>();
  const boundsAt = (driver: number): ShareBounds | undefined => {
    const output = outputAt(design, driver);
    if (!gates.has(output)) {
      const { logic } = typeAt(design, driver);
      const isPlain = logic.storage.length === 0 && !output.isRegistered && output.enable === TRUE;
      const isKnown = ![NO_FUNCTION, FALSE, TRUE].includes(output.function);
      gates.set(output, isPlain && isKnown ? new ShareBounds(logic, output.function) : undefined);
    }
    return gates.get(output);
  };
  const isContradicted = (slot: number, bounds: ShareBounds, base: number): boolean => {
    let doubt = unknown[slot];
    let causes = 0;
    for (const pin of bounds.variables) {
      const net = design.pinNet[base + pin];
      const from = slotOfNet[net];
      if (from === NONE || inverted[net]) return false;
      highShares[pin] = high[from] / duration;
      doubt += unknown[from];
      causes += toggles[from];
    }
    if (doubt === 0 && toggles[slot] > SPARE_FACTOR * causes + SPARE_TOGGLES) return true;
    return bounds.excess(high[slot] / duration, highShares) > SPARE_SHARE + (doubt + SPARE_SECONDS) / duration;
  };
  const found = new Tally();
  for (let net = FIRST_NET; net < design.firstUnnamedNet; net++) {
    const driver = design.netDriver[net];
    if (slotOfNet[net] === NONE || driver === NONE || inverted[net]) continue;
    if (design.netFlags[net] & FROM_PORT || design.nextDriver.get(driver) !== NONE) continue;
    const bounds = boundsAt(driver);
    if (bounds && isContradicted(slotOfNet[net], bounds, siblingBase(design, driver)))
      found.add(() => netPath(design, net));
  }
  return found;
}
