import { heldLevels } from '../activity/held.js';
import { isRule, Origin } from '../activity/net-activity.js';
import type { FileRecord } from '../activity/record.js';
import { memberTest, targetOf } from '../activity/target.js';
import { eventsOf, streamEvents, type Timeline } from '../activity/timeline.js';
import { InputError, plural, Tally } from '../base/diagnostics.js';
import { IntList } from '../base/int-list.js';
import { FREE } from '../design/constants.js';
import { FIRST_NET, type NetId, NONE, netPath, TOP } from '../design/design.js';
import type { Trace } from '../formats/trace/trace.js';
import { type Compiled, compile } from './compile.js';
import { innerClockSources, isReachedFrom } from './declared-clocks.js';
import { warnOfDoubts, warnOfStartingState } from './doubts.js';
import { type Beat, FEMTOSECOND } from './random/beats.js';
import { followedBeats, RandomMixer } from './random/mixer.js';
import { checkableRegisters, warnOfStrayRegisters } from './register-check.js';
import { countsOf, glitchRates, harvest, type Run, type RunSetup, startsLogic, stimulusFor } from './run.js';
import { Simulation } from './simulation.js';
import { isComputed, type TimeBase } from './simulator.js';
import { byNet } from './trace-feed.js';

/** Gates times cycles, for clocks that the trace lacks: a short file must not turn into a run of days. */
const MOST_INVENTED_WORK = 2 ** 34;
const LEAST_CYCLE_COST = 2000;

type Stated = Pick<RunSetup, 'circuit' | 'stated'>;

export function timeBaseOf(trace: Trace, { shift, windows }: Timeline, record: FileRecord): TimeBase {
  const fileTick = eventsOf(trace, 'it has no power over time').secondsPerTick;
  return { fileTick, shift, scale: record.traces[0].timeScale, windows };
}

export function checkWholeDesign({ traces: [{ file, block = '' }] }: FileRecord): void {
  if (/^[/.]?$/.test(block)) return;
  const message = 'delays and profiles need a trace of the whole design, and this one is of a block';
  throw new InputError('bad-option', message, 'make the block the --top', { file });
}

/** The nets within a file's reach that it lacks, and that no rule gives. */
function missingNets({ circuit: { design }, stated }: Stated, { activity, given }: FileRecord): Int32Array {
  const { blocks } = targetOf(design, { ...given, nameRules: undefined });
  const tests = blocks.every(({ scope, prefix }) => scope === TOP && prefix.length === 0)
    ? undefined
    : blocks.map((block) => memberTest(design, block));
  const missing = new IntList();
  for (let net = FIRST_NET; net < activity.origin.length; net++) {
    if (activity.origin[net] === Origin.Trace || isRule(stated.origin[net])) continue;
    const driver = design.netDriver[net];
    if (!tests || (driver !== NONE && tests.some((holds) => holds(design.pinInstance[driver])))) missing.push(net);
  }
  return missing.view();
}

/** Whether logic drives a named net that the file lacks. Open outputs and constants alone are not worth a replay. */
export function needsReplay(setup: Stated, record: FileRecord): boolean {
  const { design } = setup.circuit;
  const level = heldLevels(setup.circuit, setup.stated);
  return missingNets(setup, record).some(
    (net) => net < design.firstUnnamedNet && level[net] === FREE && isComputed(design, net),
  );
}

/**
 * Drives the design with a trace's events, and counts the nets that it lacks; with delays, all nets that logic drives.
 * Undefined where the trace has too little to go by.
 */
export function replay(setup: RunSetup, record: FileRecord): Run | undefined {
  const { circuit, stated, timing, seed, warnings, observe } = setup;
  const [{ file, duration }] = record.traces;
  const isWhole = timing !== undefined || observe !== undefined;
  if (isWhole) checkWholeDesign(record);
  const inner = new Set(innerClockSources(circuit));
  const isRecorded = (net: NetId): boolean => record.activity.origin[net] === Origin.Trace;
  const isFed = (net: NetId): boolean =>
    isRecorded(net) && !isRule(stated.origin[net]) && (!timing || startsLogic(circuit, net) || inner.has(net));
  const given = stated.origin.map((origin, net) => Number(isRule(origin) || isFed(net)));
  const madeUp = [...inner].filter((net) => !given[net] && !isReachedFrom(circuit, net, isFed));
  for (const net of madeUp) given[net] = 1;
  const missing = missingNets(setup, record);
  // In a trace that has most nets, each is its own evidence, and checking them would cost more than the replay.
  const checked = missing.length * 2 > given.length - FIRST_NET ? [...given.keys()].filter(isFed) : [];
  const compileWith = (registers: readonly NetId[]): Compiled =>
    compile(circuit, given, isWhole ? undefined : missing, checked, registers);
  let compiled = compileWith(madeUp.length === 0 ? checkableRegisters(circuit, checked) : []);
  // Made-up inputs say nothing of what a register should hold.
  if (compiled.misses.size > 0 && compiled.openInputs.length > 0) compiled = compileWith([]);
  const stimulus = stimulusFor(setup, compiled, isFed);
  const followed = followedBeats(stimulus, isFed);
  const invented = stimulus.beats.filter((beat) => !followed.includes(beat));
  if (inventedWork(invented, duration, compiled) > MOST_INVENTED_WORK) {
    if (!isWhole) return undefined;
    const message = 'the trace lacks a clock of the design, and is too long for one to be made up';
    throw new InputError('limit-exceeded', message, 'record the clock, or pass a shorter --window', { file });
  }
  const simulation = record.reread((trace, match, timeline) => {
    const time = { ...timeBaseOf(trace, timeline, record), includesStart: setup.includesStart };
    const observer = observe?.(time, given);
    const run = new Simulation(compiled, time, timing, observer);
    const mixer = new RandomMixer(run, stimulus, seed, followed);
    streamEvents(trace, timeline, byNet(mixer, match, trace.hierarchy.slotCount, isFed));
    run.finish();
    if (mixer.wasPaused && hasOwnState(compiled)) {
      const message = 'the trace is switched off for a time, so the simulated registers miss what happened then';
      warnings.add('replay-gap', message, 'record without $dumpoff, or record the registers too', { file });
    }
    return run;
  });
  const isWanted = new Uint8Array(given.length).fill(Number(isWhole));
  for (const net of missing) isWanted[net] = 1;
  const counts = countsOf(simulation);
  const { activity, shared } = harvest(setup, compiled, stimulus, Origin.Replay, counts, (net) => isWanted[net] === 1);
  const unrecorded = new Tally();
  for (const net of [...compiled.openInputs, ...madeUp]) unrecorded.add(() => netPath(circuit.design, net));
  if (unrecorded.count > 0) {
    const message = `the trace lacks ${plural(unrecorded.count, 'input or macro output', 'inputs and macro outputs')} (${unrecorded}); the replay makes up values for them, which are not the workload's`;
    warnings.add('replay-inputs-missing', message, 'record them too, or set them with set_case_analysis', { file });
  }
  warnOfStartingState(simulation, warnings, { file });
  warnOfDoubts(simulation, warnings, { file });
  warnOfStrayRegisters(simulation, record.unknown, warnings, { file });
  return {
    activity,
    ...glitchRates(simulation),
    isComplete: unrecorded.count === 0,
    summary: { kind: 'replay', file, duration, ...shared },
  };
}

/** Apart from the two stored bits that check each recorded register. */
function hasOwnState({ program, misses }: Compiled): boolean {
  return program.endState - program.firstState > 2 * misses.size;
}

function inventedWork(beats: readonly Beat[], seconds: number, { program }: Compiled): number {
  const steps = beats.reduce((sum, { period }) => sum + seconds / (period * FEMTOSECOND), 0);
  return steps * Math.max(program.signalCount, LEAST_CYCLE_COST);
}
