import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { Warnings } from '../../src/base/diagnostics.js';
import { readThermalConfig } from '../../src/formats/hotspot/config.js';
import { readFloorplan } from '../../src/formats/hotspot/floorplan.js';
import { readPowerTrace } from '../../src/formats/hotspot/power-trace.js';
import { readPowerMap } from '../../src/formats/power-map/reader.js';
import { analyseThermal } from '../../src/index.js';
import { buildCircuit } from '../../src/system/thermal/circuit.js';
import { ThermalNetwork } from '../../src/system/thermal/network.js';
import { corpusText } from '../support/corpus.js';
import { expectNear, memory } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { describeWith, inCorpus } from '../support/needs.js';
import { codesOf, exampleText, machine, named, rejection } from './support.js';

/** A 1 cm² die on a spreader and sink of its own size, so that heat flows straight down. */
const column = (watts, settings = '', options = {}) =>
  analyseThermal({
    floorplan: memory('die.flp', 'die 0.01 0.01 0 0\n'),
    powerTrace: memory('die.ptrace', `die\n${watts.join('\n')}\n`),
    config: memory('die.config', `-s_spreader 0.01\n-s_sink 0.01\n-r_convec 1\n-ambient 273.15\n${settings}`),
    grid: { rows: 3, columns: 3 },
    ...options,
  });
// Thickness over conductivity and area for each layer, then the air.
const COLUMN_RESISTANCE = (0.15e-3 / 130 + 20e-6 / 4 + 1e-3 / 400 + 6.9e-3 / 400) / 1e-4 + 1;

describe('steady state', () => {
  test('a column of layers is their resistances in series', async () => {
    const { blocks, heatOut } = await column([5, 15]);
    expectNear(blocks[0].temperature, 10 * COLUMN_RESISTANCE, 1e-6);
    expectNear(heatOut, 10);
  });

  test('heat out equals heat in for any powers and grid', async () => {
    const side = fc.integer({ min: 1, max: 12 });
    const bins = fc.array(fc.array(fc.nat(20), { minLength: 3, maxLength: 3 }), { minLength: 1, maxLength: 4 });
    const balances = async (rows, columns, watts) => {
      const powerMap = memory('map.json', JSON.stringify({ powerMap: { width: 0.012, height: 0.007, watts } }));
      const { heatOut } = await analyseThermal({ powerMap, grid: { rows, columns } });
      expectNear(
        heatOut,
        watts.flat().reduce((a, b) => a + b),
        1e-8,
      );
    };
    await fc.assert(fc.asyncProperty(side, side, bins, balances), { numRuns: 40 });
  });

  test('waves solve the same circuit as a dense matrix of its nodes', () => {
    const grid = { width: 0.012, height: 0.007, rows: 3, columns: 5 };
    const stack = readThermalConfig(undefined, undefined, new Warnings()).package;
    const { layers, rims } = buildCircuit(grid, stack);
    const dense = Matrix.zeros(73, 73);
    const AIR = 72;
    const join = (a, b, siemens) => {
      for (const [row, column] of [
        [a, a],
        [b, b],
        [a, b],
        [b, a],
      ])
        dense.set(row, column, dense.get(row, column) + (row === column ? siemens : -siemens));
    };
    for (let node = 0; node < 60; node++) {
      const [depth, row, column] = [Math.floor(node / 15), Math.floor(node / 5) % 3, node % 5];
      join(node, depth < 3 ? node + 15 : AIR, layers[depth].down);
      if (column > 0) join(node, node - 1, layers[depth].across);
      if (row > 0) join(node, node - 5, layers[depth].up);
      for (const [side, isOn] of [column === 0, column === 4, row === 0, row === 2].entries())
        if (isOn && depth >= 2) join(node, 58 + 3 * side + depth, rims[side].fromCell[depth - 2]);
    }
    for (const [side, { slabs, outward }] of rims.entries()) {
      for (const [index, { down }] of slabs.entries())
        join(60 + 3 * side + index, index === 0 ? 61 + 3 * side : AIR, down);
      join(61 + 3 * side, 62 + 3 * side, outward);
    }
    const watts = Array.from({ length: 72 }, (_, node) => (node < 15 ? (node * 7) % 11 : 0));
    const expected = solve(dense.subMatrix(0, 71, 0, 71), Matrix.columnVector(watts)).to1DArray();
    const network = new ThermalNetwork(grid, stack);
    for (const [cell, rise] of network.cells(network.steady(Float64Array.from(watts.slice(0, 15)))).entries())
      expectNear(rise, expected[cell]);
  });

  test('a power map is the floorplan of its bins, with rows from the bottom', async () => {
    const grid = { rows: 8, columns: 8 };
    const powerMap = memory(
      'map.json',
      '{"powerMap": {"left": 0.001, "width": 0.008, "height": 0.004, "watts": [[1, 2], [9, 0]]}}',
    );
    const drawn = await analyseThermal({
      floorplan: memory('f', 'a .004 .002 0 0\nb .004 .002 .004 0\nc .004 .002 0 .002\nd .004 .002 .004 .002\n'),
      powerTrace: memory('p', 'c a b d\n9 1 2 0\n'),
      grid,
    });
    const mapped = await analyseThermal({ powerMap, grid });
    for (const [index, block] of mapped.blocks.entries())
      expectNear(block.temperature, drawn.blocks[index].temperature);
    expect(mapped.cells[7][0]).toBeGreaterThan(mapped.cells[0][0]);
  });

  test("a machine's mesh takes its core's power from a report", async () => {
    const coreReport = memory(
      'core.json',
      '{"total": {"internal": 0.5, "switching": 0.25, "leakage": 0.1}, "clocks": [{"frequency": 1.5e9}]}',
    );
    const result = await analyseThermal({
      machine: machine({ mesh: { rows: 2, columns: 3 } }),
      coreReport,
      grid: { rows: 4, columns: 6 },
    });
    expectNear(result.heatIn, 6 * (0.75 * 2 + 0.1));
    expect(codesOf(result)).toEqual(['core-report-scaled']);
  });
});

describe('transients', () => {
  test('one heavy sink charges as 1 - exp(-t / RC)', async () => {
    const light = ['chip', 'interface', 'spreader', 'sink'].map((layer) => `-p_${layer} 1e-3\n`).join('');
    const { series } = await column(Array(30).fill(10), `${light}-c_convec 2\n-sampling_intvl 0.2`, {
      transient: true,
    });
    const toAir = 6.9e-3 / 400 / 1e-4 + 1;
    for (const { time, temperatures } of series)
      expectNear(temperatures[0], 10 * (COLUMN_RESISTANCE - toAir * Math.exp(-time / (2 * toAir))), 1e-4);
  });

  test('at first the die alone takes the heat', async () => {
    const { series } = await column([10], '-sampling_intvl 1e-7', { transient: true });
    expectNear(series[0].peak, (10 * 1e-7) / (1.6303e6 * 0.15e-3 * 1e-4), 1e-3);
  });

  test('a constant trace settles at the steady state, with leakage too', async () => {
    const [, names, first] = exampleText('quad.ptrace').split('\n');
    const { blocks, series } = await analyseThermal({
      floorplan: memory('quad.flp', exampleText('quad.flp')),
      powerTrace: memory('flat.ptrace', `${names}\n${`${first}\n`.repeat(60)}`),
      config: memory('slow.config', '-sampling_intvl 20'),
      grid: { rows: 12, columns: 12 },
      leakageShare: 0.2,
      transient: true,
    });
    for (const [index, block] of blocks.entries())
      expectNear(series.at(-1).temperatures[index], block.temperature, 1e-6);
  });

  test('a burst can pass a limit that the mean power keeps', async () => {
    const run = (transient) => column([0, 0, 0, 40], '-sampling_intvl 1', { limit: 14, start: 'steady', transient });
    expect([(await run(false)).withinLimit, (await run(true)).withinLimit]).toEqual([true, false]);
  });
});

describe('leakage', () => {
  const leaking = (watts) =>
    column([10], '', { leakage: memory('leak', `die\n${watts}\n`), leakageTemperature: 0, leakageDoubling: 20 });

  test('settles where the temperature and its own leakage agree', async () => {
    const [{ temperature, leakage }] = (await leaking(1)).blocks;
    expectNear(leakage, 2 ** (temperature / 20), 1e-5);
    expectNear(temperature, (10 + leakage) * COLUMN_RESISTANCE, 1e-5);
    expect(temperature).toBeLessThan(20);
  });

  test('runaway is refused', async () => {
    expect((await rejection(leaking(10))).code).toBe('thermal-runaway');
  });
});

describeWith(['corpus'], 'against HotSpot', () => {
  test("every block's rise is within 5% or 0.3 K of its 64 x 64 grid", async () => {
    const [floorplan, powerTrace, config] = ['ev6.flp', 'gcc.ptrace', 'example.config'].map((name) =>
      inCorpus(`thermal/${name}`),
    );
    const result = await analyseThermal({ floorplan, powerTrace, config });
    const reference = corpusText('thermal/hotspot_grid64.steady').split('\n').slice(0, 30);
    for (const [name, kelvin] of reference.map((line) => line.split('\t'))) {
      const rise = Number(kelvin) - 318.15;
      expect(Math.abs(named(result.blocks, name).temperature - 45 - rise), name).toBeLessThan(
        Math.max(0.3, 0.05 * rise),
      );
    }
    expectNear(result.heatOut, result.heatIn);
    expect(result.warnings).toEqual([]);
  });
});

describe('inputs', () => {
  const files = (floorplan, powerTrace = 'a\n1\n', config = '-ambient 300') =>
    analyseThermal({
      floorplan: memory('f', floorplan),
      powerTrace: memory('p', powerTrace),
      config: memory('c', config),
      grid: { rows: 2, columns: 2 },
    });
  const DIE = 'a .01 .01 0 0\n';

  test.each([
    ['floorplan-overlap', 2, [`${DIE}b .01 .01 .005 0`]],
    ['floorplan-size', 1, ['a 10 10 0 0']],
    ['bad-number', 1, ['a 0,01 0,01 0 0']],
    ['trace-block', 1, [DIE, 'b\n1']],
    ['bad-number', 3, [DIE, 'a\n1\n-1']],
    ['config-unsupported', 1, [DIE, 'a\n1', '-model_secondary 1']],
    ['package-size', undefined, ['a .05 .05 0 0']],
  ])('%s is refused on line %s', async (code, line, texts) => {
    const diagnostic = await rejection(files(...texts));
    expect([diagnostic.code, diagnostic.line]).toEqual([code, line]);
  });

  test('an ambient in °C and a misspelt setting are pointed out', async () => {
    expect(codesOf(await files(DIE, 'a\n1', '-ambient 45\n-t_chp 1'))).toEqual(['config-kelvin', 'config-ignored']);
  });

  test('power that a map could not place is pointed out', async () => {
    const powerMap = memory('m', '{"powerMap": {"width": 0.01, "height": 0.01, "watts": [[1]], "unplaced": 0.5}}');
    expect(codesOf(await analyseThermal({ powerMap }))).toEqual(['power-unplaced']);
  });

  test('a named material replaces the conductivity', async () => {
    const { blocks } = await column([1], '-material_sink soft', {
      materials: memory('m', 'water\nfluid\n0.6\n4e6\n1e-3\nsoft\nsolid\n100\n2e6\n'),
    });
    expectNear(blocks[0].temperature, COLUMN_RESISTANCE + (6.9e-3 / 100 - 6.9e-3 / 400) / 1e-4, 1e-6);
  });

  test('a floorplan reads back as written', () => {
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: 1, max: 999 }), { minLength: 1 }),
        fc.constantFrom(' ', '\t'),
        fc.constantFrom('\n', '\r\n'),
        (heights, gap, end) => {
          const blocks = heights.map((height, at) => ({
            name: `b${at}`,
            width: 1e-3,
            height: height * 1e-6,
            left: at * 1e-3,
            bottom: 0,
          }));
          expect(
            readFloorplan(memory('f', blocks.map((block) => Object.values(block).join(gap)).join(end))).blocks,
          ).toEqual(blocks);
        },
      ),
    );
  });

  test('damaged files are read or refused', () => {
    expectToSurvive(exampleText('quad.flp'), (text) => readFloorplan(memory('f', text)));
    expectToSurvive('a b\n1 2\n3.5 4e-1\n', (text) => readPowerTrace(memory('p', text), ['a', 'b'], new Warnings()));
    expectToSurvive('-t_chip 0.0001\n-ambient 300\n-model_type grid\n-grid_rows 8\n', (text) =>
      readThermalConfig(memory('c', text), undefined, new Warnings()),
    );
    expectToSurvive('water\nfluid\n0.6\n4e6\n1e-3\nsoft\nsolid\n100\n2e6\n', (text) =>
      readThermalConfig(memory('c', '-material_sink soft'), memory('m', text), new Warnings()),
    );
    expectToSurvive('{"powerMap": {"width": 0.01, "height": 0.01, "watts": [[1, 2], [3, 4]]}}', (text) =>
      readPowerMap(memory('m', text), new Warnings()),
    );
  });
});
