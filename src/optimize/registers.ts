import { bucketByKey } from '../base/int-list.js';
import { memoised } from '../base/memoised.js';
import {
  ADDED_PREFIX,
  bitPath,
  type Design,
  type InstanceId,
  instancePath,
  netCount,
  scopeOfBit,
  typeOf,
} from '../design/design.js';

/** Names that synthesis makes up. */
const MADE_UP = new RegExp(String.raw`(?:^|/)(?:_+\d*_*|n(?:et)?_?\d+|\$.*|${ADDED_PREFIX}.*)$`, 'i');
const INDEXED = /^(.*)\[(\d+)\]$/;

/** Returns a function that gives a flip-flop's name in the RTL: that of the instance if it kept one, else of its output. */
export function registerNamer(design: Design): (instance: InstanceId) => string {
  const bits = bucketByKey(design.netOfBit, netCount(design));
  return memoised((instance) => {
    const path = instancePath(design, instance);
    // Yosys adds the kind of flip-flop to the register's name, and other tools add "_reg".
    const kept = /^(.+?)(?:\$_\w*DFF\w*|_reg((?:\[\d+\])*))$/.exec(path);
    if (kept) return kept[1] + (kept[2] ?? '');
    const names = (typeOf(design, instance)?.statePins ?? [])
      .map(({ pin }) => design.pinNet[design.firstPin[instance] + pin])
      .flatMap((net) => [...bits.items.subarray(bits.start[net], bits.start[net + 1])])
      .filter((bit) => scopeOfBit(design, bit) === design.instanceScope[instance])
      .map((bit) => bitPath(design, bit));
    return names.find((name) => !MADE_UP.test(name)) ?? path;
  });
}

/** The name of a bit, less its last index. */
export const busOf = (name: string): string => INDEXED.exec(name)?.[1] ?? name;

/** Bits that follow each other become ranges, such as "count[7:4]". The widest come first. */
export function asRanges(names: Iterable<string>): string[] {
  const buses = new Map<string, number[]>();
  const ranges: [name: string, width: number][] = [];
  for (const name of new Set(names)) {
    const [, bus, index] = INDEXED.exec(name) ?? [];
    if (bus === undefined) ranges.push([name, 1]);
    else if (!buses.get(bus)?.push(Number(index))) buses.set(bus, [Number(index)]);
  }
  for (const [bus, indices] of buses) {
    indices.sort((a, b) => b - a);
    for (let first = 0, last = 0; first < indices.length; first = ++last) {
      while (indices[last + 1] === indices[last] - 1) last++;
      ranges.push([`${bus}[${indices[first]}${last > first ? `:${indices[last]}` : ''}]`, last - first + 1]);
    }
  }
  return ranges.sort((a, b) => b[1] - a[1]).map(([name]) => name);
}
