import { quote } from '../base/diagnostics.js';
import { instancePath, moduleName, TOP } from '../design/design.js';
import type { DesignOptions, Observers } from '../power/options.js';
import type { Version } from './meter.js';
import { type Opened, openDesign } from './open.js';
import type { Pass } from './pass.js';
import { proveEquivalent } from './proof/prove.js';
import { describeChange, propose, runPass } from './steps.js';
import { Survey } from './survey.js';
import type { OptimizedDesign, OptimizeOptions, PassResult, Suggestions } from './types.js';
import { secondsOf } from './workload/workload.js';

/** Changes a netlist so that it does the same for less power, and proves each change. No file is written. */
export function optimizeDesign(options: DesignOptions & OptimizeOptions, observers: Observers = {}): OptimizedDesign {
  return optimizeOpened(openDesign(options, observers), options);
}

export function optimizeOpened(opened: Opened, { spef, def, sdf }: DesignOptions): OptimizedDesign {
  const { first, workload, warnings } = opened;
  const { results, version } = bestSequence(opened);
  for (const { name, proven, reason } of results) {
    if (!proven)
      warnings.add(
        'not-proven',
        `${name} is left out: ${reason}`,
        'a proof that ran out of time may pass with a longer --proof-time',
      );
  }
  if (version !== first && (spef?.length || def !== undefined || sdf?.length)) {
    const message =
      'the parasitics, placement or delays are of the old netlist, so the wires of changed nets are estimates';
    warnings.add('layout-outdated', message, 'place and route the result, and report on that');
  }
  for (const port of version.source.halved)
    warnings.add(
      'clock-halved',
      `the new netlist works only if ${quote(port)} is driven at half its former rate`,
      'change the source of the clock, and time the result with the constraints from --write-sdc',
    );
  // Constraints that name a cell or a net which is gone, and gates that drive more than their tables cover.
  warnings.addAll(version.warnings.filter(({ code }) => code.startsWith('sdc-') || code === 'table-range'));
  return {
    report: {
      schemaVersion: 1,
      top: moduleName(first.design, TOP),
      before: first.scored.power,
      after: version.scored.power,
      chosen: { before: first.chosen, after: version.chosen },
      workload: { split: workload.split, choose: secondsOf(workload.choose), score: secondsOf(workload.score) },
      passes: results,
      warnings: warnings.list(),
    },
    netlist: version.source.text ?? rewritten(opened),
    sdc: `# Read after the design's own constraints.\n${version.source.sdc || '# The new netlist needs nothing more.\n'}`,
  };
}

interface Sequence {
  results: PassResult[];
  version: Version;
}

function runSequence(opened: Opened, passes: readonly Pass[]): Sequence {
  let version = opened.first;
  let survey: Survey | undefined;
  const results = passes.map((pass) => {
    if (survey?.version !== version) survey = new Survey(version, opened.settings);
    const step = runPass(pass, survey, opened);
    version = step.version;
    return step.result;
  });
  return { results, version };
}

/** A pass that changes the interface can shut others out, so it must also beat the sequence without it. */
function bestSequence(opened: Opened): Sequence {
  const { passes, first } = opened;
  const whole = runSequence(opened, passes);
  const rivals = whole.results.filter(({ changes }, at) => changes > 0 && passes[at].changesInterface);
  if (rivals.length === 0 || rivals.length === passes.length) return whole;
  const plain = runSequence(
    opened,
    passes.filter(({ name }) => rivals.every((rival) => rival.name !== name)),
  );
  if (plain.version.chosen.total > whole.version.chosen.total) return whole;
  const unchanged = {
    changes: 0,
    outcome: 'declined' as const,
    before: first.scored,
    after: first.scored,
    applied: [],
  };
  const declined = rivals.map((rival) => ({ ...rival, ...unchanged, reason: 'the other passes save more without it' }));
  return { ...plain, results: [...declined, ...plain.results] };
}

/** The design as it was given, in the text that picowatt writes. Even that is read back and compared. */
function rewritten({ first, settings, meter }: Opened): string {
  const text = new Survey(first, settings).startEdit().edit.write();
  const { design } = meter.read({ ...first.source, text });
  const { verdict, where } = proveEquivalent(first.design, design, {}, settings.proofSeconds);
  if (verdict === 'proven') return text;
  throw new Error(`the netlist as written differs from the one that was read${where ? `, at ${where}` : ''}`);
}

/** What each pass would change in the design as it is, with estimates. Nothing is measured or proven. */
export function suggestOptimizations(options: DesignOptions & OptimizeOptions, observers: Observers = {}): Suggestions {
  const { first, settings, passes, warnings, onStep } = openDesign(options, observers, 'suggest');
  const survey = new Survey(first, settings);
  const suggestions = passes.flatMap((pass) => {
    onStep(`${pass.name}: searching`);
    const proposal = propose(pass, survey);
    return (typeof proposal === 'string' ? [] : proposal.changes).map((change) => ({
      pass: pass.name,
      ...describeChange(survey, change),
      instances: (change.cells ?? change.flops).map((instance) => instancePath(first.design, instance)),
    }));
  });
  const ranked = suggestions.filter(({ watts }) => watts > 0).sort((a, b) => b.watts - a.watts);
  return { schemaVersion: 1, total: first.chosen, suggestions: ranked, warnings: warnings.list() };
}
