import type { DomainSettings } from '../activity/domain-settings.js';
import type { DefaultActivity } from '../activity/estimate.js';
import type { ActivityFile, ActivityRule } from '../activity/options.js';
import { checkRule } from '../activity/rules.js';
import { type Input, isInMemory, type ProgressListener } from '../base/byte-source.js';
import { quote } from '../base/diagnostics.js';
import { LIMITS } from '../base/limits.js';
import { defaultLibraryFiles } from '../design/default-library.js';
import type { LibrarySet } from '../design/library-set.js';
import type { RailVoltages } from '../design/rail-voltages.js';
import type { SynthesisOptions } from '../design/synthesis/synthesize.js';
import { EFFORTS, type Effort } from '../sim/random/confidence.js';
import { DELAYS, type Delay } from '../sim/run.js';
import { invalid } from './checks.js';
import { checkUse } from './modes/check.js';
import type { UseOptions } from './modes/settings.js';
import { BREAKDOWNS, type ReportOptions, SORT_KEYS } from './report-types.js';

export interface SpefFile {
  file: Input;
  /** The path of the block that it describes. Left out, it applies to each instance of the module that it names. */
  instance?: string;
}

/** A design and its activity: what the command line and `picowatt.json` both give. */
export interface DesignOptions extends DomainSettings, UseOptions {
  /** With `rtl`, these may be left out for the library that comes with picowatt. */
  lib?: readonly Input[];
  netlist?: readonly Input[];
  /** Synthesised first. It may instantiate modules of `netlist`. */
  rtl?: readonly Input[];
  synthesis?: SynthesisOptions;
  top?: string;
  sdc?: readonly Input[];
  /** By port, a period or frequency with its unit, such as "10ns". */
  clocks?: Readonly<Record<string, string>>;
  spef?: readonly (string | SpefFile)[];
  /** A wire-load model's name, or "none". */
  wireLoad?: string;
  /** A placement, for the wires that no SPEF has and for the power map; with the LEF files of its cells and layers. */
  def?: Input;
  lef?: readonly Input[];
  /** Of placed wires, such as "0.17fF/um", in place of what the LEF files give. */
  wireCapacitance?: string;
  /** Power intent, run in order. Each cell then runs at its domain's voltage, with the library nearest to that. */
  upf?: readonly Input[];
  activity?: readonly (string | ActivityFile)[];
  /** Activity stated by the user, for named objects or for kinds of net. */
  activityRules?: readonly ActivityRule[];
  defaultActivity?: Partial<DefaultActivity>;
  /** How much work goes into the activity of nets that no trace has. */
  effort?: Effort;
  /** False leaves those nets to an estimate from probabilities. */
  simulate?: boolean;
  /** "zero", unless there is an `sdf`. */
  delay?: Delay;
  sdf?: readonly Input[];
  /** How many cycles of random inputs are counted, in place of running until `effort` is met. */
  cycles?: number;
  seed?: number;
  /** The most threads to use; by default one for each core, up to 16. Results do not depend on it. */
  threads?: number;
}

export interface PipelineOptions extends DesignOptions {
  activity?: readonly ActivityFile[];
  /** Those of `lib` that are to be linked, and those that RTL is to be mapped to. */
  libraries?: LibrarySet;
  synthesisLibraries?: LibrarySet;
  voltages?: RailVoltages;
}

export function asEntry<Entry extends object>(entry: string | Entry): Entry {
  return typeof entry === 'string' ? ({ file: entry } as Entry) : entry;
}

/** The files that the options name themselves, and not through a corner or a mode. */
export function inputsOf(options: Partial<DesignOptions>): Input[] {
  const { lib, netlist, rtl, sdc, sdf, upf, def, lef, spef = [], activity = [] } = options;
  const traces = activity.map(asEntry).flatMap(({ file, nameRules }) => [file, nameRules]);
  const inputs = [lib, netlist, rtl, sdc, sdf, upf, def, lef, spef.map((entry) => asEntry(entry).file), traces];
  return inputs.flat().filter((input) => input !== undefined);
}

/** To any depth, but for files in memory, and with no field that is undefined. */
function deepCopy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(deepCopy);
  if (typeof value !== 'object' || value === null || isInMemory(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, part]) => (part === undefined ? [] : [[key, deepCopy(part)]])),
  );
}

const NESTED = ['synthesis', 'corners', 'conditions', 'modes', 'scenarios', 'clockDomains', 'pinSets'];

/** Fresh lists and entries, so that the stages see them as new, and later changes by the caller do not reach us. */
export function snapshot(options: Partial<DesignOptions>): Partial<PipelineOptions> {
  const copy = (value: unknown): unknown =>
    Array.isArray(value) ? [...value] : value && typeof value === 'object' ? { ...value } : value;
  return {
    ...Object.fromEntries(
      Object.entries(options).map(([key, value]) => [key, NESTED.includes(key) ? deepCopy(value) : copy(value)]),
    ),
    ...(options.activity && { activity: options.activity.map((entry) => ({ ...asEntry(entry) })) }),
  };
}

export interface Observers {
  onProgress?: ProgressListener;
  /** Told, in a few words, of each step that may be long and has no progress to show. */
  onStep?: (text: string) => void;
  /** Gets what the constraints write with `puts`. */
  onScriptOutput?: (text: string) => void;
}

export { invalid };

export function delayOf({ delay, sdf }: DesignOptions): Delay {
  return delay ?? (sdf?.length ? 'sdf' : 'zero');
}

export function checkWholeNumber(what: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): void {
  if (value >= least && value <= most && Math.floor(value) === value) return;
  const range = most >= Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw invalid(`the ${what} is ${value}`, `give a whole number, ${range}`);
}

export function checkSimulationOptions(options: DesignOptions): void {
  const { effort = 'low', sdf = [], cycles = 1, seed = 0, simulate = true } = options;
  const delay = delayOf(options);
  if (!EFFORTS.includes(effort))
    throw invalid(`there is no effort ${quote(effort)}`, `choose from ${EFFORTS.join(', ')}`);
  if (!DELAYS.includes(delay)) throw invalid(`there is no delay ${quote(delay)}`, `choose from ${DELAYS.join(', ')}`);
  if (delay === 'sdf' && sdf.length === 0) throw invalid('delays from SDF need a file', 'pass one with --sdf');
  if (delay !== 'zero' && !simulate)
    throw invalid('delays need a simulation', 'leave out --no-simulate, or pass --delay zero');
  checkWholeNumber('number of cycles', cycles, 1, LIMITS.randomCycles);
  checkWholeNumber('seed', seed, 0, 2 ** 32 - 1);
}

export function checkDesignOptions(options: DesignOptions): void {
  const { lib, netlist, rtl, defaultActivity, activityRules = [] } = options;
  const { corners = [] } = options;
  if (!netlist?.length && !rtl?.length)
    throw invalid(
      'no netlist is given',
      'pass a Verilog netlist with --netlist, RTL with --rtl, or a project with --project',
    );
  if (!lib?.length && !rtl?.length && (corners.length === 0 || corners.some((corner) => !corner.lib?.length)))
    throw invalid(
      'no library is given',
      `pass a Liberty file with --lib, or a project with --project; the generic library, which --rtl takes by itself, is ${defaultLibraryFiles()[0]}`,
    );
  if (options.def === undefined && (options.lef?.length || options.wireCapacitance !== undefined))
    throw invalid('LEF files and a wire capacitance need a placement', 'pass one with --def');
  for (const rule of activityRules) checkRule(rule);
  checkWholeNumber('number of threads', options.threads ?? 1, 1, LIMITS.threads);
  checkSimulationOptions(options);
  checkUse(options);
  checkWholeNumber('size of a clock-gated group', options.synthesis?.gateClocksFrom ?? 1, 1);
  const { toggleRate = 0, probability = 0 } = defaultActivity ?? {};
  if (!(toggleRate >= 0 && toggleRate <= 2))
    throw invalid(`the default toggle rate is ${toggleRate}`, 'give transitions a clock cycle, from 0 to 2');
  if (!(probability >= 0 && probability <= 1))
    throw invalid(`the default probability is ${probability}`, 'give a number from 0 to 1');
}

export function checkReportOptions({
  by = [],
  sort = 'total',
  limit = 1,
  depth = 0,
  mapBins = 1,
  budget = 0,
}: ReportOptions): void {
  if (!(budget >= 0 && Number.isFinite(budget))) throw invalid(`the budget is ${budget}`, 'give 0 or more');
  checkWholeNumber('number of bins', mapBins, 1, 1024);
  const unknown = by.find((breakdown) => !BREAKDOWNS.includes(breakdown));
  if (unknown !== undefined)
    throw invalid(`there is no breakdown by ${quote(unknown)}`, `choose from ${BREAKDOWNS.join(', ')}`);
  if (!SORT_KEYS.includes(sort))
    throw invalid(`rows cannot be sorted by ${quote(sort)}`, `choose from ${SORT_KEYS.join(', ')}`);
  checkWholeNumber('limit', limit, 1, Number.POSITIVE_INFINITY);
  checkWholeNumber('depth', depth, 0, Number.POSITIVE_INFINITY);
}
