import { parseTime } from '../activity/timeline.js';
import { type Input, inputName, isPipe } from '../base/byte-source.js';
import { InputError, plural, quote, Warnings, withCommas } from '../base/diagnostics.js';
import { LIMITS } from '../base/limits.js';
import { type Design, FROM_PORT, netPath } from '../design/design.js';
import { findNets } from '../design/lookup.js';
import { refuseParameters } from '../design/netlist-editor.js';
import { readScript } from '../design/sdc/reader.js';
import { isWithin } from '../power/checks.js';
import { changesFrequency, frequencyOf, settingsOfDomain } from '../power/modes/domains.js';
import { checkDesignOptions, type DesignOptions, invalid, type Observers, snapshot } from '../power/options.js';
import { Pipeline } from '../power/pipeline.js';
import { globMatches } from '../tcl/patterns.js';
import { Kit } from './editing/kit.js';
import { Aig } from './logic/aig.js';
import { Model } from './logic/model.js';
import { hasShiftedClocks, Meter, type Version } from './meter.js';
import type { Pass } from './pass.js';
import { PASSES } from './passes/list.js';
import type { Settings } from './survey.js';
import type { OptimizeOptions } from './types.js';
import { splitWorkload, type Workload } from './workload/workload.js';

/** A design that is ready for passes. */
export interface Opened {
  meter: Meter;
  first: Version;
  workload: Workload;
  settings: Settings;
  passes: readonly Pass[];
  warnings: Warnings;
  onStep: (text: string) => void;
}

const PROOF_SECONDS = 60;

/** Suggestions change nothing, so they may be for a lower frequency than that of the constraints. */
export function openDesign(
  options: DesignOptions & OptimizeOptions,
  observers: Observers,
  purpose: 'change' | 'suggest' = 'change',
): Opened {
  const {
    passes: names,
    scoreActivity,
    minSlack: slack = '0',
    proofSeconds = PROOF_SECONDS,
    testEnables = [],
    allowCells = [],
    dontUse = [],
    ...given
  } = options;
  const { onStep = () => {} } = observers;
  checkDesignOptions(given);
  const passes = choosePasses(names);
  const minSlack = parseTime(slack, 'a slack', Number.NEGATIVE_INFINITY);
  if (!(proofSeconds > 0 && proofSeconds <= LIMITS.proofSeconds))
    throw invalid(
      `the time for a proof is ${proofSeconds} s`,
      `give more than 0, and at most ${LIMITS.proofSeconds} s`,
    );
  if (given.upf?.length)
    throw invalid(
      'a design with power intent cannot be optimised whole: new wires could cross its domains',
      "leave out the UPF, and make each domain's block the --top in turn",
    );
  // Constraints are read for every netlist, and a pipe can be read once.
  const sdc = given.sdc?.map(
    (input): Input => (isPipe(input) ? { name: inputName(input), content: readScript(input) } : input),
  );
  const pipeline = new Pipeline(snapshot({ ...given, sdc }), { ...observers });
  pipeline.keepsEvents = true;
  const warnings = new Warnings();
  if (purpose === 'change') keepStatedClocks(pipeline, warnings);
  const prepared = pipeline.prepare();
  const { design, network } = prepared.setup.circuit;
  checkDesign(design);
  if (network.clocks.length === 0)
    throw new InputError(
      'no-clock',
      'with no clock, nothing guards the timing of a change',
      'pass --clock PORT=PERIOD or --sdc',
    );
  warnings.addAll(pipeline.warnings(true));
  const opening = testEnables.map((name) => testEnableOf(design, name));
  if (scoreActivity?.length) pipeline.options = { ...pipeline.options, ...snapshot({ activity: scoreActivity }) };
  const scoring = scoreActivity?.length ? pipeline.prepare() : undefined;
  warnings.addAll(pipeline.warnings(true));
  if (scoring && !scoring.records.every(({ hasEvents }) => hasEvents))
    throw invalid('a file of totals cannot be replayed to score on', 'pass a VCD or FST of the inputs');
  onStep('running the workload');
  const workload = splitWorkload(prepared, scoring, warnings);
  // What the constraints print, they have printed.
  pipeline.observers.onScriptOutput = undefined;
  // From here on, the passes name the steps.
  pipeline.observers.onStep = undefined;
  const meter = new Meter(pipeline, workload, minSlack);
  const first = meter.start();
  const { libraries } = design;
  for (const pattern of [...allowCells, ...dontUse]) {
    if (!libraries.libraries.some(({ cellNames }) => [...cellNames].some((name) => globMatches(pattern, name))))
      throw invalid(
        `no library cell matches ${quote(pattern)}`,
        "write a cell's whole name, with * for any part of it",
      );
  }
  warnOfTiming(first, warnings);
  const kit = new Kit(libraries, allowCells, dontUse, first.rules.unusable);
  return {
    meter,
    first,
    workload,
    passes,
    warnings,
    onStep,
    settings: { kit, minSlack, proofSeconds, testEnables: opening },
  };
}

/** A frequency that is lowered to see its power must not loosen the timing guard. */
function keepStatedClocks(pipeline: Pipeline, warnings: Warnings): void {
  const { options } = pipeline;
  if (!changesFrequency(options.clockDomains)) return;
  const clockDomains = { ...options.clockDomains };
  pipeline.options = { ...options, clockDomains: undefined };
  for (const { name, period } of pipeline.readConstraints(pipeline.linkDesign()).clocks) {
    const frequency = frequencyOf(settingsOfDomain(options.clockDomains, name));
    if (!frequency || isWithin(1 / period, frequency)) continue;
    clockDomains[name] = { ...clockDomains[name], frequency: undefined };
    warnings.add(
      'option-unused',
      `the clock ${quote(name)} keeps the period of its constraints, since its frequency in "clockDomains" is lower`,
      'to spend the slack of the lower frequency, change the constraints',
    );
  }
  pipeline.options = { ...options, clockDomains };
}

function choosePasses(names: readonly string[] | undefined): readonly Pass[] {
  const usual = PASSES.filter(({ changesInterface }) => !changesInterface);
  const unknown = names?.find((name) => name !== 'default' && !PASSES.some((pass) => pass.name === name));
  if (unknown !== undefined || names?.length === 0)
    throw invalid(
      `there is no pass ${quote(unknown ?? '')}`,
      `choose from default, ${PASSES.map(({ name }) => name).join(', ')}`,
    );
  return names
    ? PASSES.filter((pass) => names.includes(pass.name) || (names.includes('default') && usual.includes(pass)))
    : usual;
}

function checkDesign(design: Design): void {
  const cells = design.instanceType.length;
  if (cells > LIMITS.optimizedCells) {
    const message = `the design has ${plural(cells, 'cell')}, and at most ${withCommas(LIMITS.optimizedCells)} can be optimised at once`;
    throw new InputError('limit-exceeded', message, 'make each block the --top in turn');
  }
  refuseParameters(design);
  const { ambiguous } = new Model(design, new Aig());
  if (ambiguous !== undefined)
    throw new InputError(
      'cannot-rewrite',
      `two things in the design go by the name ${quote(ambiguous)}`,
      'rename the one whose name is escaped',
    );
}

function testEnableOf(design: Design, written: string): Settings['testEnables'][number] {
  const name = written.replace(/^!/, '');
  const [net, ...others] = findNets(design, name) ?? [];
  if (net === undefined || others.length > 0 || !(design.netFlags[net] & FROM_PORT))
    throw new InputError(
      'object-not-found',
      `the design has no input ${quote(name)} of one bit`,
      'name the port that is to open the clock gates',
    );
  return { port: netPath(design, net), level: Number(name === written) };
}

function warnOfTiming({ rules, timing, prepared }: Version, warnings: Warnings): void {
  if (rules.unread.size > 0)
    warnings.add(
      'timing-not-modelled',
      `the timing guard does not apply ${[...rules.unread].join(', ')}`,
      'leave a margin with --min-slack, and time the result in your own flow',
    );
  if (hasShiftedClocks(prepared.setup.circuit))
    warnings.add(
      'clocks-shifted',
      'a clock is shifted against another, which the timing guard does not follow, so no path is allowed to get slower',
    );
  if (timing.borrows)
    warnings.add(
      'latches-borrow',
      'latches borrow time, which the timing guard does not follow, so no path is allowed to get slower',
    );
}
