import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { quote } from '../base/diagnostics.js';
import type { ActivityFile, Delay, DesignOptions, Effort, SpefFile } from '../index.js';
import { addTraceOptions, type FileSetting, forEachFile, type TraceFlags, traceSettings } from './trace-options.js';
import { decimal, repeated, usage, wholeNumber } from './values.js';

export { decimal, repeated, wholeNumber } from './values.js';

export interface DesignFlags extends TraceFlags {
  project?: string;
  lib?: string[];
  netlist?: string[];
  rtl?: string[];
  includeDir?: string[];
  define?: string[];
  parameter?: string[];
  flatten?: boolean;
  gateClocks?: number;
  top?: string;
  sdc?: string[];
  clock?: string[];
  spef?: string[];
  wireLoad?: string;
  def?: string;
  lef?: string[];
  wireCapacitance?: string;
  upf?: string[];
  activity?: string[];
  scope?: string[];
  block?: string[];
  module?: string[];
  separator?: string;
  nameRules?: string;
  rtlTrace?: boolean;
  listUnmatched?: boolean;
  rescaleTrace?: boolean;
  defaultToggleRate?: number;
  defaultProbability?: number;
  delay?: Delay;
  sdf?: string[];
  cycles?: number;
  seed?: number;
  threads?: number;
  effort?: Effort;
  simulate?: boolean;
}

/** The options that say what a design is made of. */
export function addSourceOptions(command: Command): Command {
  return command
    .option('--project <file>', 'a picowatt.json that holds these options; any given here replace its own')
    .option('--lib <file>', 'Liberty library (repeatable)', repeated)
    .option('--netlist <file>', 'structural Verilog (repeatable)', repeated)
    .option('--rtl <file>', 'Verilog or SystemVerilog, synthesised first (repeatable)', repeated)
    .option('-I, --include-dir <folder>', 'where `include and $readmemh look (repeatable)', repeated)
    .option('-D, --define <name[=text]>', 'a macro for the RTL (repeatable)', repeated)
    .option('--parameter <name=value>', "sets one of the RTL's --top (repeatable)", repeated)
    .option('--flatten', 'synthesise across module boundaries')
    .option('--gate-clocks <n>', 'in synthesis, gate the clock of n or more flip-flops with one enable', wholeNumber)
    .option('--top <name>', 'top module, where more than one could be');
}

/** The options that every command on a design takes. */
export function addDesignOptions(command: Command): Command {
  addSourceOptions(command)
    .option('--sdc <file>', 'constraints (repeatable)', repeated)
    .option('--clock <port=period>', 'a clock, such as clk=10ns or clk=100MHz (repeatable)', repeated)
    .option('--spef <[instance=]file>', 'parasitics of the top or of a block (repeatable)', repeated)
    .option('--wire-load <name|none>', "wire-load model for nets without SPEF (default: the library's)")
    .option('--def <file>', 'placement, for the wires that no SPEF has and for the power map')
    .option('--lef <file>', 'sizes and pins of the placed cells, and the routing layers (repeatable)', repeated)
    .option('--wire-capacitance <value>', 'of placed wires, such as 0.17fF/um (default: from the LEF)')
    .option('--upf <file>', 'power intent (repeatable)', repeated)
    .option('--activity <file>', 'VCD, FST, SAIF or TCF; - is standard input (repeatable)', repeated)
    .option(
      '--scope <path>',
      "the design's path in the trace (default: found); one for all traces, or one each",
      repeated,
    )
    .option(
      '--block <path>',
      'the block that the scope stands for; / is the top; one for all traces, or one each',
      repeated,
    )
    .option('--module <name>', 'a module, each instance of which the scope stands for', repeated)
    .option('--separator <character>', 'another character that parts the levels of a path')
    .option('--name-rules <file>', "replacements that turn the trace's names into the netlist's")
    .option('--rtl-trace', 'the trace is of the RTL: take only ports, registers and macro outputs from it')
    .option('--list-unmatched', 'list every name that the trace and the netlist do not share');
  return addTraceOptions(command)
    .option('--rescale-trace', "stretch the trace's time so that its clock has the constraints' period")
    .option('--default-toggle-rate <n>', 'transitions a cycle on inputs that no trace has (default: 0.1)', decimal)
    .option('--default-probability <p>', 'share of the time that those inputs are high (default: 0.5)', decimal)
    .addOption(
      new Option('--delay <source>', 'simulate with delays, so that glitches count (default: zero)').choices([
        'zero',
        'library',
        'sdf',
      ]),
    )
    .option('--sdf <file>', 'delay file; implies --delay sdf (repeatable)', repeated)
    .addOption(
      new Option('--effort <level>', 'run random inputs to within 5%, 1% or 0.2% (default: medium)').choices([
        'low',
        'medium',
        'high',
      ]),
    )
    .option('--cycles <n>', 'count this many cycles of random inputs instead', wholeNumber)
    .option('--seed <n>', 'of the random inputs (default: 1)', wholeNumber)
    .option('--threads <n>', 'the most to use (default: one for each core, up to 16)', wholeNumber)
    .option('--no-simulate', 'estimate the nets that no trace has from probabilities: quick, and far less right');
}

function parseClock(text: string): [port: string, period: string] {
  const split = text.lastIndexOf('=');
  if (split <= 0)
    throw usage(`--clock ${quote(text)} does not name a port and a period`, 'write it as in --clock clk=10ns');
  return [text.slice(0, split), text.slice(split + 1)];
}

/** From words such as `WIDTH=8`. */
function namedValues(words: string[], whereBare: string): Record<string, string> {
  return Object.fromEntries(
    words.map((word) => {
      const [name, ...value] = word.split('=');
      return [name, value.length > 0 ? value.join('=') : whereBare];
    }),
  );
}

function withoutFrequencies(domains: Required<DesignOptions>['clockDomains'], clocks: string[] = []): typeof domains {
  const ports = clocks.map((text) => parseClock(text)[0]);
  return Object.fromEntries(
    Object.entries(domains).map(([name, own]) => [name, ports.includes(name) ? { ...own, frequency: undefined } : own]),
  );
}

function parseSpef(text: string): SpefFile {
  const split = text.indexOf('=');
  return split <= 0 || existsSync(text)
    ? { file: text }
    : { instance: text.slice(0, split), file: text.slice(split + 1) };
}

function activityFiles(flags: DesignFlags, fromProject: DesignOptions['activity'] = []): ActivityFile[] {
  const files = (flags.activity ?? fromProject).map((entry) => (typeof entry === 'string' ? { file: entry } : entry));
  const settings: FileSetting[] = [
    ['--scope', 'scope', flags.scope],
    ['--block', 'block', flags.block],
    ['--module', 'module', flags.module],
    ['--separator', 'separator', [flags.separator]],
    ['--name-rules', 'nameRules', [flags.nameRules]],
    ['--rtl-trace', 'rtl', [flags.rtlTrace]],
    ['--list-unmatched', 'listUnmatched', [flags.listUnmatched]],
    ['--rescale-trace', 'rescale', [flags.rescaleTrace]],
  ];
  return forEachFile(files, [...settings, ...traceSettings(flags)]);
}

export async function resolveDesignOptions(flags: DesignFlags): Promise<DesignOptions> {
  const { loadProject } = await import('../index.js');
  const project: Partial<DesignOptions> = flags.project === undefined ? {} : await loadProject(flags.project);
  return {
    ...project,
    lib: flags.lib ?? project.lib ?? [],
    // Libraries given here replace the corners too, and a clock given here the frequency of its domain.
    ...(flags.lib &&
      project.corners && { corners: undefined, conditions: { ...project.conditions, corner: undefined } }),
    ...(project.clockDomains && { clockDomains: withoutFrequencies(project.clockDomains, flags.clock) }),
    // Given alone, either kind of source replaces the project's design.
    netlist: flags.netlist ?? (flags.rtl && !project.rtl ? [] : project.netlist),
    rtl: flags.rtl ?? (flags.netlist && !project.netlist?.length ? [] : project.rtl),
    synthesis: {
      includeDirs: flags.includeDir ?? project.synthesis?.includeDirs,
      defines: flags.define
        ? { ...project.synthesis?.defines, ...namedValues(flags.define, '1') }
        : project.synthesis?.defines,
      parameters: flags.parameter
        ? { ...project.synthesis?.parameters, ...namedValues(flags.parameter, '') }
        : project.synthesis?.parameters,
      flatten: flags.flatten ?? project.synthesis?.flatten,
      gateClocksFrom: flags.gateClocks ?? project.synthesis?.gateClocksFrom,
    },
    delay: flags.delay ?? (flags.sdf ? 'sdf' : project.delay),
    sdf: flags.sdf ?? project.sdf,
    effort: flags.effort ?? project.effort,
    cycles: flags.cycles ?? project.cycles,
    seed: flags.seed ?? project.seed,
    threads: flags.threads,
    simulate: flags.simulate === false ? false : project.simulate,
    top: flags.top ?? project.top,
    sdc: flags.sdc ?? project.sdc,
    clocks: { ...project.clocks, ...Object.fromEntries(flags.clock?.map(parseClock) ?? []) },
    spef: flags.spef?.map(parseSpef) ?? project.spef,
    wireLoad: flags.wireLoad ?? project.wireLoad,
    def: flags.def ?? project.def,
    lef: flags.lef ?? project.lef,
    wireCapacitance: flags.wireCapacitance ?? project.wireCapacitance,
    upf: flags.upf ?? project.upf,
    activity: activityFiles(flags, project.activity),
    defaultActivity: {
      toggleRate: flags.defaultToggleRate ?? project.defaultActivity?.toggleRate,
      probability: flags.defaultProbability ?? project.defaultActivity?.probability,
    },
  };
}

/** Every file that the options name, so that an output which would replace one is refused before the work. */
export function inputPaths(
  flags: DesignFlags,
  {
    lib = [],
    netlist = [],
    rtl = [],
    sdf = [],
    sdc = [],
    spef = [],
    activity = [],
    upf = [],
    lef = [],
    def,
    corners = [],
    modes = [],
  }: DesignOptions,
): string[] {
  const named = [...spef, ...activity].map((entry) => (typeof entry === 'string' ? entry : entry.file));
  const rules = activity.map((entry) => typeof entry !== 'string' && entry.nameRules);
  const within = [...corners, ...modes].flatMap((part) => inputPaths({}, part));
  return [
    flags.project,
    ...within,
    ...rules,
    ...lib,
    ...netlist,
    ...rtl,
    ...sdf,
    ...sdc,
    ...upf,
    ...lef,
    def,
    ...named,
  ].filter((input) => typeof input === 'string');
}
