import { printable } from '../base/diagnostics.js';
import { formatQuantity } from '../base/units.js';
import type { Change, ReportDiff } from '../power/diff.js';
import { csvLine } from './csv.js';
import { watts } from './figures.js';
import { formatJson } from './json.js';
import { formatTable } from './table.js';

export type DiffFormat = 'text' | 'markdown' | 'json' | 'csv';

const HEADINGS = ['Before', 'After', 'Change', ''];
const NO_BLOCKS = 'Save both reports with --by hierarchy to see which blocks moved.';

/** A comparison as text, in pieces to write or join. */
export function formatDiff(diff: ReportDiff, format: DiffFormat): Iterable<string> {
  return { text: asText, markdown: asMarkdown, json: formatJson, csv: asCsv }[format](diff);
}

function tablesOf({ components, groups, blocks = [], instances = [] }: ReportDiff): [title: string, rows: Change[]][] {
  const tables: [string, Change[]][] = [
    ['Component', components],
    ['Group', groups.filter(({ before, after }) => before || after)],
    ['Block', blocks],
    ['Instance', instances],
  ];
  return tables.filter(([, rows]) => rows.length > 0);
}

function relative({ before, after, change }: Change): string {
  if (before === undefined || after === undefined) return before === undefined ? 'new' : 'gone';
  return change === 0 || before === 0
    ? ''
    : `${change > 0 ? '+' : ''}${((100 * change) / Math.abs(before)).toFixed(2)}%`;
}

function cellsOf(row: Change): string[] {
  const figures = [row.before, row.after].map((figure) => (figure === undefined ? '-   ' : watts(figure)));
  return [row.name, ...figures, (row.change > 0 ? '+' : '') + watts(row.change), relative(row)];
}

function headline({ total }: ReportDiff): string {
  const [before, after] = [total.before ?? 0, total.after ?? 0].map((figure) => formatQuantity(figure, 'W'));
  if (total.change === 0) return `Power is unchanged, at ${after}`;
  return `Power ${total.change > 0 ? 'rose' : 'fell'} from ${before} to ${after}${relative(total) && ` (${relative(total)})`}`;
}

function verdicts({ limits }: ReportDiff): string[] {
  return limits.map(({ name, most, actual, passed }) => {
    const limit =
      name === 'budget'
        ? `the budget of ${formatQuantity(most, 'W')}`
        : `the ${formatQuantity(most, 'W')} that the allowed increase comes to`;
    return passed ? `Passed: within ${limit}` : `FAILED: ${formatQuantity(actual - most, 'W')} over ${limit}`;
  });
}

function* asText(diff: ReportDiff): Generator<string> {
  yield `${[headline(diff), ...verdicts(diff)].join('\n')}\n`;
  for (const [title, rows] of tablesOf(diff)) {
    yield '\n';
    yield* formatTable([title, ...HEADINGS], rows.map(cellsOf));
  }
  if (!diff.blocks) yield `\n${NO_BLOCKS}\n`;
}

/** Markdown lets a backslash go before any punctuation, which then stays text. */
function markdownText(text: string): string {
  return printable(text).replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

function* asMarkdown(diff: ReportDiff): Generator<string> {
  yield `### ${headline(diff)}\n`;
  for (const verdict of verdicts(diff)) yield `\n**${verdict}**\n`;
  for (const { message } of diff.warnings) yield `\n> Note: ${markdownText(message)}\n`;
  for (const [title, rows] of tablesOf(diff)) {
    yield `\n| ${[title, ...HEADINGS].join(' | ')} |\n| --- | --: | --: | --: | --: |\n`;
    for (const [name, ...figures] of rows.map(cellsOf))
      yield `| ${[markdownText(name), ...figures.map((figure) => figure.trim())].join(' | ')} |\n`;
  }
}

function* asCsv(diff: ReportDiff): Generator<string> {
  yield csvLine(['name', 'before', 'after', 'change', 'kind']);
  for (const [title, rows] of [['Total', [diff.total]] as const, ...tablesOf(diff)])
    for (const { name, before, after, change } of rows)
      yield csvLine([name, before, after, change, title.toLowerCase()]);
}
