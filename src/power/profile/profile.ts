import { estimateActivity } from '../../activity/estimate.js';
import { InputError, plural, Warnings } from '../../base/diagnostics.js';
import { describeQuantity } from '../../base/units.js';
import { cellName, type Design, instancePath, moduleName, NONE, TOP } from '../../design/design.js';
import type { AveragePower } from '../average.js';
import { powerOf } from '../breakdowns.js';
import { randomInputWarnings } from '../build-report.js';
import { notFound } from '../checks.js';
import { glitchPower, summariseGlitches } from '../events/glitches.js';
import { POWER_GROUPS } from '../groups.js';
import { whatStops } from '../modes/still.js';
import type { Followed } from '../modes/study.js';
import { checkWholeNumber, invalid } from '../options.js';
import type { Pipeline } from '../pipeline.js';
import { checkPlausibility } from '../plausibility.js';
import { rank } from '../ranking.js';
import { Column, FIRST_MODULE } from './ledger.js';
import { LISTED, type Recorder } from './recorder.js';
import { type Listen, recordRun } from './run.js';
import { selectPoints } from './select.js';
import type { Step } from './step.js';
import { EDGES, type InstanceEnergy, type PowerProfile, type ProfileOptions, type StreamedProfile } from './types.js';

const MOST_CONTRIBUTORS = 1000;

function checkProfileOptions(options: ProfileOptions): void {
  const { interval, cyclesOf, edge, depth = 0, limit = 1, maxPoints = 2, contributors = 1 } = options;
  if (edge !== undefined && !EDGES.includes(edge)) throw notFound('edge', edge, EDGES);
  if (interval !== undefined && (cyclesOf ?? edge) !== undefined)
    throw invalid('points are asked for both by interval and by cycle', 'pass --interval or --cycles-of');
  checkWholeNumber('depth', depth, 0, Number.POSITIVE_INFINITY);
  checkWholeNumber('limit', limit, 1, Number.POSITIVE_INFINITY);
  checkWholeNumber('most points', maxPoints, 2);
  checkWholeNumber('number of contributors', contributors, 1, MOST_CONTRIBUTORS);
}

export function buildProfile(
  pipeline: Pipeline,
  options: ProfileOptions,
  at: Followed = { warnings: [] },
  listen?: Listen,
): StreamedProfile {
  checkProfileOptions(options);
  const { activity: files = [], simulate = true } = pipeline.options;
  if (files.length > 1)
    throw invalid(`a profile follows one trace, but there are ${plural(files.length, 'trace')}`, 'pass one VCD or FST');
  if (whatStops(pipeline.options))
    throw invalid(
      'a mode that is still, or that stops a clock, has no events to follow',
      'give the mode a trace of its own',
    );
  pipeline.keepsEvents = true;
  const prepared = { ...pipeline.prepare(), factors: at.factors };
  const {
    setup: { circuit, defaults },
    loads,
    slews,
    recorded,
  } = prepared;
  const { design } = circuit;
  const warnings = new Warnings();
  pipeline.observers.onStep?.('following the power over time');
  const { recorder, step, activity, simulations, transitions } = recordRun(
    prepared,
    options,
    simulate,
    warnings,
    listen,
  );
  const { meter, worst } = recorder;
  if (options.worstWindow !== undefined && !worst.isLongEnough) {
    const longest = describeQuantity(worst.span.end - worst.span.start, 's');
    const message = `no stretch of ${options.worstWindow} fits in the run; the longest is ${longest}`;
    throw new InputError('window-outside-trace', message, 'ask for a shorter one');
  }
  const power = meter.average();
  estimateActivity(circuit, activity, defaults);
  checkPlausibility({ circuit, loads, slews, activity }, power, warnings);
  const glitches = transitions && {
    ...transitions,
    power: glitchPower(meter, transitions.rate, transitions.glitchRate),
  };
  return {
    schemaVersion: 1,
    design: { top: moduleName(design, TOP), instances: design.instanceType.length },
    ...summarise(recorder, step),
    ...(glitches && { glitches: summariseGlitches(design, glitches, options.limit ?? LISTED) }),
    traces: recorded.traces,
    simulations,
    warnings: [
      ...pipeline.warnings(true),
      ...warnings.list(),
      ...randomInputWarnings(design, simulations, false),
      ...at.warnings,
    ],
    ...(at.conditions && { conditions: at.conditions }),
    ...(at.thermal && { thermal: at.thermal }),
    ...(options.extrema || options.above !== undefined
      ? { shortened: true, series: { [Symbol.iterator]: () => selectPoints(recorder.series, options) } }
      : { series: recorder.series }),
    ...(options.instances && { instances: { [Symbol.iterator]: () => instanceRows(design, power, meter.duration) } }),
  };
}

/** Largest first. */
function* instanceRows(
  design: Design,
  { internal, switching, leakage }: AveragePower,
  duration: number,
): Generator<InstanceEnergy> {
  const totals = internal.map((watts, at) => watts + switching[at] + leakage[at]);
  for (const at of rank(totals.length, totals.length, (a, b) => totals[b] - totals[a])) {
    const parts = powerOf(internal[at], switching[at], leakage[at]);
    yield { name: instancePath(design, at), cell: cellName(design, at), ...parts, energy: parts.total * duration };
  }
}

function summarise(
  { meter: { duration }, series, ledger, peak, worst }: Recorder,
  { clock, net, seconds, edge }: Step,
): Pick<StreamedProfile, 'energy' | 'duration' | 'average' | 'groups' | 'modules' | 'step' | 'peak' | 'worstWindow'> {
  const { totals, points, merged } = series;
  const share = (column: number): { total: number; energy: number } => ({
    total: totals[column] / duration,
    energy: totals[column],
  });
  const energy = totals[Column.Internal] + totals[Column.Switching] + totals[Column.Leakage];
  if (!peak || !Number.isFinite(energy / duration)) {
    const help = 'check the units of the library and the parasitics, and the length of the run';
    throw new InputError('power-overflow', 'the power is too large to represent', help);
  }
  const groups = POWER_GROUPS.map((group, index) => [group, share(Column.FirstGroup + index)]);
  return {
    energy,
    duration: Number(duration.toPrecision(15)),
    average: powerOf(share(Column.Internal).total, share(Column.Switching).total, share(Column.Leakage).total),
    groups: Object.fromEntries(groups) as StreamedProfile['groups'],
    modules: ledger.modules.map((name, index) => ({ name, ...share(FIRST_MODULE + index) })),
    step: { ...(net === NONE ? { interval: seconds } : { clock, ...(edge && { edge }) }), points, merged },
    peak,
    worstWindow: worst.span,
  };
}

export function wholeProfile({ series, instances, ...rest }: StreamedProfile): PowerProfile {
  return { ...rest, series: [...series], ...(instances && { instances: [...instances] }) };
}
