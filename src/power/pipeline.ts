import { DEFAULT_ACTIVITY } from '../activity/estimate.js';
import { inferClocks } from '../activity/infer-clocks.js';
import type { TraceMatch } from '../activity/match.js';
import type { NetActivity } from '../activity/net-activity.js';
import { type ActivityFile, stretched } from '../activity/options.js';
import { type OpenedAhead, openAhead } from '../activity/read-ahead.js';
import { combineRecords, type FileRecord, type Recorded, recordFile } from '../activity/record.js';
import { applyRules } from '../activity/rules.js';
import { timelineOf } from '../activity/timeline.js';
import { type Diagnostic, Warnings } from '../base/diagnostics.js';
import { limitThreads } from '../base/threads.js';
import { type Circuit, constrain } from '../design/circuit.js';
import { setClockOnPort } from '../design/clock-option.js';
import { type ClockSpec, Constraints } from '../design/constraints.js';
import { type Design, NONE } from '../design/design.js';
import { computeLoads, type Loads } from '../design/loads.js';
import { type NetOrder, orderNets } from '../design/order.js';
import { applySpef, type BlockSpef, type Parasitics } from '../design/parasitics.js';
import { Placement } from '../design/placement/placement.js';
import { estimateWires, type PlacedWires } from '../design/placement/wires.js';
import { atVoltages, railNamesOf } from '../design/rail-voltages.js';
import { readSdc, type SdcReads } from '../design/sdc/reader.js';
import { applySdf, type SdfDelays } from '../design/sdf-delays.js';
import { computeSlews, type Slews } from '../design/slews.js';
import { PoweredDesign } from '../design/upf/powered-design.js';
import { loadUpf, readUpf } from '../design/upf/reader.js';
import { StateBinder } from '../design/upf/state-binder.js';
import { readDef } from '../formats/def/reader.js';
import { readLef } from '../formats/lef/reader.js';
import { readSpef } from '../formats/spef/reader.js';
import type { RandomSettings, RunSetup } from '../sim/run.js';
import { isComputed } from '../sim/simulator.js';
import { type AveragePower, computeAveragePower } from './average.js';
import type { ReportSources } from './build-report.js';
import type { Factors } from './conditions/blend.js';
import { StatePowers } from './domains/state-powers.js';
import { hasSameLogic, logicOfConstraints } from './incremental/likeness.js';
import type { LiveSettings } from './incremental/live-power.js';
import { Linker } from './linker.js';
import {
  applyClockSettings,
  applySignalSettings,
  changesFrequency,
  clockChanges,
  hasSignalSettings,
} from './modes/domains.js';
import { atOwnCorner } from './modes/lay.js';
import { stillActivity, whatStops } from './modes/still.js';
import { asEntry, delayOf, type Observers, type PipelineOptions } from './options.js';
import { checkPlausibility } from './plausibility.js';
import { Stage } from './stage.js';
import { type WorkedOut, workOutActivity } from './work-out.js';

/** A design with all that its files and rules say of it, before anything is simulated. */
export interface Prepared {
  setup: Omit<RunSetup, 'warnings'>;
  loads: Loads;
  /** For the same netlist, bound to other libraries. */
  loadsOf(design: Design): Loads;
  slews: Slews;
  recorded: Recorded;
  records: FileRecord[];
  random: RandomSettings;
  /** Where the conditions lie between corners. */
  factors?: Factors;
}

type Step = keyof Pipeline['linking'] | keyof Pipeline['stages'];

const DEFAULT_SEED = 1;

/** The wires of such a file are what is left when the cells' pins are taken off. */
function includesPins(files: readonly BlockSpef[]): boolean {
  return files.some(({ spef }) => spef.pinCapacitance && spef.pinCapacitance !== 'NONE');
}

/**
 * The steps from files to power. Each keeps its result, and runs again only when what it depends on is a new object.
 * Steps that see no cell's figures depend on `logic` or `behaviour`, which outlast a new corner and a resized cell.
 */
export class Pipeline extends Linker {
  /** Set by a script, in place of those that the options give. */
  constraints: Constraints | undefined;
  spef: BlockSpef[] | undefined;
  /** Set before a profile, which needs the events of a piped trace even where it has every net. */
  keepsEvents = false;
  /** Stands in for the SPEF, where the netlist is no longer the one that was laid out. */
  wiresOf: ((design: Design) => Parasitics) | undefined;
  /** What the constraints and the power intent looked at when they last ran. */
  sdcReads: SdcReads | undefined;
  upfReads: SdcReads['files'] = [];
  /** One stage for each trace, so that adding a file does not read the others again. */
  private readonly traceStages = new WeakMap<ActivityFile, Stage<FileRecord>>();
  private ahead: OpenedAhead | undefined;
  private readonly stages = {
    /** Stands for the connections and the cells' functions. */
    logic: new Stage<object>(),
    supplied: new Stage<Design>(),
    intent: new Stage<StateBinder | undefined>(),
    placement: new Stage<{ placement: Placement; wires: PlacedWires } | undefined>(),
    order: new Stage<NetOrder>(),
    constraints: new Stage<Constraints>(),
    spef: new Stage<BlockSpef[]>(),
    parasitics: new Stage<Parasitics | undefined>(),
    loads: new Stage<Loads>(),
    recorded: new Stage<Recorded & { records: FileRecord[] }>(),
    inferred: new Stage<ClockSpec[]>(),
    circuit: new Stage<Circuit>(),
    constraintLogic: new Stage<string>(),
    /** Stands for `logic` under its clocks and constants. */
    behaviour: new Stage<object>(),
    slews: new Stage<Slews>(),
    sdf: new Stage<SdfDelays | undefined>(),
    stated: new Stage<NetActivity>(),
    activity: new Stage<WorkedOut>(),
    power: new Stage<{ activity: NetActivity; power: AveragePower }>(),
  };
  private readonly leftAside: Diagnostic[];

  constructor(given: PipelineOptions, observers: Observers) {
    const { options, warnings } = atOwnCorner(given);
    super(options, observers);
    this.leftAside = warnings;
  }

  /** With power intent, each cell is as its domain supplies it while all that can be is on. */
  linkDesign(): Design {
    const { voltages } = this.options;
    const design = this.linkNetlist();
    return (
      this.readIntent()?.reference.design ??
      this.stages.supplied.run([design, voltages], () => (voltages ? atVoltages(design, voltages) : design))
    );
  }

  railNames(): string[] {
    return [...(this.readIntent()?.railNames ?? railNamesOf(this.linkDesign()))].sort();
  }

  private readIntent(): StateBinder | undefined {
    const design = this.linkNetlist();
    const { upf = [], voltages } = this.options;
    return this.stages.intent.run(upf.length > 0 ? [upf, design, voltages] : [undefined], (warnings) => {
      if (upf.length === 0) return undefined;
      this.upfReads = [];
      const intent = readUpf(loadUpf(upf), design, warnings, this.observers.onScriptOutput, this.upfReads);
      return new StateBinder(new PoweredDesign(design, intent, warnings), warnings, voltages);
    });
  }

  private readPlacement(): { placement: Placement; wires: PlacedWires } | undefined {
    const design = this.linkNetlist();
    const { def, lef, wireCapacitance } = this.options;
    const { onProgress } = this.observers;
    // It goes by the names of cells and pins, which a new corner keeps.
    const linked = this.design ?? this.linking.link.kept;
    return this.stages.placement.run([linked, this.swaps.revision, def, lef, wireCapacitance], (warnings) => {
      if (def === undefined) return undefined;
      const lefs = (lef ?? []).map((input) => readLef(input, onProgress));
      const placement = new Placement(design, readDef(def, onProgress), lefs, warnings);
      return { placement, wires: estimateWires(design, placement, lefs, wireCapacitance, warnings) };
    });
  }

  private designAndLogic(): { design: Design; logic: object } {
    const { stages, linking } = this;
    const [own, design] = [this.linkNetlist(), this.linkDesign()];
    const ofNetlist = this.design ? [this.design, ''] : [linking.link.kept, linking.cells.kept?.changedLogic];
    // A domain may take its cells from another library than the first that has them.
    const isAlike = design === own || hasSameLogic(own.types, design.types);
    return { design, logic: stages.logic.run([...ofNetlist, isAlike || design], () => ({})) };
  }

  /** Reads the traces, and goes no further. */
  record(): Recorded & { records: FileRecord[] } {
    const { design, logic } = this.designAndLogic();
    const { clocks } = this.readConstraints(design);
    // New loads or slews must not cost a second reading of a long trace; only new clocks can change what it gives.
    const stretches = changesFrequency(this.options.clockDomains);
    const clockKey = JSON.stringify([stretches, clocks.map(({ name, sources, period }) => [name, sources, period])]);
    const { activity: files, simulate = true, rtl = [] } = this.options;
    const isRtl = rtl.length > 0;
    const needsEvents = ({ slotOfNet }: TraceMatch): boolean =>
      this.keepsEvents ||
      delayOf(this.options) !== 'zero' ||
      (simulate &&
        slotOfNet.some((slot, net) => slot === NONE && net < design.firstUnnamedNet && isComputed(design, net)));
    // An automatic glitch filter takes its width from the cells.
    const widths = (files ?? []).map((file) => file.glitchFilter === 'auto' && timelineOf(file, design).glitchWidth);
    return this.stages.recorded.run([logic, clockKey, files, widths.join()], () => {
      const records = (files ?? []).map((file, index) => {
        const stage = this.traceStages.get(file) ?? new Stage<FileRecord>();
        this.traceStages.set(file, stage);
        return stage.run([logic, clockKey, widths[index]], (warnings) =>
          recordFile(
            design,
            clocks,
            { ...(stretches ? stretched(file) : file), rtl: file.rtl ?? isRtl },
            warnings,
            this.observers.onProgress,
            needsEvents,
            this.ahead?.given === file ? this.ahead : undefined,
          ),
        );
      });
      return { ...combineRecords(design, records), records };
    });
  }

  /** Those of the steps that have run, in their order; with `preparedOnly`, of those up to `prepare`. */
  warnings(preparedOnly = false): Diagnostic[] {
    const { activity, power, ...prepared } = this.warningsByStep();
    return [this.leftAside, ...Object.values(prepared), ...(preparedOnly ? [] : [activity, power])].flat();
  }

  warningsByStep(): Record<Step, Diagnostic[]> {
    const lists = Object.fromEntries(
      Object.entries({ ...this.linking, ...this.stages }).map(([step, { warnings }]) => [step, warnings.list()]),
    );
    return {
      ...(lists as Record<Step, Diagnostic[]>),
      // This one is about the libraries, which a link outlasts, so `cells` gives it.
      link: lists.link.filter(({ code }) => code !== 'duplicate-cell'),
      // With power intent, a cell is meant to be in a library for each voltage.
      cells: this.options.upf?.length ? [] : lists.cells,
      recorded: this.options.activity?.flatMap((file) => this.traceStages.get(file)?.warnings.list() ?? []) ?? [],
    };
  }

  /** After `compute`. Undefined where a cell's name or figures reach more than loads, slews and power. */
  liveSettings(): LiveSettings | undefined {
    const { options, stages } = this;
    if (delayOf(options) !== 'zero' || options.upf?.length || options.def !== undefined) return undefined;
    if (this.sdcReads?.cells || includesPins(this.spef ?? stages.spef.kept ?? [])) return undefined;
    const needsSameTypes = options.activity?.some(({ glitchFilter }) => glitchFilter === 'auto') ?? false;
    return { parasitics: stages.parasitics.kept, wireLoad: options.wireLoad, needsSameTypes };
  }

  readConstraints(design: Design): Constraints {
    const { options } = this;
    const { onScriptOutput = () => {} } = this.observers;
    const { sdc, clocks, clockDomains } = options;
    const [stated, changes] = [this.constraints, clockChanges(clockDomains)];
    return this.stages.constraints.run([design, stated, sdc, clocks, changes], (warnings) => {
      if (stated && design === this.design && !sdc?.length && !clocks && !changes) return stated;
      const result = stated?.copyFor(design) ?? new Constraints();
      this.sdcReads = { files: [], cells: false };
      if (sdc?.length) readSdc(sdc, design, result, warnings, onScriptOutput, this.sdcReads);
      for (const [port, period] of Object.entries(clocks ?? {})) setClockOnPort(design, result, port, period);
      applyClockSettings(design, result, clockDomains);
      this.readIntent()?.holdControls(result);
      return result;
    });
  }

  prepare(): Prepared {
    const { activity = [], rtl = [], threads } = this.options;
    const unread = rtl.length > 0 ? undefined : activity.find((file) => !this.traceStages.has(file));
    limitThreads(threads);
    this.ahead = unread && openAhead(unread, this.observers.onProgress);
    try {
      return this.prepareInOrder();
    } finally {
      this.ahead?.trace.close();
      this.ahead = undefined;
    }
  }

  private prepareInOrder(): Prepared {
    const { stages, options } = this;
    const { onProgress } = this.observers;
    const { design, logic } = this.designAndLogic();
    const order = stages.order.run([logic], (warnings) => orderNets(design, warnings));
    const constraints = this.readConstraints(design);
    const spef =
      (options.spef ? undefined : this.spef) ??
      stages.spef.run([options.spef], () =>
        (options.spef ?? []).map(asEntry).map(({ file, instance }) => ({ spef: readSpef(file, onProgress), instance })),
      );
    const parasitics = stages.parasitics.run(
      [includesPins(spef) ? design : logic, spef, this.wiresOf],
      (warnings) => this.wiresOf?.(design) ?? (spef.length > 0 ? applySpef(design, spef, warnings) : undefined),
    );
    const wires = this.readPlacement()?.wires;
    const loadsOf = (bound: Design, warnings = new Warnings()): Loads =>
      computeLoads(bound, constraints, parasitics, options.wireLoad, warnings, wires);
    const loads = stages.loads.run([design, constraints, parasitics, options.wireLoad, wires], (warnings) =>
      loadsOf(design, warnings),
    );
    const recorded = this.record();
    const needsInference = constraints.clocks.every((clock) => clock.sources.length === 0);
    const inferred = stages.inferred.run([logic, needsInference && recorded], () =>
      needsInference ? inferClocks(design, order, recorded.activity) : [],
    );
    const inferredKey = JSON.stringify(inferred);
    const circuit = stages.circuit.run([design, constraints, inferredKey], (warnings) =>
      constrain(design, order, constraints, inferred, warnings),
    );
    const constraintLogic = stages.constraintLogic.run([constraints], () => logicOfConstraints(constraints));
    const behaviour = stages.behaviour.run([logic, constraintLogic, inferredKey], () => ({}));
    const slews = stages.slews.run([circuit, loads], () => computeSlews(circuit, loads));
    const { toggleRate = DEFAULT_ACTIVITY.toggleRate, probability = DEFAULT_ACTIVITY.probability } =
      options.defaultActivity ?? {};
    const defaults = { toggleRate, probability };
    const stated = stages.stated.run(
      [behaviour, recorded, toggleRate, probability, options.activityRules, options.clockDomains, options.pinSets],
      (warnings) => {
        if (!options.activityRules?.length && !hasSignalSettings(options)) return recorded.activity;
        const ruled = recorded.activity.copy();
        applyRules(circuit, ruled, options.activityRules ?? [], defaults, warnings);
        if (hasSignalSettings(options)) applySignalSettings(circuit, ruled, options, defaults, warnings);
        return ruled;
      },
    );
    const delay = delayOf(options);
    const sdf = stages.sdf.run([design, delay === 'sdf' && options.sdf], (warnings) =>
      delay === 'sdf' ? applySdf(design, options.sdf ?? [], warnings, onProgress) : undefined,
    );
    const { seed = DEFAULT_SEED, effort = 'medium', cycles } = options;
    const timing = delay === 'zero' ? undefined : { loads, slews, sdf };
    const setup = { circuit, stated, defaults, timing, seed };
    return { setup, loads, loadsOf, slews, recorded, records: recorded.records, random: { effort, cycles } };
  }

  compute(): ReportSources {
    const { stages } = this;
    const { setup, loads, loadsOf, slews, recorded, records, random } = this.prepare();
    const { circuit, stated, defaults, timing, seed } = setup;
    const behaviour = stages.behaviour.kept;
    const { simulate = true, pinSets } = this.options;
    const { simulations, ...moving } = stages.activity.run(
      [behaviour, stated, ...Object.values({ ...defaults, ...random }), simulate, seed, timing?.slews, timing?.sdf],
      (warnings) => {
        this.observers.onStep?.('working out the activity');
        return workOutActivity({ ...setup, warnings }, records, simulate ? random : undefined);
      },
    );
    const { activity, power } = stages.power.run([slews, moving.activity, whatStops(this.options)], (warnings) => {
      this.observers.onStep?.('adding up the power');
      const own = { circuit, loads, slews, activity: stillActivity(circuit, moving.activity, this.options, warnings) };
      const result = (own.activity === moving.activity && moving.metered) || computeAveragePower(own);
      checkPlausibility(own, result, warnings);
      return { activity: own.activity, power: result };
    });
    const inputs = { circuit, loads, slews, activity };
    const glitches = activity === moving.activity ? moving.glitches : undefined;
    const binder = this.readIntent();
    const intent = binder && new StatePowers(binder, inputs, power, loadsOf);
    const placement = this.readPlacement()?.placement;
    return {
      inputs,
      power,
      recorded,
      defaults,
      simulations,
      glitches,
      intent,
      placement,
      pinSets,
      warnings: this.warnings(),
    };
  }
}
