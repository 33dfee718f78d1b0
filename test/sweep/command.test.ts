import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatSweep, InputError, loadSweep, loadSweepResult } from '../../src/index.js';
import { readSweepResult } from '../../src/power/sweep/saved.js';
import { inRepository, picowatt, refusal, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { AXES, libraryAt, project, runSweep } from './support.js';

const SAMPLE = inRepository('test/samples/sweep-v1.json');
const SAMPLE_TEXT = readFileSync(SAMPLE, 'utf8');
const [typical] = AXES.corners;

describe('picowatt sweep', () => {
  test('flags choose corners and workloads, and replace the windows', async () => {
    const { stdout } = await runSweep(project(), ['--corner', 'worst', '--workload', 'busy', '--window', '0:1us']);
    expect(JSON.parse(stdout).jobs).toMatchObject([{ corner: 'worst', workload: 'busy', window: '0:1us' }]);
  });

  test.each([
    [{ corners: [typical, typical] }, [], /sweep-repeat\]: picowatt.json:13: the corner "typical" is listed twice/],
    [{ ...AXES, windows: ['5:1'] }, [], /picowatt.json:\d+: "5:1" is not a time window/],
    [{ corners: [{ ...typical, netlist: 'a.v' }] }, [], /"sweep.corners.0.netlist" is not a field/],
    [{ corners: [typical, { name: 'bare' }] }, [], /at corner "bare".*no library is given/],
    [{ corners: [{ name: 'lost', lib: 'lost.lib' }] }, [], /lost.lib: cannot read/],
    [{ corners: [typical], workloads: [{ name: 'w', windows: ['0:1us'] }] }, [], /has windows, but no trace/],
    [{ corners: [typical], windows: ['0:1us'] }, [], /has windows, but no trace/],
    [{ corners: [typical] }, ['--activity', '-'], /must be files/],
    [AXES, ['--lib', libraryAt('best')], /changes "lib", which "typical" sets/],
    [AXES, ['--corner', 'slow'], /no corner "slow"\n.*"typical", "worst"/],
    [AXES, ['--threads', '0'], /is 0/],
    [AXES, ['--sbatch=--mem=1G'], /are for Slurm/],
    [AXES, ['--executor', 'slurm', '--sbatch=--array=0-3'], /decides sbatch's "--array=0-3" itself/],
    [AXES, ['-o', 'workload.vcd'], /would overwrite an input/],
  ])('refuses bad input before any job runs: %#', async (axes, args, message) => {
    expect(await runSweep(project(axes), args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('without Slurm, says so', async () => {
    const { status, stderr } = await runSweep(project(), ['--executor', 'slurm'], { PATH: scratch() });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/cannot run sbatch/)]);
  });
});

describe('stored formats', () => {
  test('a version 1 project with a sweep opens whole', async () => {
    const file = inRepository('test/samples/project-sweep-v1.json');
    const beside = (name) => inRepository(`test/samples/${name}`);
    expect((await loadSweep(file)).sweep).toEqual({
      corners: [
        {
          name: 'slow',
          lib: [beside('slow.lib')],
          spef: [beside('max.spef')],
          sdf: [beside('max.sdf')],
          wireLoad: 'none',
        },
        { name: 'fast', lib: [beside('fast.lib')], sdc: [beside('fast.sdc')], clocks: { clk: '5ns' } },
      ],
      workloads: [
        { name: 'boot', activity: [{ file: beside('boot.vcd'), scope: 'tb/dut' }], windows: [] },
        { name: 'idle', activity: [], activityRules: [{ on: 'inputs', toggleRate: 0 }], sdc: [beside('idle.sdc')] },
        { name: 'noise', activity: [], defaultActivity: { toggleRate: 0.5 }, seed: 7, clocks: { clk: '20ns' } },
      ],
      windows: ['0ns:1us', '1us:2us'],
    });
  });

  test('a version 1 result opens whole, and shows in each form', async () => {
    const result = await loadSweepResult(SAMPLE);
    expect(result).toEqual(JSON.parse(SAMPLE_TEXT));
    const shown = (format) => picowatt(['sweep', '--show', SAMPLE, '--format', format]);
    expect(JSON.parse(shown('json').stdout)).toEqual(result);
    const { internal, switching, leakage, total } = result.jobs[0].report.total;
    expect(shown('csv').stdout.split('\n')).toEqual(
      expect.arrayContaining([
        `typical,busy,0ns:500ns,total,total,${internal},${switching},${leakage},${total}`,
        'broken,busy,0ns:500ns,failed,sdc-value,,,,',
      ]),
    );
    expect(shown('text')).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/broken +busy +0ns:500ns +failed/),
    });
  });

  test('a damaged result is shown or refused', () =>
    expectToSurvive(SAMPLE_TEXT, (content) => {
      const result = readSweepResult({ name: 'sweep.json', content });
      for (const format of ['text', 'csv']) expect([...formatSweep(result, format)].join('')).not.toContain('NaN');
    }));

  test('names stay text', () => {
    const result = JSON.parse(SAMPLE_TEXT);
    result.jobs[0].corner = '=1+1,\u001b';
    expect([...formatSweep(result, 'csv')][1]).toMatch(/^"'=1\+1,/);
    expect([...formatSweep(result, 'text')].join('')).not.toContain('\u001b');
  });

  test('a later version, or another kind of file, is refused', () => {
    const folder = scratch({ later: SAMPLE_TEXT.replace('"schemaVersion": 1', '"schemaVersion": 2') });
    expect(refusal(() => readSweepResult(join(folder, 'later'))).help).toBe('upgrade picowatt');
    expect(refusal(() => readSweepResult(inRepository('test/samples/report-v1.json'))).code).toBe('sweep-result');
  });

  test('a result with any value replaced is refused or shown, and never crashes', () => {
    const values = [...SAMPLE_TEXT.matchAll(/(?<=": ?)(?:"[^"\\]*"|[\d.e-]+|\[\])/g)];
    const damaged = fc.tuple(fc.constantFrom(...values), fc.constantFrom('null', '"x"', '-1', '[1]', '{}', ''));
    fc.assert(
      fc.property(damaged, ([{ index, 0: old }, value]) => {
        const content = SAMPLE_TEXT.slice(0, index) + value + SAMPLE_TEXT.slice(index + old.length);
        try {
          const result = readSweepResult({ name: 'damaged.json', content });
          for (const format of ['text', 'csv'])
            expect([...formatSweep(result, format)].join('')).not.toMatch(/NaN|undefined/);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
    );
  });
});
