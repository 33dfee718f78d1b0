import { memoised } from '../base/memoised.js';
import type { Circuit } from './circuit.js';
import { DATA, IDEAL_CLOCK } from './clocks.js';
import { NONE, outputAt, siblingBase, typeOf } from './design.js';
import type { Loads } from './loads.js';
import { computeSlews, type Slews } from './slews.js';

/**
 * The role of each net in timing. What a clock reaches counts as data there unless it goes on to clock a register, so
 * that paths are timed through, say, a multiplexer that a clock selects.
 */
export const timingRoles = memoised(({ design, order, network, constants: { pinSignal } }: Circuit): Uint8Array => {
  const isClock = new Uint8Array(network.role.length);
  for (let instance = 0; instance < design.instanceType.length; instance++)
    for (const pin of typeOf(design, instance)?.clockPins ?? [])
      isClock[pinSignal[design.firstPin[instance] + pin]] = 1;
  for (const { sources } of network.clocks) for (const net of sources) isClock[net] = 1;
  for (const net of order.nets.toReversed()) {
    if (!isClock[net] || network.role[net] === DATA) continue;
    for (let driver = design.netDriver[net]; driver !== NONE; driver = design.nextDriver.get(driver))
      for (const { from } of outputAt(design, driver).clockPaths)
        isClock[pinSignal[siblingBase(design, driver) + from]] = 1;
  }
  return network.role.map((role, net) => (isClock[net] ? role : DATA));
}, new WeakMap());

/** The slews to time with: those that power uses, but real ones where an ideal clock has become data. */
export function timingSlews(circuit: Circuit, loads: Loads, slews: Slews): Slews {
  const roles = timingRoles(circuit);
  const differs = circuit.network.role.some((role, net) => role === IDEAL_CLOCK && roles[net] === DATA);
  return differs ? computeSlews(circuit, loads, roles) : slews;
}
