import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readProjectFile } from '../../src/formats/project/reader.js';
import { projectJsonSchema } from '../../src/formats/project/schema.js';
import { loadProject, reportPower } from '../../src/index.js';
import { expectNear, inRepository, inStarter, picowatt, refusal, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';

const SAMPLE = inRepository('test/samples/project-v1.json');

test('the example runs from anywhere, and is never written over', () => {
  const folder = join(scratch(), 'my désign');
  expect(picowatt(['example', folder]).status).toBe(0);
  expect(picowatt(['report', '--project', join(folder, 'picowatt.json')]).stdout).toContain('Average power of sensor');
  expect(picowatt(['example', folder])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would overwrite'),
  });
});

test('a version 1 project opens whole', async () => {
  const report = await reportPower({ ...(await loadProject(SAMPLE)), by: ['net'] });
  expect(report.wireLoad).toEqual({ spef: 1, sdc: 0, model: 0, none: 8 });
  expect(report.traces).toMatchObject([{ scope: 'tb/dut', timeScale: 0.5 }]);
  expectNear(report.traces[0].duration, 20e-9);
  expect(report.defaultActivity).toMatchObject({ toggleRate: 0.2, probability: 0.4 });
});

test('the published schema is the one that the reader uses', () => {
  expect(JSON.parse(readFileSync(inRepository('picowatt.schema.json'), 'utf8'))).toEqual(projectJsonSchema());
});

test.each([
  ['{\n"version": 1,\n"libs": []}', 'json-field', 3, '"libs" is not a field'],
  ['{"version": 1,\n"activity": [{"file": "a",\n"scope": 3}]}', 'json-field', 3, '"activity.0.scope"'],
  ['{"version": 1,\n}', 'json-syntax', 2, 'not valid JSON'],
  ['{"version": 2}', 'later-version', 1, 'version 2'],
  ['{"lib": "a"}', 'project-version', 1, 'no "version"'],
])('the project %j is refused', (text, code, line, cause) => {
  const error = refusal(() => readProjectFile(join(scratch({ 'p.json': text }), 'p.json')));
  expect([error.code, error.line, error.message]).toEqual([code, line, expect.stringContaining(cause)]);
});

test('a damaged project gives a result or a message', () => {
  const path = join(scratch(), 'p.json');
  expectToSurvive(readFileSync(SAMPLE, 'utf8'), (text) => {
    writeFileSync(path, text);
    return readProjectFile(path);
  });
});

test('a command that is given no design takes the project in the working folder', () => {
  const cwd = inRepository('examples/starter');
  expect(picowatt(['report'], { cwd }).stdout).toContain('Average power of sensor');
  const other = ['report', '--lib', inStarter('round.lib'), '--netlist', inStarter('blinker.v')];
  expect(picowatt(other, { cwd }).stdout).toContain('Average power of blinker');
  const saved = ['sweep', '--show', inRepository('test/samples/sweep-v1.json')];
  expect(picowatt(saved, { cwd }).stdout).toContain('typical');
  expect(picowatt(['audit'], { cwd: scratch() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--project'),
  });
});
