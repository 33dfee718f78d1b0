import { z } from 'zod';

export const PROJECT_VERSION = 1;

const path = z.string().min(1);
const oneOrMore = <Item extends z.ZodType>(
  item: Item,
  description: string,
): z.ZodOptional<z.ZodUnion<readonly [Item, z.ZodArray<Item>]>> =>
  z
    .union([item, z.array(item)])
    .optional()
    .describe(description);

const spef = z.strictObject({
  file: path,
  instance: z
    .string()
    .optional()
    .describe('The block that it describes. Left out, each instance of the module that the file names.'),
});

const activity = z.strictObject({
  file: path,
  scope: z.string().optional().describe("The design's path in the trace. Found when left out."),
  windows: z
    .array(z.string())
    .optional()
    .describe('The times to count, each as START:END with units, such as "100ns:2us".'),
  rescale: z.boolean().optional().describe("Stretch the trace's time so that its clock has the constraints' period."),
  timeShift: z.string().optional().describe('Added to every timestamp, such as "-10ns".'),
  timeScale: z.number().positive().optional().describe("Multiplies the file's time."),
  weight: z.number().positive().optional().describe('Its share among several files.'),
  glitchFilter: z.string().optional().describe('"off", "auto", or the width under which a pulse is dropped.'),
  zeroDelay: z.boolean().optional().describe('Of several changes at one timestamp, count only the last.'),
  block: z.string().optional().describe('The block that the scope stands for, where that is not the top.'),
  module: z.string().optional().describe('A module: the scope stands for each of its instances.'),
  separator: z.string().optional().describe('Another character that parts the levels of a path.'),
  nameRules: path.optional().describe("A file of replacements that turn the trace's names into the netlist's."),
  rtl: z.boolean().optional().describe('The trace is of the RTL: take only ports, registers and macro outputs.'),
  replaces: z.boolean().optional().describe('For the nets that it has, the files before it do not count.'),
  listUnmatched: z.boolean().optional().describe('List every name that did not match.'),
});

const activityRule = z.strictObject({
  on: z.enum(['nets', 'pins', 'instances', 'clock-gates', 'blocks', 'all', 'registers', 'inputs']),
  names: z.array(z.string()).optional().describe('Paths, for nets, pins, instances and blocks.'),
  domain: z.string().optional().describe('With "all": only the nets of this clock, or of "(unclocked)".'),
  toggleRate: z.number().min(0).optional().describe('Transitions a clock cycle.'),
  clock: z.string().optional().describe("The clock whose cycle is meant. Left out, the net's own."),
  togglesPerSecond: z.number().min(0).optional().describe('In place of toggleRate.'),
  probability: z.number().min(0).max(1).optional().describe('Of being 1.'),
  keepsRecorded: z.boolean().optional().describe('A figure that the rule leaves out stays as a trace has it.'),
});

const probability = z.number().min(0).max(1).optional();
const text = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);

const signals = z.strictObject({
  frequency: text('Such as "5MHz". One cycle of it is two transitions.'),
  toggleRate: z.number().min(0).optional().describe("In place of frequency: transitions a cycle of the net's clock."),
  probability: probability.describe('Of being 1.'),
});

const clockDomain = z.strictObject({
  frequency: text('Of the clock, such as "50MHz". Traces are stretched to it, and "0Hz" stops it.'),
  duty: probability.describe('The share of its period that the clock is high.'),
  resets: signals.optional().describe('The sources of sets and resets.'),
  enables: signals.optional().describe('The enables of clock gates, three-state drivers and memories.'),
  inputs: signals.optional().describe('Other input ports.'),
  registers: signals.optional().describe('The outputs of flip-flops, latches and macros.'),
  combinational: signals.optional().describe('All other nets.'),
});

const pinSet = z.strictObject({
  pins: z.array(z.string()).optional().describe('Paths of pins, ports and nets.'),
  of: z
    .enum(['inputs', 'output-enables', 'memory-enables', 'clock-enables'])
    .optional()
    .describe('Adds all of a kind.'),
  ...signals.shape,
});

const namedValues = z.record(z.string(), z.union([z.string(), z.number()])).optional();

const design = z.strictObject({
  lib: oneOrMore(path, 'Liberty libraries.'),
  netlist: oneOrMore(path, 'Structural Verilog netlists.'),
  rtl: oneOrMore(path, 'Verilog or SystemVerilog, synthesised first.'),
  synthesis: z
    .strictObject({
      includeDirs: z.array(path).optional().describe('Where `include and $readmemh look.'),
      defines: namedValues.describe('Macros, each with its text.'),
      parameters: namedValues.describe('Of the top module: a Verilog number, or a string in double quotes.'),
      flatten: z.boolean().optional().describe('Optimise across modules.'),
      gateClocksFrom: z
        .int()
        .min(1)
        .optional()
        .describe('Gate the clock of this many flip-flops or more with one enable.'),
    })
    .optional()
    .describe('How the RTL is synthesised.'),
  top: z.string().optional().describe('The top module, where more than one could be.'),
  sdc: oneOrMore(path, 'Constraints, run in order.'),
  clocks: z
    .record(z.string(), z.string())
    .optional()
    .describe('By port, a period or frequency, such as "10ns" or "100MHz".'),
  spef: oneOrMore(z.union([path, spef]), 'Parasitics, for the top or for blocks.'),
  wireLoad: z.string().optional().describe('A wire-load model, or "none".'),
  def: path.optional().describe('A placement, for the wires that no SPEF has and for the power map.'),
  lef: oneOrMore(path, 'The LEF files of the placed cells and of the routing layers.'),
  wireCapacitance: z.string().optional().describe('Of placed wires, such as "0.17fF/um".'),
  upf: oneOrMore(path, 'Power intent, run in order.'),
  activity: oneOrMore(z.union([path, activity]), 'Activity files.'),
  activityRules: z.array(activityRule).optional().describe('Activity for named objects, or for kinds of net.'),
  clockDomains: z
    .record(z.string(), clockDomain)
    .optional()
    .describe('By clock, "(unclocked)" or "*": its frequency, and figures for its nets that no trace has.'),
  pinSets: z.record(z.string(), pinSet).optional().describe('By any name: figures for some pins that no trace has.'),
  effort: z.enum(['low', 'medium', 'high']).optional().describe('How much work goes into nets that no trace has.'),
  simulate: z.boolean().optional().describe('False leaves nets that no trace has to an estimate from probabilities.'),
  delay: z.enum(['zero', 'library', 'sdf']).optional().describe('Where delays come from. With them, glitches count.'),
  sdf: oneOrMore(path, 'Delay files.'),
  cycles: z.int().min(1).optional().describe('How many cycles of random inputs are counted.'),
  seed: z.int().min(0).optional().describe('Of the random inputs.'),
  defaultActivity: z
    .strictObject({
      toggleRate: z.number().min(0).max(2).optional().describe('Transitions a clock cycle.'),
      probability: z.number().min(0).max(1).optional().describe('Of being 1.'),
    })
    .optional()
    .describe('Assumed for inputs and macro outputs that no trace has.'),
});

const name = z.string().min(1);
const windows = z.array(z.string()).optional();
const constraints = { sdc: true, clocks: true } as const;

const corner = z.strictObject({
  name,
  ...design.pick({ lib: true, spef: true, sdf: true, wireLoad: true, wireCapacitance: true, upf: true, ...constraints })
    .shape,
});

const workload = z.strictObject({
  name,
  ...design.pick({ activity: true, activityRules: true, defaultActivity: true, seed: true, ...constraints }).shape,
  windows: windows.describe("In place of the sweep's windows; an empty list is the whole trace."),
});

const conditions = z.strictObject({
  corner: text('The name of a corner; or "typical", "best" or "worst".'),
  voltage: text('Of the core, such as "1.1V".'),
  rails: z.record(z.string(), z.string()).optional().describe('By rail or supply net, its voltage.'),
  temperature: text('Of the junction, such as "85C".'),
  ambient: text('In place of temperature, which is then solved together with leakage.'),
  thetaJa: z.number().positive().optional().describe('From junction to ambient, in °C/W.'),
  cooling: z
    .enum(['still-air', '1m/s', '1.5m/s', '2.5m/s', 'heat-sink', 'case'])
    .optional()
    .describe('In place of thetaJa: a round figure for a small plastic package.'),
  maxJunction: text('The hottest that the junction may be; "125C" by default.'),
  leakageGrowth: text('For cells with corners at one temperature only, such as "3%/C" or "1mW/C".'),
});

const mode = z.strictObject({
  ...workload.omit({ windows: true }).shape,
  description: z.string().optional(),
  base: text('The mode that it starts from. Left out, the design as it is.'),
  ...design.pick({ clockDomains: true, pinSets: true }).shape,
  still: z.enum(['nothing', 'data', 'all']).optional().describe('What stops switching: all but the clocks, or all.'),
  conditions: conditions.optional(),
  powerState: text('A state of the power intent.'),
});

const scenario = z.strictObject({
  name,
  description: z.string().optional(),
  steps: z.array(
    z.strictObject({
      mode: name,
      share: probability.describe('Of the time, from 0 to 1.'),
      duration: text('In place of share, such as "5ms" or "2h".'),
    }),
  ),
});

const use = z.strictObject({
  corners: z
    .array(corner.extend({ process: text('Any label. Only corners with the same one are interpolated between.') }))
    .optional()
    .describe("Each field of a corner replaces the project's. A sweep with no corners of its own runs these."),
  conditions: conditions.optional().describe('Where the chip runs. What is left out is as at the corner.'),
  modes: z.array(mode).optional().describe('Beside "active", "idle" and "sleep".'),
  scenarios: z.array(scenario).optional().describe('Weighted or timed sequences of modes.'),
  battery: z
    .strictObject({
      capacity: z.string().describe('Such as "220mAh" or "0.66Wh".'),
      voltage: text('With it, a converter feeds the rails. Without, their currents add up.'),
      efficiency: z.number().positive().max(1).optional().describe('Of the converter.'),
    })
    .optional(),
  imported: z
    .array(z.strictObject({ file: path, size: z.int().min(0), modified: z.number(), sha256: z.string() }))
    .optional()
    .describe('The files as picowatt audit --accept found them. A report warns of any that has changed.'),
});

const sweep = z.strictObject({
  corners: z.array(corner).optional().describe("Each field of a corner replaces the project's."),
  workloads: z.array(workload).optional().describe("Each field replaces the project's; sdc runs after the corner's."),
  windows: windows.describe('Each is a job of its own, as START:END with units, such as "100ns:2us".'),
});

export const projectSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(PROJECT_VERSION).describe('The version of this format.'),
    ...design.shape,
    ...use.shape,
    sweep: sweep.optional().describe('For picowatt sweep: a job for each corner, workload and window.'),
  })
  .meta({ title: 'picowatt project', description: 'A design and its activity. Paths are relative to this file.' });

export type ProjectFile = z.infer<typeof projectSchema>;

export function projectJsonSchema(): object {
  return z.toJSONSchema(projectSchema);
}
