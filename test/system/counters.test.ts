import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Warnings } from '../../src/base/diagnostics.js';
import { readMeterLog } from '../../src/formats/counters/meter.js';
import { readCounters } from '../../src/formats/counters/reader.js';
import { fitCounterModel } from '../../src/index.js';
import { readStream } from '../../src/system/cache/stream.js';
import { readProcesses } from '../../src/system/counters/processes.js';
import { everyAssignment, improve } from '../../src/system/counters/search.js';
import { loadMachine } from '../../src/system/machine.js';
import { Sampler } from '../../src/system/numbers.js';
import { expectNear, memory, refusal, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { codesOf, everyChoice, exampleText, machine, named, rejection, total } from './support.js';

const read = (text, warnings = new Warnings()) => readCounters(memory('run', text), warnings);
const plain = (text) =>
  read(text).samples.map(({ seconds, counts }) => [Number(seconds.toFixed(9)), Object.fromEntries(counts)]);
const PLANTED = { instructions: 1e-9, branches: 4e-9, 'cache-misses': -20e-9 };

/** Samples of a second each, with 10 W and the planted energies. */
function samplesOf(count, noise = 0, seed = 1) {
  const random = new Sampler(seed);
  return Array.from({ length: count }, () => {
    const counts = {
      instructions: random.whole(1e9, 8e9),
      branches: random.whole(1e8, 1e9),
      'cache-misses': random.whole(1e6, 1e8),
    };
    return {
      ...counts,
      watts:
        10 + total(Object.keys(PLANTED).map((event) => PLANTED[event] * counts[event])) + random.between(-noise, noise),
    };
  });
}
const tableOf = (samples, name = 'run.csv') =>
  memory(
    name,
    [['time', ...Object.keys(samples[0])], ...samples.map((sample, at) => [at + 1, ...Object.values(sample)])].join(
      '\n',
    ),
  );
const perfOf = (samples) =>
  memory(
    'run.perf',
    samples
      .flatMap((sample, at) =>
        Object.keys(PLANTED).map((event) => `${(at + 1).toFixed(9)},${sample[event]},,${event},1000000000,100.00,,`),
      )
      .join('\n'),
  );

function expectPlanted({ idle, terms }) {
  expectNear(idle, 10, 1e-8);
  for (const [event, joules] of Object.entries(PLANTED)) expectNear(named(terms, event).joules, joules, 1e-8);
}

describe('the model', () => {
  test('recovers planted coefficients exactly, the negative one too', async () => {
    const result = await fitCounterModel({ counters: [tableOf(samplesOf(30))] });
    expectPlanted(result);
    expect(named(result.models, 'linear').worstError).toBeLessThan(1e-9);
    expect(named(result.models, 'neural').meanError).toBeLessThan(named(result.models, 'best-event').meanError);
    expect(codesOf(result)).toEqual([]);
  });

  test('with noise, recovers them within standard errors of the textbook size', async () => {
    const { terms, validation } = await fitCounterModel({
      counters: [1, 2, 3, 4].map((seed) => tableOf(samplesOf(100, 0.5, seed), `run${seed}`)),
    });
    for (const { name, joules, standardError } of terms)
      expect(Math.abs(joules - PLANTED[name])).toBeLessThan(3 * standardError);
    // Both the noise and the counts are uniform, so their deviations are as their ranges.
    expectNear(named(terms, 'instructions').standardError, 1 / 7e9 / Math.sqrt(400), 0.1);
    expect(validation).toEqual({ folds: 4, by: 'file' });
  });

  test('warns of collinear and constant counters, and still predicts', async () => {
    const samples = samplesOf(40).map((sample, at) => ({
      ...sample,
      loads: sample.instructions / 2,
      jumps: sample.branches + (at % 3) * 1e6,
      cycles: 3e9,
    }));
    const { warnings, models } = await fitCounterModel({ counters: [tableOf(samples)] });
    expect(warnings.map(({ message }) => message.match(/(?<=")[a-z-]+(?=")/g).join(' '))).toEqual([
      'cycles',
      'instructions loads',
      'branches jumps',
      'loads instructions',
      'jumps branches',
    ]);
    expect(named(models, 'linear').meanError).toBeLessThan(1e-8);
  });

  test('held-out samples show that noise has no model', async () => {
    const random = new Sampler(5);
    const samples = samplesOf(15).map((sample) => ({ ...sample, watts: random.between(10, 20) }));
    expect(codesOf(await fitCounterModel({ counters: [tableOf(samples)] }))).toContain('counter-no-fit');
  });

  test('keeps the events that are named, or that correlate most', async () => {
    const namesOf = async (options) =>
      (await fitCounterModel({ counters: [tableOf(samplesOf(60))], ...options })).terms.map(({ name }) => name);
    expect([await namesOf({ keep: 1 }), await namesOf({ event: ['branches'] })]).toEqual([
      ['instructions'],
      ['branches'],
    ]);
  });

  test("a faster meter's log is averaged over each sample, from its own start", async () => {
    const samples = samplesOf(20);
    const log = samples.flatMap(({ watts }, at) => [
      `${100_000 + at * 1000 + 250},${watts + 3}`,
      `${100_000 + at * 1000 + 500},${watts - 3}`,
      `${101_000 + at * 1000},${watts}`,
    ]);
    const options = { counters: [perfOf(samples)], watts: [memory('meter', `Time (ms),Power (W)\n${log.join('\n')}`)] };
    expectPlanted(await fitCounterModel({ ...options, wattsStart: 100 }));
    expect((await rejection(fitCounterModel(options))).code).toBe('meter-times');
  });

  test.each([
    ['counter-no-power', { counters: [perfOf(samplesOf(20))] }],
    ['counter-samples', { counters: [tableOf(samplesOf(5))] }],
    ['counter-not-found', { counters: [tableOf(samplesOf(20))], event: ['loads'] }],
    ['bad-number', { counters: [perfOf(samplesOf(20))], watts: [memory('m', 'time,watts\n1,5\n#DIV/0!,6')] }],
    ['meter-rows', { counters: [perfOf(samplesOf(20))], watts: [memory('m', 'watts\n1\n2')] }],
  ])('%s is refused', async (code, options) => expect((await rejection(fitCounterModel(options))).code).toBe(code));
});

describe('assignment', () => {
  test('the search lists each distinct assignment once', () => {
    const canonical = (cores) =>
      [cores.slice(0, 2), cores.slice(2)]
        .map((cache) => cache.map(String).sort().join('|'))
        .sort()
        .join('/');
    for (const [processes, perCore] of [
      [3, 1],
      [4, 1],
      [5, 2],
      [6, 3],
    ]) {
      const places = everyChoice(Array.from({ length: processes }, () => [0, 1, 2, 3]));
      const all = places
        .map((place) => [0, 1, 2, 3].map((core) => [...place.keys()].filter((process) => place[process] === core)))
        .filter((cores) => cores.every(({ length }) => length <= perCore));
      expect([...everyAssignment({ processes, perCore, cores: 4, coresPerCache: 2 })].map(canonical).sort()).toEqual(
        [...new Set(all.map(canonical))].sort(),
      );
    }
  });

  test('the local search swaps and moves its way down', () => {
    const cost = (cores) => total(cores.flatMap((core, place) => core.map((process) => Math.abs(process - place))));
    expect(
      improve([[2], [0], [], [1]], { processes: 3, cores: 4, coresPerCache: 2, perCore: 1 }, cost, () => true),
    ).toEqual([[0], [1], [2], []]);
  });

  const assign = (rows, options = {}) => {
    const folder = scratch({ 'loop.din': '2 0\n'.repeat(1000), 'p.csv': `process,trace,cpi,branches\n${rows}` });
    return fitCounterModel({
      counters: [tableOf(samplesOf(30))],
      processes: join(folder, 'p.csv'),
      machine: machine({ cache: { hitCycles: 0, missTime: 0 } }),
      ...options,
    });
  };

  test('power matches a hand calculation, alone on a core and taking turns', async () => {
    // At 3 GHz: 3 and 1.5 G instructions a second, of 1 nJ and a branch in four, with one miss in 1,000.
    const [fast, slow] = [3 * (1 + 1 - 0.02), 1.5 * (1 + 1 - 0.02)];
    const rows = 'fast,loop.din,1,0.25\nslow,loop.din,2,0.25';
    expectNear(named((await assign(rows)).assignment.choices, 'best').watts, 10 + fast + slow, 1e-6);
    const shared = named((await assign(rows, { perCore: 2 })).assignment.choices, 'best');
    expect(shared.cores[0]).toEqual(['fast', 'slow']);
    expectNear(shared.watts, 10 + (fast + slow) / 2, 1e-6);
    expectNear(
      named((await assign(rows, { perCore: 2, objective: 'energy' })).assignment.choices, 'best').instructionsPerSecond,
      4.5e9,
      1e-6,
    );
  });

  test('contention makes assignments differ, and no baseline beats the search', async () => {
    const { choices, exhaustive } = (await fitCounterModel()).assignment;
    const watts = choices.map((choice) => choice.watts);
    expect([exhaustive, watts[0], watts.at(-1)]).toEqual([true, Math.min(...watts), Math.max(...watts)]);
    expect(watts.at(-1) - watts[0]).toBeGreaterThan(0.1);
  });

  test('many processes get a local search that says so', async () => {
    const { assignment } = await assign(
      Array.from({ length: 16 }, (_, at) => `p${at},loop.din,${1 + at / 8},0.1`).join('\n'),
    );
    expect(assignment.exhaustive).toBe(false);
    expect(new Set(assignment.choices[0].cores.flat()).size).toBe(16);
  });
});

describe('the output of perf', () => {
  test('every form reads back, split by processor or not, in any locale', () => {
    const count = fc.integer({ min: 0, max: 2e9 });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(count, count), { minLength: 1 }),
        fc.constantFrom('', 'CPU3', 'S0-D0-C1', 'S1', 'kworker/0:2-events-4106'),
        fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'),
        (rows, place, locale) => {
          const where = place === '' ? [] : place.startsWith('S') ? [place, 2] : [place];
          const forms = [
            (time, value, unit, event, digits) =>
              `   ${time} ${where.join('   ')}   ${value.toLocaleString(locale, { minimumFractionDigits: digits })} ${unit}   ${event}    #  1.2 per cycle  (50.01%)`,
            ...[',', ';'].map(
              (mark) => (time, value, unit, event, digits) =>
                [`  ${time}`, ...where, value.toFixed(digits), unit, event, 99, '100.00', '', ''].join(mark),
            ),
            (time, value, unit, event) =>
              `{"interval" : ${time}, "cpu" : "${place}", "counter-value" : "${value.toFixed(6)}", "unit" : "${unit}", "event" : "${event}"}`,
          ];
          for (const form of forms) {
            const lines = rows.flatMap(([events, energy], at) => [
              form(((at + 1) / 4).toFixed(9), events, '', 'cpu/event=0x3c,umask=0/u', 0),
              form(((at + 1) / 4).toFixed(9), energy / 100, 'Joules', 'power/energy-pkg/', 2),
            ]);
            expect(plain(lines.join('\n'))).toEqual(
              rows.map(([events, energy]) => [
                0.25,
                { 'cpu/event=0x3c,umask=0/u': events, 'power/energy-pkg/': energy / 100 },
              ]),
            );
          }
        },
      ),
    );
  });

  const RUN =
    " Performance counter stats for 'a.out':\n\n   <not supported>      cycles\n  0.87 msec task-clock  #  0.009 CPUs utilized\n 1,073      page-faults\n      # 0.5 stalled\n\n  0.250000000 seconds time elapsed\n\n  0.001745000 seconds user\n";

  test('whole runs are samples, processors are summed, and events never counted are named', () => {
    expect(plain(RUN + RUN)).toEqual(new Array(2).fill([0.25, { 'task-clock': 0.87, 'page-faults': 1073 }]));
    expect(
      plain(
        '1.000000000,CPU0,5,,a,9,100.00,,\n1.000000000,CPU1,7,,a,9,100.00,,\n1.000000000,CPU1,,,,,0.5,stalled cycles per insn',
      ),
    ).toEqual([[1, { a: 12 }]]);
    expect(plain('5,,a,9,100.00,,\n500000000,ns,duration_time,9,100.00,,')).toEqual([[0.5, { a: 5 }]]);
    const warnings = new Warnings();
    read(RUN, warnings);
    expect(warnings.list()).toMatchObject([{ code: 'perf-not-counted' }]);
  });

  test('a table may stand in for it, with a column of remarks', () => {
    expect(plain('Time (ms);Note;Loads;Power (mW)\n500;warm-up;7;2000\n750;;9;4000')).toEqual([
      [0.5, { Loads: 7, 'Power (mW)': 1 }],
      [0.25, { Loads: 9, 'Power (mW)': 1 }],
    ]);
  });

  test('a decimal comma between commas, and a run of unknown length, are refused', () => {
    expect(refusal(() => read('1.000000000,1,06,msec,task-clock,9,100,00,,'))).toMatchObject({
      code: 'perf-syntax',
      line: 1,
    });
    expect(refusal(() => read('5,,a,9,100.00,,')).code).toBe('perf-time');
  });

  test('damaged files are read or refused', () => {
    for (const sample of [
      RUN,
      exampleText('counters.perf').slice(0, 800),
      exampleText('phases.csv').slice(0, 300),
      '{"interval" : 0.1, "counter-value" : "1.000000", "event" : "a"}\n',
    ])
      expectToSurvive(sample, plain);
    expectToSurvive('time,watts\n1,5.5\n2,6\n', (text) => readMeterLog(memory('m', text)));
    const usual = loadMachine({}, new Warnings());
    const stream = readStream(memory('loop.din', '2 0\n0 40\n'.repeat(20)), usual.cache, new Warnings());
    const processesOf = (text) =>
      readProcesses(memory('p.csv', text), ['instructions', 'branches'], usual, new Warnings(), () => stream);
    expect(processesOf(exampleText('processes.csv'))).toHaveLength(4);
    expectToSurvive(exampleText('processes.csv'), processesOf);
  });
});
