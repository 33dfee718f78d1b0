import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readMachine } from '../../src/formats/machine/reader.js';
import * as library from '../../src/index.js';
import { barPanel } from '../../src/report/plot/bars.js';
import { linePanel } from '../../src/report/plot/lines.js';
import { axis, formatSvg } from '../../src/report/plot/svg.js';
import { inRepository, memory, picowatt, refusal, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';

const JOBS = {
  thermal: library.analyseThermal,
  map: () => library.planMapping({ mesh: { rows: 4, columns: 4 }, applications: 8 }),
  barrier: library.replayBarriers,
  cache: library.predictCacheSharing,
  counters: library.fitCounterModel,
  dvfs: library.planFrequencies,
  gpu: () => library.simulateGpu({ cycles: 2000 }),
};

describe.each(Object.keys(JOBS))('system %s', (job) => {
  test('runs with no arguments, says that its input is synthetic, and plots', () => {
    const cwd = scratch();
    const { status, stdout } = picowatt(['system', job, '--plot', 'plot.svg'], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^The input is a synthetic example/);
    const plot = readFileSync(join(cwd, 'plot.svg'), 'utf8');
    expect(plot).toMatch(/^<svg .*synthetic input.*<\/svg>\n$/s);
    expect(stdout + plot).not.toMatch(/NaN|Infinity|undefined/);
  });

  test('gives JSON with every figure finite, and a square CSV', async () => {
    const result = await JOBS[job]();
    const text = async (format) => [...(await library.formatSystemResult(result, format))].join('');
    expect(JSON.parse(await text('json'))).toEqual(result);
    expect(result).toMatchObject({ schemaVersion: 1, job, synthetic: true });
    const rows = (await text('csv')).trim().split('\n');
    expect(rows.length).toBeGreaterThan(1);
    expect(new Set(rows.map((row) => row.split(',').length)).size).toBe(1);
  });
});

describe('the command line', () => {
  const DIE = ['system', 'thermal', '--floorplan', 'f', '--power-trace', 'p', '--grid', '4'];
  const run = (...more) => picowatt([...DIE, ...more], { cwd: scratch({ f: '<b>& .01 .01 0 0\n', p: '<b>&\n50\n' }) });

  test('exits with 1 past the limit', () => {
    expect([run('--max-junction', '90C').status, run('--max-junction', '320K').status]).toEqual([0, 1]);
  });

  test.each([
    [['--max-junction', '90'], /with its unit/],
    [['--plot', 'p'], /would overwrite an input/],
    [['--grid', '2000'], /limit-exceeded/],
    [['--nonsense'], /unknown option/],
  ])('refuses %j', (flags, pattern) => {
    const { status, stderr } = run(...flags);
    expect(status).toBe(2);
    expect(stderr).toMatch(pattern);
    expect(stderr).toMatch(/\n {2}help: /);
  });
});

describe('the machine description', () => {
  const SAMPLE = readFileSync(inRepository('test/samples/machine-v1.json'), 'utf8');

  test('version 1 opens whole', () => {
    expect(readMachine(memory('m', SAMPLE))).toMatchObject(JSON.parse(SAMPLE));
  });

  test('a wrong field is refused with its line, and damage is survived', () => {
    expect(refusal(() => readMachine(memory('m', '{"version": 1,\n"gpu": {"warp": 4}}')))).toMatchObject({
      code: 'json-field',
      line: 2,
    });
    expectToSurvive(SAMPLE, (text) => readMachine(memory('m', text)));
  });
});

describe('plots', () => {
  test('names stay text', () => {
    const name = '<script>"&';
    const svg = [
      ...formatSvg([barPanel({ title: name, measure: name, categories: [name], series: [{ name, values: [1] }] })]),
    ].join('');
    expect(svg).not.toContain('<script');
    expect(svg).toContain('&#60;script&#62;&#34;&#38;');
  });

  test('an axis has round ticks that cover its values', () => {
    const { ticks, place } = axis([0.3, 4.7], 0, 100);
    expect(ticks.map(({ text }) => text)).toEqual(['0', '1', '2', '3', '4', '5']);
    expect(place(2.5)).toBe(50);
  });

  test('a long line keeps its one spike', () => {
    const points = Array.from({ length: 100_000 }, (_, x) => [x, x === 54_321 ? 10 : 0]);
    const path = linePanel({ title: '', x: '', y: '', series: [{ name: 'a', points }] }).elements.find((drawn) =>
      drawn.startsWith('<path'),
    );
    expect(path.length).toBeLessThan(60_000);
    expect(path).toMatch(/ 0\.0L/);
  });
});
