import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inRepository, PROGRAM, picowatt, scratch } from '../support/fixtures.js';
import { describeWith } from '../support/needs.js';

const REPORT = ['report', '--project', inRepository('examples/starter/picowatt.json'), '--by', 'instance,net'];
const LONG_REPORT = [...REPORT, '--format', 'json'];
const inBash = (script, cwd) =>
  spawnSync('bash', ['-c', script, process.execPath, PROGRAM, ...LONG_REPORT], { cwd, encoding: 'utf8' });

describeWith(['bash'], 'a write that cannot finish', () => {
  test('for want of room leaves the earlier file whole, and nothing beside it', () => {
    const folder = scratch({ 'out.json': 'earlier' });
    const { status, stderr } = inBash('ulimit -f 8; "$0" "$@" -o out.json', folder);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^error\[cannot-write\]: out\.json: .*\n {2}help: .*\n$/),
    ]);
    expect(readdirSync(folder)).toEqual(['out.json']);
    expect(readFileSync(join(folder, 'out.json'), 'utf8')).toBe('earlier');
  });

  test.runIf(existsSync('/dev/full'))('to a full standard output is an error', () => {
    const { status, stderr } = inBash('"$0" "$@" > /dev/full');
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write to standard output')]);
  });

  test('to a reader that has seen enough is no error', () => {
    const { status, stdout, stderr } = inBash('set -o pipefail; "$0" "$@" | head -c 1');
    expect([status, stdout, stderr]).toEqual([0, '{', '']);
  });
});

test('an interrupt during a write leaves the earlier file whole', async () => {
  const folder = scratch({ 'out.txt': 'earlier' });
  const script = `import { writeSync } from 'node:fs';
import { writeFileSafely } from '${pathToFileURL(inRepository('dist/base/output.js'))}';
writeFileSafely('out.txt', (write) => {
  write('x'.repeat(1 << 20));
  writeSync(1, 'half way');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
});`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: folder });
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe('earlier');
});

test('a gzip file that expands without end is refused', () => {
  const blank = gzipSync(Buffer.alloc(16 << 20, ' '));
  const bomb = Buffer.concat([gzipSync('module top;'), ...Array(256).fill(blank)]);
  const { status, stderr } = picowatt([...REPORT, '--netlist', 'top.v.gz'], { cwd: scratch({ 'top.v.gz': bomb }) });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/limit-exceeded.*expands more than/)]);
});

test.each([
  [[...REPORT, '--power-map', 'map.PNG'], /drawn as SVG/],
  [['system', 'barrier', '--plot', 'plot.pdf'], /drawn as SVG/],
  [['generate', 'fsm', 'lift.kiss2', '--graph', 'lift.jpg'], /drawn as SVG/],
  [[...REPORT, '--power-map', 'both.svg', '-o', './both.svg'], /one place/],
  [[...REPORT, '-o', 'absent/out.txt'], /folder does not exist/],
  [['system', 'barrier', '--plot', '-'], /one place, standard output/],
])('outputs that could not be used are refused before any work (%#)', (args, message) => {
  const cwd = scratch();
  expect(picowatt(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  ['clock.sdc', 'create_clock -period 10 clk', [...REPORT, '--sdc', 'top.sdc']],
  ['width.vh', '`define WIDTH 2', ['synthesize', '--rtl', 'top.v']],
])('%s, which only another file names, is not overwritten', (name, text, args) => {
  const top = '`include "width.vh"\nmodule top (input [`WIDTH:0] a, output y); assign y = ^a; endmodule';
  const cwd = scratch({ [name]: text, 'top.sdc': 'source clock.sdc', 'top.v': top });
  const { status, stderr } = picowatt([...args, '-o', name], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('output-is-input')]);
  expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
});
