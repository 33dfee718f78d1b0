import { isPipe, type ProgressListener } from '../base/byte-source.js';
import { InputError, plural, quote, Tally, Warnings } from '../base/diagnostics.js';
import { describeQuantity } from '../base/units.js';
import type { ClockSpec } from '../design/constraints.js';
import { type Design, FIRST_NET, NONE, netCount, netPath } from '../design/design.js';
import { openTrace } from '../formats/trace/open.js';
import { taped } from '../formats/trace/tape.js';
import type { Trace, TraceCounts } from '../formats/trace/trace.js';
import { contradictedNets } from './contradictions.js';
import type { TraceMatch } from './match.js';
import { NetActivity, Origin } from './net-activity.js';
import type { ActivityFile, NameList, TraceSummary } from './options.js';
import type { OpenedAhead } from './read-ahead.js';
import { chooseScope, pathOf } from './scope.js';
import { targetOf } from './target.js';
import { countTrace, emptyTrace, sharesOf, type Timeline, timelineOf } from './timeline.js';

export interface Recorded {
  activity: NetActivity;
  traces: TraceSummary[];
  /** By clock name, the period in the first trace that shows it, after any rescaling. */
  periods: Map<string, number>;
}

type MatchedReader<Result> = (trace: Trace, match: TraceMatch, timeline: Timeline) => Result;

/** What one file gave. */
export interface FileRecord extends Recorded {
  given: ActivityFile;
  hasEvents: boolean;
  /** By net, the share of the time that it was X or Z. */
  unknown: Float32Array;
  reread<Result>(read: MatchedReader<Result>): Result;
}

const PERIOD_TOLERANCE = 0.01;
const NAMED_IN_WARNING = 10;

/** Opens a file and matches it to the design as its options say, for as long as `read` runs. */
export function withMatchedTrace<Result>(
  design: Design,
  given: ActivityFile,
  warnings: Warnings,
  onProgress: ProgressListener | undefined,
  read: MatchedReader<Result>,
  opened?: Trace,
): Result {
  const timeline = timelineOf(given, design);
  const target = targetOf(design, given);
  const trace = opened ?? openTrace(given.file, warnings, onProgress);
  try {
    return read(trace, chooseScope(design, trace, given.scope, warnings, target), timeline);
  } finally {
    trace.close();
  }
}

/** Reads one file onto the design's nets. The events of a pipe are kept on disk if `needsEvents` says so. */
export function recordFile(
  design: Design,
  clocks: readonly ClockSpec[],
  given: ActivityFile,
  warnings: Warnings,
  onProgress: ProgressListener | undefined,
  needsEvents: (match: TraceMatch) => boolean,
  ahead?: OpenedAhead,
): FileRecord {
  const record: MatchedReader<FileRecord> = (opened, match, timeline) => {
    const isOnce = isPipe(given.file);
    const trace = isOnce && opened.events && needsEvents(match) ? taped(opened, opened.events) : opened;
    const { file, format, hierarchy } = trace;
    const clockSlots = clocks.map((clock) => (clock.generated ? NONE : (match.slotOfNet[clock.sources[0]] ?? NONE)));
    const counts = countTrace(
      trace,
      timeline,
      clockSlots.filter((slot) => slot !== NONE),
      warnings,
    );
    warnings.addAll(ahead?.warnings.list() ?? []);
    if (counts.duration === 0) throw emptyTrace(file);
    const scale = given.rescale ? 'rescale' : timeline.scale;
    const { timeScale, periods } = comparePeriods(clocks, clockSlots, counts, scale, file, warnings);
    const duration = counts.duration * timeScale;
    const activity = new NetActivity(netCount(design));
    const unknown = new Float32Array(activity.rate.length);
    for (let net = FIRST_NET; net < activity.rate.length; net++) {
      const slot = match.slotOfNet[net];
      if (slot === NONE) continue;
      unknown[net] = counts.unknown[slot] / counts.duration;
      const high = match.inverted[net] ? counts.duration - counts.high[slot] - counts.unknown[slot] : counts.high[slot];
      activity.set(
        net,
        counts.toggles[slot] / duration,
        Math.max(0, Math.min(1, high / counts.duration)),
        Origin.Trace,
      );
    }
    warnOfDoubts(design, match, counts, file, warnings);
    const listed = ({ count, examples }: Tally): NameList => ({ count, names: examples });
    const block = given.block ?? given.module;
    const summary: TraceSummary = {
      file,
      format,
      scope: pathOf(hierarchy, match.root),
      ...(block !== undefined && { block }),
      duration,
      timeScale,
      ...(timeline.windows.length > 0 && { windows: given.windows }),
      ...(given.weight !== undefined && { weight: given.weight }),
      ...(given.replaces && { replaces: true }),
      ...(counts.glitchFilter && { glitchFilter: counts.glitchFilter }),
      matchedNets: match.matchedNets,
      unmatchedInstances: listed(match.unmatchedScopes),
      unmatchedSignals: listed(match.unmatchedSignals),
      ...(match.unmatchedRegisters && { unmatchedRegisters: listed(match.unmatchedRegisters) }),
    };
    const reread = trace === opened ? reopener(design, given, onProgress) : player(trace, match, timeline);
    return { activity, unknown, traces: [summary], periods, given, hasEvents: trace.events !== undefined, reread };
  };
  return withMatchedTrace(design, given, warnings, onProgress, record, ahead?.trace);
}

/** The first reading has given the warnings. */
function reopener(design: Design, given: ActivityFile, onProgress?: ProgressListener): FileRecord['reread'] {
  return (read) => {
    if (!isPipe(given.file)) return withMatchedTrace(design, given, new Warnings(), onProgress, read);
    const message = 'this takes a second reading of the trace, and a pipe gives only one';
    throw new InputError('usage', message, 'pass the trace by its path');
  };
}

function player(trace: Trace, match: TraceMatch, timeline: Timeline): FileRecord['reread'] {
  return (read) => read(trace, match, timeline);
}

/** A net that several files have gets their mean: by weight if any has one, and otherwise as one longer run. */
export function combineRecords(design: Design, records: readonly Recorded[]): Recorded {
  if (records.length === 1) return records[0];
  const traces = records.flatMap((record) => record.traces);
  const shares = sharesOf(traces);
  const activity = new NetActivity(netCount(design));
  for (let net = FIRST_NET; net < activity.rate.length && records.length > 0; net++) {
    let rate = 0;
    let probability = 0;
    let sum = 0;
    let origin = Origin.Unknown;
    for (let index = records.length - 1; index >= 0; index--) {
      const part = records[index].activity;
      if (part.origin[net] === Origin.Unknown) continue;
      origin = Math.max(origin, part.origin[net]);
      rate += part.rate[net] * shares[index];
      probability += part.probability[net] * shares[index];
      sum += shares[index];
      if (traces[index].replaces) break;
    }
    if (sum > 0) activity.set(net, rate / sum, Math.min(1, probability / sum), origin);
  }
  return { activity, traces, periods: new Map(records.toReversed().flatMap(({ periods }) => [...periods])) };
}

function comparePeriods(
  clocks: readonly ClockSpec[],
  slots: readonly number[],
  counts: TraceCounts,
  scale: number | 'rescale',
  file: string,
  warnings: Warnings,
): { timeScale: number; periods: Map<string, number> } {
  const rescale = scale === 'rescale';
  const seen = clocks.flatMap((clock, index) => {
    const slot = slots[index];
    if (slot === NONE) return [];
    const toggles = counts.toggles[slot];
    const measured = counts.periods.get(slot);
    if (toggles < 2)
      warnings.add(
        'clock-idle',
        `the clock ${quote(clock.name)} does not run in the trace`,
        'if it should, check the scope and the window',
        { file },
      );
    // Totals alone give the period only to within an edge or two.
    const tolerance = PERIOD_TOLERANCE + (measured === undefined ? 2 / toggles : 0);
    return toggles < 2 ? [] : [{ clock, slot, period: measured ?? (2 * counts.duration) / toggles, tolerance }];
  });
  const fastest = seen.toSorted((a, b) => a.clock.period - b.clock.period).at(0);
  if (rescale && !fastest) {
    throw new InputError(
      'nothing-to-rescale',
      'no clock of the constraints runs in the trace, so it cannot be rescaled',
      'define one with --sdc or --clock',
      { file },
    );
  }
  const timeScale = rescale ? (fastest ? fastest.clock.period / fastest.period : 1) : scale;
  const fits = ({ clock, period, tolerance }: (typeof seen)[number]): boolean =>
    Math.abs((period * timeScale) / clock.period - 1) <= tolerance;
  for (const each of seen) {
    // Of several clocks on one port, one runs at a time.
    if (seen.some((other) => other.slot === each.slot && fits(other))) continue;
    const [traced, declared] = [each.period * timeScale, each.clock.period].map((period) =>
      describeQuantity(period, 's'),
    );
    const message = `the clock ${quote(each.clock.name)} has a period of ${traced} in the trace, but ${declared} in the constraints`;
    const help = `power is reported at the trace's rate${rescale ? '' : "; pass --rescale-trace to stretch its time to the constraints' period"}`;
    warnings.add('clock-period-mismatch', message, help, { file });
  }
  return { timeScale, periods: new Map(seen.map(({ clock, period }) => [clock.name, period * timeScale])) };
}

function warnOfDoubts(design: Design, match: TraceMatch, counts: TraceCounts, file: string, warnings: Warnings): void {
  const unknown = new Tally();
  for (let net = FIRST_NET; net < design.firstUnnamedNet; net++) {
    const slot = match.slotOfNet[net];
    if (slot !== NONE && counts.unknown[slot] > counts.duration / 2) unknown.add(() => netPath(design, net));
  }
  if (unknown.count > 0) {
    const message = `the trace has X, Z or no value for most of its time on ${plural(unknown.count, 'net')} (${unknown})`;
    warnings.add(
      'unknown-values',
      message,
      'such nets count as still, so power may be too low; reset the design, or pass a --window after its reset',
      { file },
    );
  }
  if (match.isOutdated) {
    const message =
      'the trace lacks the cells that optimize added, so only its ports and registers are used, and not its other nets';
    warnings.add('trace-outdated', message, 'pass --rtl-trace to say so, or a trace of this netlist', { file });
    return;
  }
  const contradicted = contradictedNets(design, match, counts);
  if (contradicted.count > 0) {
    const message = `the trace has ${plural(contradicted.count, 'net')} (${contradicted}) doing what the netlist's gates cannot, given their inputs`;
    const help =
      'it seems to be of another netlist: simulate this one, or pass --rtl-trace to use only ports and registers';
    warnings.add('trace-contradicts-netlist', message, help, { file });
  }
  const firstOf = ({ count, examples }: Tally): string =>
    examples.slice(0, NAMED_IN_WARNING).map(quote).join(', ') + (count > NAMED_IN_WARNING ? ', ...' : '');
  const registers = match.unmatchedRegisters;
  // A trace of the ports alone has nothing that a register could have been matched to.
  if (registers?.count && match.unmatchedSignals.count + match.unmatchedScopes.count > 0) {
    const message = `the trace has nothing for ${plural(registers.count, 'register')}: ${firstOf(registers)}`;
    const help =
      'their activity is worked out from their inputs; --list-unmatched lists them, and --name-rules maps names';
    warnings.add('registers-unmatched', message, help, { file });
  }
  // Most signals of the RTL do not outlive synthesis, so their absence says nothing.
  if (registers) return;
  for (const [tally, noun] of [
    [match.unmatchedScopes, 'instance'],
    [match.unmatchedSignals, 'signal'],
  ] as const) {
    if (tally.count === 0) continue;
    warnings.add(
      'trace-unmatched',
      `the netlist lacks ${plural(tally.count, noun)} of the trace: ${firstOf(tally)}`,
      'if the trace is of this very netlist, check that both are from one run; if it is of the RTL, pass --rtl-trace',
      { file },
    );
  }
}
