import { cacheOf } from '../../base/lru-cache.js';
import type { CacheSpec } from '../../formats/machine/schema.js';
import { clamp, range, sum } from '../numbers.js';
import { growthCurve } from './growth.js';
import type { Stream } from './stream.js';
import type { Timing } from './timing.js';

/** Accesses that are taken to be spread evenly, over time and over some of the sets. */
class Reuse {
  readonly accesses: number;
  /** By the ways held, from none to all. */
  private readonly missRates: number[];
  private growth: ((accesses: number) => number) | undefined;

  /** `histogram` counts accesses by their depth in the set. Its last entry has those that miss a whole cache. */
  constructor(
    readonly histogram: readonly number[],
    readonly setShare = 1,
  ) {
    this.accesses = sum(histogram);
    this.missRates = histogram.map((_, ways) => sum(histogram.slice(ways)) / this.accesses);
  }

  missRate(ways: number): number {
    const whole = Math.min(Math.floor(ways), this.missRates.length - 2);
    return this.missRates[whole] + (this.missRates[whole + 1] - this.missRates[whole]) * (ways - whole);
  }

  /** The lines that so many accesses to one set bring in. */
  linesAfter(accesses: number): number {
    this.growth ??= growthCurve(this.missRates);
    return this.growth(accesses);
  }
}

/** A stretch of a process. Its `bands` are its accesses to its busiest sets, to the next busiest, and so on. */
export class Phase {
  readonly all: Reuse;

  constructor(
    readonly instructions: number,
    readonly bands: readonly Reuse[],
    private readonly timing: Timing,
  ) {
    this.all = new Reuse(merged(bands));
  }

  get accesses(): number {
    return this.all.accesses;
  }

  seconds(missRate: number): number {
    const { instruction, access, miss } = this.timing;
    return this.instructions * instruction + this.accesses * (access + missRate * miss);
  }
}

/** All that the models know of a process, found with the cache to itself. */
export interface Profile {
  name: string;
  /** As one phase of one band. */
  whole: Phase;
  phases: Phase[];
  alone: { missRate: number; seconds: number };
}

const MOST_PHASES = 64;
const BANDS = 4;

function merged(parts: readonly Reuse[]): number[] {
  return parts[0].histogram.map((_, depth) => sum(parts.map(({ histogram }) => histogram[depth])));
}

/** Each band has about as many accesses as the next. Sets that are never used are in none. */
function bandsOf(lines: Float64Array, depths: Uint8Array, sets: number, ways: number): Reuse[] {
  const counts = new Int32Array(sets);
  for (const line of lines) counts[line % sets]++;
  const bandOf = new Uint8Array(sets);
  const bands = range(BANDS).map(() => ({ sets: 0, histogram: range(ways + 1).fill(0) }));
  let before = 0;
  for (const set of range(sets)
    .filter((used) => counts[used] > 0)
    .sort((a, b) => counts[b] - counts[a])) {
    bandOf[set] = Math.floor((before * BANDS) / lines.length);
    bands[bandOf[set]].sets++;
    before += counts[set];
  }
  for (const [access, line] of lines.entries()) bands[bandOf[line % sets]].histogram[depths[access]]++;
  return bands.filter((band) => band.sets > 0).map((band) => new Reuse(band.histogram, band.sets / sets));
}

/** A phase has at least as many accesses as the cache has lines, or the shares would have no time to settle in it. */
export function profileOf({ name, instructions, lines, stamps }: Stream, spec: CacheSpec, timing: Timing): Profile {
  const cache = cacheOf(spec.size, spec.ways, spec.line);
  const depths = new Uint8Array(lines.length).map((_, access) => cache.touch(lines[access]));
  const count = clamp(Math.floor(lines.length / (spec.size / spec.line)), 1, MOST_PHASES);
  const bounds = range(count + 1).map((phase) => Math.round((phase * lines.length) / count));
  const instructionsAt = (phase: number): number => (phase === 0 ? 0 : (stamps[bounds[phase]] ?? instructions));
  const phases = range(count).map((phase) => {
    const [from, to] = bounds.slice(phase);
    return new Phase(
      instructionsAt(phase + 1) - instructionsAt(phase),
      bandsOf(lines.subarray(from, to), depths.subarray(from, to), cache.sets, spec.ways),
      timing,
    );
  });
  const whole = new Phase(instructions, [new Reuse(merged(phases.map(({ all }) => all)))], timing);
  const missRate = whole.all.missRate(spec.ways);
  return { name, whole, phases, alone: { missRate, seconds: whole.seconds(missRate) } };
}
