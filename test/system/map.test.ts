import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Warnings } from '../../src/base/diagnostics.js';
import { readTaskGraphs } from '../../src/formats/task-graph/reader.js';
import { analyseThermal, planMapping } from '../../src/index.js';
import { budgetDarkCores } from '../../src/system/map/budget.js';
import { Mesh } from '../../src/system/map/geometry.js';
import { findRegion, largestContiguous } from '../../src/system/map/regions.js';
import { placeTasks } from '../../src/system/map/tasks.js';
import { loadApplications } from '../../src/system/map/workload.js';
import { Sampler } from '../../src/system/numbers.js';
import { expectNear, inRepository, memory, refusal } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { everyChoice, exampleText, machine, named, rejection, total } from './support.js';

const graphsOf = (text, name = 'g.txt') => readTaskGraphs(memory(name, text), new Warnings());
const CHAIN = '2\n0 0 0\n1 10 1\n0 0\n2 5 1\n1 1000\n3 0 1\n2 0\n';

describe('the search', () => {
  test('equals brute force over every admission and every share of dark cores', () => {
    const claim = fc.record({
      tasks: fc.integer({ min: 1, max: 4 }),
      throughputs: fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 5 }),
    });
    fc.assert(
      fc.property(fc.array(claim, { minLength: 1, maxLength: 4 }), fc.nat(4), fc.nat(9), (claims, asked, spare) => {
        const running = Math.min(asked, claims.length);
        const cores = total(claims.slice(0, Math.max(1, running)).map(({ tasks }) => tasks)) + spare;
        const used = (dark) => total(dark.map((count, index) => count + claims[index].tasks));
        const gain = (dark) => total(dark.map((count, index) => claims[index].throughputs[count]));
        const plans = claims.flatMap((_, last) =>
          last + 1 < running
            ? []
            : everyChoice(claims.slice(0, last + 1).map(({ throughputs }) => [...throughputs.keys()])),
        );
        const best = Math.max(...plans.filter((dark) => used(dark) <= cores).map(gain));
        const { dark, throughput } = budgetDarkCores(claims, running, cores);
        expect([throughput, gain(dark)]).toEqual([best, best]);
        expect(used(dark)).toBeLessThanOrEqual(cores);
        expect(dark.length).toBeGreaterThanOrEqual(running);
      }),
    );
  });

  const mesh = new Mesh(4, 4);

  test('regions are square, and grow from a nook near the former place', () => {
    const sorted = (cores) => cores.sort((a, b) => a - b);
    expect(sorted(findRegion(mesh, new Set(), 4, [], new Sampler(1)))).toEqual([0, 1, 4, 5]);
    expect(sorted(findRegion(mesh, new Set([0, 1, 4, 5]), 4, [12, 13], new Sampler(1)))).toEqual([8, 9, 12, 13]);
    expect(sorted([...largestContiguous(mesh, [0, 3, 7, 11, 12])])).toEqual([3, 7, 11]);
  });

  test('the hub of a star is at the centre, and a dark core lies beside the longest task', () => {
    const arcs = [1, 2, 3].map((to) => ({ from: 0, to, volume: 5 }));
    const { cores, dark } = placeTasks(
      mesh,
      { name: 'star', times: [9, 1, 1, 1], arcs },
      [1, 4, 5, 6, 9],
      new Sampler(1),
    );
    expect(cores[0]).toBe(5);
    expect([...cores.slice(1), ...dark].sort()).toEqual([1, 4, 6, 9]);
    const line = placeTasks(
      new Mesh(1, 5),
      { name: 'star', times: [1, 1, 1, 9], arcs },
      [0, 1, 2, 3, 4],
      new Sampler(1),
    );
    expect([
      [1, 0],
      [3, 4],
    ]).toContainEqual([line.cores[3], line.dark[0]]);
  });
});

describe.each([5, 8, 12])('a mesh of side %i', (side) => {
  test('never passes the limit, by the solver on a finer grid too, and no core has two uses', async () => {
    const mesh = { rows: side, columns: side };
    const result = await planMapping({ mesh, applications: side + 4, load: 3, seed: side });
    expect(result.withinLimit).toBe(true);
    for (const { running, watts } of result.steps) {
      const used = running.flatMap(({ cores, dark }) => [...cores, ...dark]);
      expect(new Set(used).size).toBe(used.length);
      expect(watts.filter((power) => power > 0).length).toBe(running.flatMap(({ cores }) => cores).length);
    }
    const hottest = result.steps.toSorted((a, b) => b.peak - a.peak).slice(0, 3);
    // The limit must bind, or this would show nothing.
    expect(hottest[0].peak).toBeGreaterThan(75);
    for (const { watts, peak } of hottest) {
      const names = watts.map((_, core) => `core_${Math.floor(core / side)}_${core % side}`);
      const fine = await analyseThermal({
        machine: machine({ mesh }),
        powerTrace: memory('p', `${names.join(' ')}\n${watts.join(' ')}\n`),
        grid: { rows: 8 * side, columns: 8 * side },
        limit: 80,
      });
      expect(fine.withinLimit).toBe(true);
      expect(Math.abs(Math.max(...fine.cells.flat()) - peak)).toBeLessThan(1);
    }
  });
});

describe('the simulation', () => {
  const run = (rows, options = {}) =>
    planMapping({
      graphs: [memory('chain.stg', CHAIN)],
      arrivals: memory('a.csv', `application,arrival,graph,duration\n${rows}`),
      mesh: { rows: 1, columns: 2 },
      limit: 400,
      ...options,
    });

  test('matches a hand calculation, with a wait for the next control time', async () => {
    // A round is 10,000 cycles of work and 3,000 of sending, so one second's work takes 1.3.
    const plain = named((await run('a,0,chain,1\nb,0,chain,1', { controlInterval: 0.5 })).policies, 'no-dark');
    expectNear(plain.meanWait, 1.5 / 2);
    expectNear(plain.meanTurnaround, (1.3 + 2.8) / 2);
    expectNear(plain.throughput, 3 / 2.8);
    expect(plain.meanHops).toBe(1);
    // The short task fits the lowest level, at which it takes 12,500 of the 13,000 cycles.
    const watts = 1 + (6 * 10) / 13 + 0.7 / 1.1 + (6 * 0.4 * (0.7 / 1.1) ** 2 * 12.5) / 13;
    expectNear(plain.energy, watts * 2.6);
  });

  test('a limit that even the slowest pace passes is reported', async () => {
    expect((await run('a,0,chain,1', { limit: 45.1 })).withinLimit).toBe(false);
  });

  test('the example files run, with phases', async () => {
    const [graphs, arrivals] = ['camera.tgff', 'arrivals.csv'].map((name) => inRepository(`examples/system/${name}`));
    const result = await planMapping({ graphs: [graphs], arrivals, mesh: { rows: 4, columns: 4 } });
    expect(result).toMatchObject({ applications: 4, synthetic: false, withinLimit: true });
  });

  test.each([
    ['graph-not-found', 'a,0,ring,1', {}],
    ['arrival-twice', 'a,0,chain,1\na,1,chain,1', {}],
    ['arrival-precision', 'a,0,chain,1\nb,1e20,chain,1', {}],
    ['graph-too-large', 'a,0,chain,1', { mesh: { rows: 1, columns: 1 } }],
    ['limit-below-ambient', 'a,0,chain,1', { limit: 20 }],
  ])('%s is refused', async (code, rows, options) => {
    expect((await rejection(run(rows, options))).code).toBe(code);
  });
});

describe('task graphs', () => {
  test('a graph reads back from TGFF and from both forms of STG', () => {
    const task = fc.record({ time: fc.integer({ min: 1, max: 99 }), from: fc.nat(), volume: fc.nat(99) });
    fc.assert(
      fc.property(fc.array(task, { minLength: 1, maxLength: 9 }), (tasks) => {
        const times = tasks.map(({ time }) => time);
        const arcs = tasks
          .slice(1)
          .map(({ from, volume }, before) => ({ from: from % (before + 1), to: before + 1, volume }));
        const stg = (edge) =>
          [
            times.length,
            '0 0 0',
            ...times.map(
              (time, at) =>
                `${at + 1} ${time} 1${at === 0 ? edge(0, 0) : edge(arcs[at - 1].from + 1, arcs[at - 1].volume)}`,
            ),
            `${times.length + 1} 0 1${edge(times.length, 0)}`,
            '# remarks',
          ].join('\n');
        const tgff = [
          '@TASK_GRAPH 0 {',
          ...times.map((_, at) => `TASK t${at} TYPE ${at}`),
          ...arcs.map(({ from, to }, at) => `ARC a${at} FROM t${from} to t${to} TYPE ${at}`),
          '}',
          '@COMMUN_QUANT 0 {',
          ...arcs.map(({ volume }, at) => `${at} ${volume}`),
          '}',
          '@PROC 0 {',
          '# type version valid task_time',
          ...times.map((time, at) => `${at} 0 1 ${time}`),
          '}',
        ].join('\n');
        expect(graphsOf(tgff)).toEqual([{ name: 'g:0', times, arcs }]);
        expect(graphsOf(stg((from, volume) => `\n${from} ${volume}`))).toEqual([{ name: 'g', times, arcs }]);
        expect(graphsOf(stg((from) => ` ${from}`))[0].arcs).toEqual(arcs.map((arc) => ({ ...arc, volume: 0 })));
      }),
    );
  });

  test('cut-off files are refused, and damaged ones read or refused', () => {
    expect(refusal(() => graphsOf(CHAIN.slice(0, -10))).code).toBe('truncated-file');
    expect(refusal(() => graphsOf('@TASK_GRAPH 0 {\nTASK a TYPE 0\n')).code).toBe('truncated-file');
    expectToSurvive(CHAIN, graphsOf);
    expectToSurvive(exampleText('camera.tgff'), graphsOf);
    const graphs = graphsOf(exampleText('camera.tgff'), 'camera.tgff');
    const applicationsOf = (text) => loadApplications({ arrivals: memory('a.csv', text) }, graphs, 16, new Sampler(1));
    expect(applicationsOf(exampleText('arrivals.csv'))).not.toEqual([]);
    expectToSurvive(exampleText('arrivals.csv'), applicationsOf);
  });
});
