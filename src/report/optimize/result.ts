import { plural, printable } from '../../base/diagnostics.js';
import { describeQuantity, formatQuantity } from '../../base/units.js';
import type { NetlistFigures, OptimizeReport, Suggestions } from '../../optimize/types.js';
import { csvLine } from '../csv.js';
import { count, percent, watts } from '../figures.js';
import { formatJson } from '../json.js';
import { formatTable, RULE } from '../table.js';

export type OptimizeFormat = 'text' | 'json' | 'csv';

const NAMED_REGISTERS = 2;

const time = (seconds: number | undefined): string => (seconds === undefined ? '-' : formatQuantity(seconds, 's', 3));

function describeWorkload({ split, choose, score }: OptimizeReport['workload']): string {
  const [first, second] = [choose, score].map((seconds) => describeQuantity(seconds, 's'));
  if (split === 'traces') return `Chosen on ${first} of one workload, and scored on ${second} of another.`;
  return `Chosen on the first ${first} of ${split === 'random' ? 'random inputs' : 'the workload'}, and scored on the next ${second}.`;
}

/** What `optimizeDesign` did, in pieces to write or join. */
export function* formatOptimization(report: OptimizeReport, format: OptimizeFormat): Generator<string> {
  const { before, after, passes } = report;
  if (format === 'json') yield* formatJson(report);
  else if (format === 'csv') {
    const sides = ['before', 'after'] as const;
    yield csvLine([
      'pass',
      'outcome',
      'changes',
      'proven',
      ...['power', 'area', 'slack'].flatMap((name) => sides.map((side) => `${name}_${side}`)),
      'reason',
    ]);
    const readers = [
      ({ power }: NetlistFigures) => power.total,
      ({ area }: NetlistFigures) => area,
      ({ slack }: NetlistFigures) => slack ?? '',
    ];
    for (const pass of passes)
      yield csvLine([
        pass.name,
        pass.outcome,
        pass.changes,
        String(pass.proven),
        ...readers.flatMap((read) => sides.map((side) => read(pass[side]))),
        pass.reason ?? '',
      ]);
  } else {
    const figures = ({ power, area, cells, slack, holdSlack }: NetlistFigures): string[] => [
      watts(power.total),
      area < 1000 ? area.toPrecision(4) : count(Math.round(area)),
      count(cells),
      time(slack),
      time(holdSlack),
    ];
    const saved = percent(before.total - after.total, before.total);
    yield `${printable(report.top)}: ${formatQuantity(before.total, 'W')} before, ${formatQuantity(after.total, 'W')} after, ${saved} saved\n`;
    yield `${describeWorkload(report.workload)}\n\n`;
    yield* formatTable(
      ['Pass', 'Outcome', 'Changes', 'Saved', 'Power', 'Area', 'Cells', 'Slack', 'Hold slack'],
      [
        ['(as given)', '', '', '', ...figures(passes[0].before)],
        ...passes.map((pass) =>
          pass.outcome === 'applied'
            ? [
                pass.name,
                'proven',
                count(pass.changes),
                percent(pass.before.power.total - pass.after.power.total, before.total),
                ...figures(pass.after),
              ]
            : [pass.name, pass.outcome],
        ),
        RULE,
        [
          'Result',
          '',
          count(passes.reduce((sum, { changes }) => sum + changes, 0)),
          saved,
          ...figures(passes[passes.length - 1].after),
        ],
      ],
      2,
    );
    const left = passes.filter(({ reason }) => reason !== undefined);
    if (left.length > 0) yield '\n';
    for (const { name, reason } of left) yield `${name}: ${printable(reason ?? '')}\n`;
  }
}

/** What `suggestOptimizations` found; with `limit`, the best so many. */
export function* formatSuggestions(found: Suggestions, format: OptimizeFormat, limit?: number): Generator<string> {
  const { total, suggestions: all } = found;
  const suggestions = all.slice(0, limit);
  if (format === 'json') yield* formatJson({ ...found, suggestions });
  else if (format === 'csv') {
    yield csvLine(['watts', 'pass', 'registers', 'description']);
    for (const each of suggestions) yield csvLine([each.watts, each.pass, each.registers.join(' '), each.description]);
  } else {
    yield `${plural(all.length, 'opportunity', 'opportunities')} in ${formatQuantity(total.total, 'W')}. These are estimates, not proven, and those of two passes may overlap.\n`;
    for (const { watts: saving, pass, registers, description } of suggestions) {
      const more = registers.length > NAMED_REGISTERS ? ` and ${registers.length - NAMED_REGISTERS} more` : '';
      const names = registers.slice(0, NAMED_REGISTERS).join(', ') + more;
      yield `\n${watts(saving).padStart(9)} ${percent(saving, total.total).padStart(6)}  ${printable(names || '(no register)')}\n`;
      yield `${''.padEnd(18)}${pass}: ${printable(description)}\n`;
    }
    if (suggestions.length < all.length)
      yield `\nThese are the best ${count(suggestions.length)}; --limit 0 shows all.\n`;
  }
}
