import { Command, Option } from 'commander';
import { isPipe } from '../base/byte-source.js';
import type { Battery, Breakdown, ReportFormat, ReportOptions, SortKey } from '../index.js';
import { addConditionOptions, type ConditionFlags, overruledFlags, reportedSituation } from './condition-options.js';
import {
  addDesignOptions,
  type DesignFlags,
  inputPaths,
  repeated,
  resolveDesignOptions,
  wholeNumber,
} from './design-options.js';
import { idleFlags } from './idle-flags.js';
import { rowLimit, TEXT_ROWS } from './output-format.js';
import { checkOutputs, svgFile } from './outputs.js';
import { tuneForShortRun } from './short-run.js';
import { railCapacitance, stateShares } from './state-options.js';
import { CHECK_FAILED, OBSERVERS, printError, printResult, printWarnings } from './terminal.js';
import { power, share, usage } from './values.js';

interface ReportFlags extends DesignFlags, ConditionFlags {
  scenario?: string;
  battery?: string;
  batteryVoltage?: string;
  batteryEfficiency?: number;
  budget?: number;
  by?: string[];
  sort: SortKey;
  limit?: number;
  depth?: number;
  includeInputNets?: boolean;
  worstWindow?: string;
  powerState?: string[];
  railCapacitance?: string[];
  mapBins?: number;
  powerMap?: string;
  suggest?: boolean;
  format: ReportFormat | 'html';
  output?: string;
}

export function reportCommand(): Command {
  const command = addDesignOptions(new Command('report').description('average power, with breakdowns'));
  return addConditionOptions(
    command,
    "active (the default), idle, sleep or the project's own; several as NAME=10% or NAME=5ms",
  )
    .option('--scenario <name>', "the mean over one of the project's scenarios")
    .option('--battery <capacity>', 'work out how long this lasts, such as 220mAh or 0.66Wh')
    .option('--battery-voltage <volts>', "a converter feeds the rails from this (default: the rails' currents add up)")
    .option('--battery-efficiency <share>', 'of that converter, such as 90%', share)
    .option('--budget <power>', 'fail if the total is more than this, such as 5mW', power)
    .option('--worst-window <length>', 'count only the stretch of this length, such as 100ns, that takes most power')
    .option(
      '--by <breakdown>',
      'group, hierarchy, cell, clock, rail, domain, mode, type, activity, instance or net (repeatable, or with commas)',
      repeated,
    )
    .addOption(
      new Option('--sort <key>', 'order of the rows')
        .choices(['total', 'internal', 'switching', 'leakage', 'name'])
        .default('total'),
    )
    .option(
      '--limit <n>',
      `rows in each breakdown; 0 is all (default: ${TEXT_ROWS} in text, all otherwise)`,
      wholeNumber,
    )
    .option('--depth <n>', 'levels of the hierarchy to list below the top', wholeNumber)
    .option(
      '--power-state <name[=share]>',
      'with --upf: the state to report, or several with their shares of the time',
      repeated,
    )
    .option(
      '--rail-capacitance <domain=value>',
      'with --upf: what a gated rail holds beside its nets, such as PD=20pF',
      repeated,
    )
    .option('--power-map <file>', 'with --def: draw the power density over the die, as SVG', svgFile)
    .option('--map-bins <n>', 'with --def: bins along the longer side of the power map (default: 32)', wholeNumber)
    .option('--suggest', 'with --format html: add what the optimiser would change')
    .option('--include-input-nets', 'add the switching power of nets that input ports drive')
    .addOption(
      new Option('--format <format>', 'form of the result').choices(['text', 'json', 'csv', 'html']).default('text'),
    )
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\nExample:\n  picowatt report --lib cells.lib --netlist top.v --sdc top.sdc --activity run.vcd --by hierarchy',
    )
    .action(report);
}

async function report(flags: ReportFlags): Promise<void> {
  const { formatPowerMapSvg, formatReport, formatUnmatched, PowerAnalysis, writeWindow } = await import('../index.js');
  const design = await resolveDesignOptions(flags);
  design.battery = batteryOf(flags, design.battery);
  await tuneForShortRun(design);
  checkOutputs([flags.output ?? '-', flags.powerMap], inputPaths(flags, design));
  if (flags.powerMap !== undefined && design.def === undefined)
    throw usage('a power map needs a placement', 'pass one with --def');
  if (flags.suggest && flags.format !== 'html')
    throw usage('--suggest adds a view to a page', 'pass --format html, or run picowatt optimize --suggest');
  if (flags.suggest && inputPaths(flags, design).some(isPipe))
    throw usage('--suggest reads the files again, so none can be a pipe', 'write it to a file');
  const options: ReportOptions = {
    ...reportedSituation(flags),
    budget: flags.budget,
    by: flags.by?.flatMap((list) => list.split(',').map((name) => name.trim())) as Breakdown[] | undefined,
    sort: flags.sort,
    limit: rowLimit(flags),
    depth: flags.depth,
    includeInputNets: flags.includeInputNets,
    powerState: flags.powerState && stateShares(flags.powerState),
    railCapacitance: flags.railCapacitance && Object.fromEntries(flags.railCapacitance.map(railCapacitance)),
    mapBins: flags.mapBins,
  };
  const analysis = new PowerAnalysis(design, OBSERVERS);
  if (flags.worstWindow !== undefined) {
    if (options.scenario !== undefined || design.modes?.some(({ activity }) => activity))
      throw usage(
        "--worst-window cuts the design's own trace, and not those of modes",
        'find the window with profile --mode',
      );
    const windows = [writeWindow(analysis.worstWindow(flags.worstWindow, options))];
    analysis.update({
      activity: design.activity?.map((entry) => ({
        ...(typeof entry === 'string' ? { file: entry } : entry),
        windows,
      })),
    });
  }
  const page = flags.format === 'html' ? await import('../web/pages.js') : undefined;
  const result = analysis.streamReport(page?.withEveryRow(options) ?? options);
  const modes = result.modes?.map(({ name }) => name) ?? [result.mode ?? 'active'];
  result.warnings.push(...overruledFlags(flags, design, modes), ...idleFlags(flags, design, result));
  printWarnings(result.warnings);
  if (flags.powerMap !== undefined && result.powerMap) printResult(formatPowerMapSvg(result.powerMap), flags.powerMap);
  const pieces = function* (): Generator<string> {
    yield* page?.reportPage(analysis, design, options, result, flags.suggest) ??
      formatReport(result, flags.format as ReportFormat, options);
    if (flags.listUnmatched && flags.format === 'text') yield* formatUnmatched(result.traces);
  };
  if (flags.listUnmatched && (flags.format === 'csv' || page))
    for (const line of formatUnmatched(result.traces)) printError(line);
  printResult(pieces(), flags.output);
  if (result.thermal?.runaway || result.budget?.passed === false) process.exitCode = CHECK_FAILED;
}

function batteryOf(flags: ReportFlags, own: Battery | undefined): Battery | undefined {
  const {
    battery: capacity = own?.capacity,
    batteryVoltage: voltage = own?.voltage,
    batteryEfficiency: efficiency = own?.efficiency,
  } = flags;
  if (capacity === undefined && (voltage ?? efficiency) !== undefined)
    throw usage('the battery has no capacity', 'pass it as in --battery 220mAh');
  return capacity === undefined ? undefined : { capacity, voltage, efficiency };
}
