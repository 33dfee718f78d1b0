import { InputError, Warnings } from '../../base/diagnostics.js';
import { readThermalConfig } from '../../formats/hotspot/config.js';
import { numberIn } from '../../formats/table/lines.js';
import { loadMachine } from '../machine.js';
import { cheapest, range, Sampler, sum } from '../numbers.js';
import { fitPackage } from '../thermal/mesh.js';
import { Platform } from './platform.js';
import { POLICIES } from './policies.js';
import { simulate } from './simulate.js';
import { trainThroughputModel } from './throughput-model.js';
import type { MapOptions, MapPolicy, MapResult } from './types.js';
import { loadApplications, loadGraphs } from './workload.js';

const LONGEST_SIDE = 32;

export function planMapping(options: MapOptions): MapResult {
  const warnings = new Warnings();
  const machine = loadMachine(options, warnings);
  const { rows, columns } = options.mesh ?? machine.mesh;
  if (
    Math.max(numberIn(rows, 'the number of rows', 'count'), numberIn(columns, 'the number of columns', 'count')) >
    LONGEST_SIDE
  )
    throw new InputError('limit-exceeded', `the mesh is ${rows} by ${columns}`, 'use a mesh of 32x32 or less');
  const limit = numberIn(options.limit ?? machine.mesh.temperatureLimit, 'the temperature limit', 'any');
  Object.assign(machine.mesh, { rows, columns, temperatureLimit: limit });
  const given = readThermalConfig(options.config, options.materials, warnings).package;
  const stack = options.config === undefined ? fitPackage(given, machine.mesh) : given;
  if (limit <= stack.ambient)
    throw new InputError(
      'limit-below-ambient',
      `the limit of ${limit} °C is not above the ambient ${stack.ambient} °C`,
      'raise --max-junction, or lower -ambient in the configuration',
    );
  const seed = numberIn(options.seed ?? 1, 'the seed', 'whole');
  const interval = numberIn(options.controlInterval ?? 0.025, 'the control interval', 'positive');
  const graphs = loadGraphs(options, warnings);
  const applications = loadApplications(options, graphs, rows * columns, new Sampler(seed));
  const latest = applications[applications.length - 1].arrival;
  if (applications.some(({ phases }) => phases.some(({ duration }) => duration < latest * 1e-12)))
    throw new InputError(
      'arrival-precision',
      'a duration is too short to tell beside the arrival times',
      'check the units of both, and count arrivals from 0',
    );
  const platform = new Platform(machine, stack);
  // Another stream, so that the model never sees the random applications that judge it.
  const model = trainThroughputModel(platform, graphs, new Sampler(~seed));
  const runs = (Object.keys(POLICIES) as MapPolicy[]).map((policy) =>
    simulate({ platform, model, random: new Sampler(seed) }, policy, applications, interval),
  );
  const [dynamic] = runs;
  const [busiest] = cheapest(
    dynamic.steps,
    ({ running }) => -sum(running.map(({ cores, dark }) => cores.length + dark.length)),
  );
  const { network } = platform.chip;
  const cells = [...network.cells(platform.chip.steady(busiest.watts))].map((rise) => rise + stack.ambient);
  const width = network.grid.columns;
  return {
    schemaVersion: 1,
    job: 'map',
    synthetic: graphs.length === 0,
    mesh: { rows, columns },
    applications: applications.length,
    limit,
    withinLimit: runs.every(({ summary }) => summary.peak <= limit),
    model: { order: model.order, error: model.error },
    policies: runs.map(({ summary }) => ({
      ...summary,
      dynamicGain: dynamic.summary.throughput / summary.throughput - 1,
    })),
    steps: runs.flatMap(({ steps }) => steps),
    busiest: {
      step: dynamic.steps.indexOf(busiest),
      cells: range(network.grid.rows).map((row) => cells.slice(row * width, (row + 1) * width)),
    },
    warnings: warnings.list(),
  };
}
