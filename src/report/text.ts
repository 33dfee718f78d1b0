import type { TraceSummary } from '../activity/options.js';
import { type Diagnostic, plural, printable } from '../base/diagnostics.js';
import { describeQuantity, formatQuantity } from '../base/units.js';
import type { ClockSummary, HierarchyRow, Power, StreamedReport } from '../power/report-types.js';
import { count, mapped, percent, watts } from './figures.js';
import { formatDomains, formatPowerStates } from './intent/domains.js';
import { describePlacedWires, formatPowerMap } from './intent/placement.js';
import { describeConditions, describeSubject, formatUse, formatVerdicts } from './modes/text.js';
import { describeSimulation, formatGlitches } from './simulation.js';
import { formatTable, RULE } from './table.js';

const POWER_HEADINGS = ['Internal', 'Switching', 'Leakage', 'Total', 'Share'];
const LISTED_BOXES = 5;
const CHOOSERS = { option: 'as asked', sdc: 'from the constraints', library: "the library's default" };

/** `limit` is the one that the report was made with, so that a table which reaches it can say so. */
export function* formatText(report: StreamedReport, limit?: number): Generator<string> {
  const { total, design } = report;
  const power = (row: Power): string[] => [
    ...[row.internal, row.switching, row.leakage, row.total].map(watts),
    percent(row.total, total.total),
  ];
  yield `Average power of ${printable(design.top)}${describeSubject(report)}: ${formatQuantity(total.total, 'W')}\n\n`;
  yield* formatTable(
    ['Group', ...POWER_HEADINGS],
    [
      ...Object.entries(report.groups).map(([name, row]) => [name, ...power(row)]),
      ...(report.inputNets ? [['input nets', ...power(report.inputNets)]] : []),
      RULE,
      ['Total', ...power(total)],
      ['', ...[total.internal, total.switching, total.leakage].map((part) => percent(part, total.total))],
    ],
  );
  yield* formatVerdicts(report);
  yield* formatUse(report, POWER_HEADINGS, power);
  const section = function* (headings: string[], rows: Iterable<string[]>, textColumns = 1): Generator<string> {
    yield '\n';
    yield* formatTable(headings, rows, textColumns);
  };
  if (report.hierarchy)
    yield* section(['Block', 'Module', 'Instances', ...POWER_HEADINGS], hierarchyRows(report.hierarchy, power), 2);
  for (const [title, rows] of [
    ['Cell', report.cells],
    ['Clock domain', report.clockDomains],
  ] as const) {
    if (rows)
      yield* section(
        [title, 'Instances', ...POWER_HEADINGS],
        mapped(rows, (row) => [row.name, count(row.instances), ...power(row)]),
      );
  }
  yield* formatDomains(report, power);
  if (report.rails) {
    const cells = mapped(report.rails, (row) => [
      row.name,
      describeQuantity(row.voltage, 'V'),
      formatQuantity(row.current, 'A'),
      ...power(row),
    ]);
    yield* section(['Rail', 'Voltage', 'Current', ...POWER_HEADINGS], cells);
  }
  if (report.instances)
    yield* section(
      ['Instance', 'Cell', ...POWER_HEADINGS],
      mapped(report.instances, (row) => [row.name, row.cell, ...power(row)]),
      2,
    );
  if (report.nets) {
    const cells = mapped(report.nets, (row) => [
      row.name,
      row.source !== 'recorded' ? `${row.source} (${row.origin})` : row.source,
      formatQuantity(row.togglesPerSecond, '/s'),
      row.probability.toFixed(3),
      formatQuantity(row.capacitance, 'F'),
      watts(row.switching),
      percent(row.switching, total.total),
    ]);
    yield* section(['Net', 'Activity', 'Toggles', 'P(1)', 'Load', 'Switching', 'Share'], cells, 2);
  }
  yield* formatPowerStates(report);
  if (report.powerMap) yield* formatPowerMap(report.powerMap);
  if (report.glitches) yield* formatGlitches(report.glitches, total.total);
  const lengths = [report.cells?.length, report.instances && design.instances, report.nets && report.coverage.nets];
  if (limit !== undefined && (report.hierarchy || lengths.some((length = 0) => length >= limit))) {
    yield `\nEach list shows at most ${plural(limit, 'row')}${report.hierarchy ? ', and each block as many below it' : ''}; --limit 0 shows all.\n`;
  }
  yield* formatBasis(basis(report));
}

export function summariseWarnings(warnings: readonly Diagnostic[]): string {
  return warnings.length === 0
    ? 'none'
    : `${warnings.length}: ${[...new Set(warnings.map(({ code }) => code))].join(', ')}`;
}

export function* formatBasis(rows: [label: string, lines: string[]][]): Generator<string> {
  yield '\nWhat this rests on\n';
  for (const [label, lines] of rows) {
    for (const [index, line] of lines.entries()) yield `  ${(index === 0 ? label : '').padEnd(13)}${printable(line)}\n`;
  }
}

function* hierarchyRows(rows: Iterable<HierarchyRow>, power: (row: Power) => string[]): Generator<string[]> {
  for (const row of rows) {
    const indent = '  '.repeat(row.depth);
    yield [indent + row.name, row.module, count(row.instances), ...power(row)];
    for (const [group, part] of Object.entries(row.groups))
      if (part.total !== 0) yield [`${indent}  [${group}]`, '', '', ...power(part)];
  }
}

function describeClock({ name, period, frequency, kind, propagated, tracePeriod }: ClockSummary): string {
  const notes = [describeQuantity(period, 's'), propagated ? 'propagated' : 'ideal'];
  if (kind !== 'primary') notes.push(kind === 'inferred' ? 'inferred from the trace' : kind);
  const differs = tracePeriod !== undefined && Math.abs(tracePeriod / period - 1) > 0.01;
  return `${name} at ${describeQuantity(frequency, 'Hz')} (${notes.join(', ')})${differs ? `, but ${describeQuantity(1 / tracePeriod, 'Hz')} in the trace` : ''}`;
}

export function describeGlitches({ width, pulses }: NonNullable<TraceSummary['glitchFilter']>): string {
  return `${plural(pulses, 'pulse')} ${width > 0 ? `under ${describeQuantity(width, 's')}` : 'of no length'} dropped`;
}

export function describeTrace(trace: TraceSummary): string {
  const { file, scope, block, duration, timeScale, windows, weight, glitchFilter } = trace;
  const notes = [
    `${describeQuantity(duration, 's')} of ${scope} in ${file}`,
    windows && `within ${windows.join(' and ')}`,
    block !== undefined && `as ${block}`,
    timeScale !== 1 && `with time multiplied by ${Number(timeScale.toPrecision(4))}`,
    weight !== undefined && `at weight ${weight}`,
    // A trace of RTL gets a filter of no width unasked.
    glitchFilter && glitchFilter.width + glitchFilter.pulses > 0 && describeGlitches(glitchFilter),
  ];
  return notes.filter(Boolean).join(', ');
}

/** The names that a trace and the netlist do not share, as far as the report has them. */
export function* formatUnmatched(traces: readonly TraceSummary[]): Generator<string> {
  for (const { file, unmatchedRegisters, unmatchedInstances, unmatchedSignals } of traces) {
    for (const [title, list] of [
      ['Registers that are not in', unmatchedRegisters],
      ['Instances that are only in', unmatchedInstances],
      ['Signals that are only in', unmatchedSignals],
    ] as const) {
      if (list) yield `\n${title} ${printable(file)}: ${count(list.count)}\n`;
      for (const name of list?.names ?? []) yield `  ${printable(name)}\n`;
    }
  }
}

/** What a reader needs in order to judge the figures. */
export function basis(report: StreamedReport): [label: string, lines: string[]][] {
  const { design, coverage, wireLoad, defaultActivity, blackBoxes, warnings } = report;
  const orNone = (lines: string[]): string[] => (lines.length > 0 ? lines : ['none']);
  const shares = (['recorded', 'simulated', 'estimated'] as const)
    .filter((source) => coverage[source] > 0)
    .map((source) => `${count(coverage[source])} ${source} (${percent(coverage[source], coverage.nets)})`);
  // The modes of a scenario may replay one trace alike.
  const runs = new Set(report.simulations.map((run) => describeSimulation(run).join('\n')));
  const traces = [...report.traces.map(describeTrace), ...[...runs].flatMap((lines) => lines.split('\n'))];
  const assumed = `${plural(defaultActivity.nets, 'input or macro output', 'inputs and macro outputs')} assumed at ${defaultActivity.toggleRate} toggles a cycle, high ${percent(defaultActivity.probability, 1)} of the time`;
  const wires: [number, string][] = [
    [wireLoad.spef, 'from SPEF'],
    [wireLoad.placement?.nets ?? 0, describePlacedWires(wireLoad.placement)],
    [wireLoad.sdc, 'from set_load'],
    [
      wireLoad.model,
      `from the wire-load model ${wireLoad.modelName} (${CHOOSERS[wireLoad.modelChosenBy ?? 'option']})`,
    ],
    [wireLoad.none, 'with no wire capacitance'],
  ];
  const boxes = blackBoxes
    .slice(0, LISTED_BOXES)
    .map(
      ({ cell, instances, inLibrary }) =>
        `${count(instances)} x ${cell} (${inLibrary ? 'no function' : 'in no library'})`,
    );
  if (blackBoxes.length > LISTED_BOXES) boxes.push(`and ${plural(blackBoxes.length - LISTED_BOXES, 'more cell')}`);
  const libraries = report.libraries.map(({ name, voltage, temperature }) =>
    [
      name,
      ...(voltage === undefined ? [] : [describeQuantity(voltage, 'V')]),
      ...(temperature === undefined ? [] : [`${temperature} C`]),
    ].join(', '),
  );
  return [
    ['Design', [`${plural(design.instances, 'instance')}, ${plural(coverage.nets, 'net')}`]],
    ['Libraries', libraries],
    ['Conditions', report.conditions ? describeConditions(report.conditions) : []],
    ['Clocks', orNone(report.clocks.map(describeClock))],
    ['Activity', [`nets: ${orNone(shares).join(', ')}`, ...traces, ...(defaultActivity.nets > 0 ? [assumed] : [])]],
    ['Wires', orNone(wires.filter(([nets]) => nets > 0).map(([nets, source]) => `${plural(nets, 'net')} ${source}`))],
    ['Black boxes', orNone(boxes)],
    ['Warnings', [summariseWarnings(warnings)]],
  ];
}
