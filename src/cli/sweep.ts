import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { Command, Option } from 'commander';
import { formatDiagnostic, quote } from '../base/diagnostics.js';
import type { Breakdown, ReportFormat, SortKey, SweepOptions, SweepResult, SweepSettings } from '../index.js';
import { addDesignOptions, type DesignFlags, inputPaths, resolveDesignOptions } from './design-options.js';
import { formatOption } from './output-format.js';
import { checkOutputs } from './outputs.js';
import { stateShares } from './state-options.js';
import { printError, printResult, printWarnings, showStatus } from './terminal.js';
import { repeated, usage, wholeNumber } from './values.js';

interface SweepFlags
  extends DesignFlags,
    Pick<SweepSettings, 'executor' | 'retries' | 'rerun' | 'jobsPerTask' | 'workDir'> {
  powerState?: string[];
  corner?: string[];
  workload?: string[];
  sbatch?: string[];
  by?: string[];
  sort?: SortKey;
  limit?: number;
  depth?: number;
  includeInputNets?: boolean;
  show?: string;
  format: ReportFormat;
  output?: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const JOBS_FAILED = 1;
const BAD_INPUT = 2;

export function sweepCommand(): Command {
  return addDesignOptions(new Command('sweep').description('corners x workloads x windows, on local cores or Slurm'))
    .option('--corner <name>', 'run only this corner (repeatable)', repeated)
    .option('--workload <name>', 'run only this workload (repeatable)', repeated)
    .addOption(new Option('--executor <name>', 'where the jobs run (default: local)').choices(['local', 'slurm']))
    .option('--sbatch <option>', 'pass this on to sbatch, as in --sbatch=--mem=8G (repeatable)', repeated)
    .option('--jobs-per-task <n>', 'jobs that each task of the Slurm array runs in turn (default: 1)', wholeNumber)
    .option('--retries <n>', 'more tries for a job that fails (default: 2)', wholeNumber)
    .option('--work-dir <folder>', 'where finished jobs are kept (default: .picowatt-sweep beside the project)')
    .option('--rerun', 'run finished jobs again too')
    .option('--by <breakdown>', 'as in report, for each job', repeated)
    .option('--sort <key>', 'as in report')
    .option('--limit <n>', 'rows in each breakdown of each job (default: all)', wholeNumber)
    .option('--depth <n>', 'as in report', wholeNumber)
    .option('--include-input-nets', 'as in report')
    .option('--power-state <name[=share]>', 'as in report', repeated)
    .option('--show <file>', 'run nothing, and show a result that was saved as JSON')
    .addOption(formatOption())
    .option('-o, --output <file>', 'write the result here, not to standard output')
    .addHelpText(
      'after',
      '\n--threads is the number of jobs at once; with Slurm it has no default.\n\nExample:\n  picowatt sweep --project picowatt.json --executor slurm --sbatch=--time=30',
    )
    .action(sweep);
}

/** What a sweep starts for each of its tasks. */
export function sweepTaskCommand(): Command {
  return new Command('sweep-task')
    .argument('<folder>')
    .argument('<task>', '', wholeNumber)
    .action(async (folder: string, task: number) => {
      const { runTask } = await import('../power/sweep/task.js');
      runTask(folder, task, printError);
    });
}

async function sweep(flags: SweepFlags): Promise<void> {
  const result = flags.show === undefined ? await run(flags) : await open(flags.show, flags);
  if (!result) return;
  const { formatSweep, sweepDiagnostics } = await import('../index.js');
  const { warnings, errors } = sweepDiagnostics(result);
  printWarnings(warnings);
  for (const error of errors) printError(formatDiagnostic('error', error));
  printResult(formatSweep(result, flags.format), flags.output);
  if (errors.length > 0)
    process.exitCode = errors.every(({ code }) => code === 'job-died' || code === 'internal') ? JOBS_FAILED : BAD_INPUT;
}

async function open(
  file: string,
  { show: _show, format: _format, output, simulate, ...rest }: SweepFlags,
): Promise<SweepResult> {
  if (Object.keys(rest).length > 0 || simulate === false)
    throw usage('--show runs nothing, so it takes only --format and -o', 'leave out the other options');
  checkOutputs([output], [file]);
  const { loadSweepResult } = await import('../index.js');
  return loadSweepResult(file);
}

/** Undefined if a signal ended it. */
async function run(flags: SweepFlags): Promise<SweepResult | undefined> {
  const { project, executor, retries, rerun, jobsPerTask } = flags;
  if (project === undefined) throw usage('a sweep is described in a project file', 'pass one with --project');
  const { sweepPower } = await import('../index.js');
  const options = await resolveSweep(project, flags);
  const interrupt = new AbortController();
  const handlers = SIGNALS.map((name) => [name, () => interrupt.abort(name)] as const);
  for (const [name, handler] of handlers) process.on(name, handler);
  try {
    return await sweepPower(options, {
      ...{ executor, retries, rerun, jobsPerTask },
      workDir: flags.workDir ?? join(dirname(project), '.picowatt-sweep'),
      sbatchOptions: flags.sbatch,
      signal: interrupt.signal,
      onWarning: (warning) => printWarnings([warning]),
      onProgress: ({ jobs, kept, finished, status }) =>
        showStatus(`${finished} of ${jobs} jobs${kept > 0 ? ` (${kept} kept)` : ''}${status ? `; ${status}` : ''}`),
    });
  } catch (error) {
    const name = SIGNALS.find((each) => each === error);
    if (!name) throw error;
    const help = 'run the same command to resume; finished jobs are kept';
    printError(formatDiagnostic('error', { code: 'interrupted', message: `the sweep was cancelled by ${name}`, help }));
    process.exitCode = 128 + constants.signals[name];
    return undefined;
  } finally {
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}

async function resolveSweep(project: string, flags: SweepFlags): Promise<SweepOptions> {
  const { loadSweep } = await import('../index.js');
  const { sweep: axes } = await loadSweep(project);
  const corners = chosen('corner', axes.corners, flags.corner);
  const workloads = chosen('workload', axes.workloads, flags.workload);
  const entries = [...corners, ...workloads];
  const { window: windows, ...others } = flags;
  const [plain, design] = [await resolveDesignOptions({ project }), await resolveDesignOptions(others)];
  // A flag that a corner or a workload then replaced would seem to have been obeyed.
  for (const [field, value] of Object.entries(design)) {
    if (JSON.stringify(value) === JSON.stringify(plain[field as keyof typeof plain])) continue;
    const rival = (field === 'sdc' ? corners : entries).find((entry) => field in entry);
    if (rival)
      throw usage(
        `an option changes "${field}", which ${quote(rival.name)} sets for itself`,
        'change it in the project',
      );
  }
  checkOutputs(
    [flags.output],
    [design, ...entries].flatMap((part) => inputPaths(flags, part)),
  );
  return {
    ...design,
    sweep: {
      corners,
      workloads: windows ? workloads.map(({ windows: _own, ...workload }) => workload) : workloads,
      windows: windows ?? axes.windows,
    },
    by: flags.by?.flatMap((list) => list.split(',').map((name) => name.trim())) as Breakdown[] | undefined,
    sort: flags.sort,
    limit: flags.limit || undefined,
    depth: flags.depth,
    includeInputNets: flags.includeInputNets,
    powerState: flags.powerState && stateShares(flags.powerState),
  };
}

function chosen<Entry extends { name: string }>(kind: string, all: readonly Entry[] = [], names?: string[]): Entry[] {
  const unknown = names?.find((name) => !all.some((entry) => entry.name === name));
  if (unknown === undefined) return all.filter(({ name }) => names?.includes(name) ?? true);
  const help = all.length > 0 ? `choose from ${all.map(({ name }) => quote(name)).join(', ')}` : `leave out --${kind}`;
  throw usage(`the sweep has no ${kind} ${quote(unknown)}`, help);
}
