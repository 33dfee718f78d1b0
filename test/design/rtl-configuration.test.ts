import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject, PowerAnalysis, Testbench } from '../../src/index.js';
import { memory, picowatt, refusal, scratch } from '../support/fixtures.js';

const TOP = `\`include "step.vh"
module top #(parameter W = 2, OFFSET = 0, TABLE = "") (input [1:0] at, output [7:0] word, step, width, output isNegative);
  reg [7:0] words [0:3];
  initial if (TABLE != "") $readmemh(TABLE, words);
  assign {word, isNegative} = {words[at], OFFSET < 0};
  assign step = \`STEP;
  assign width = W;
endmodule`;
const STEP = '`ifdef FAST\n`define STEP (`BASE * 2)\n`else\n`define STEP `BASE\n`endif\n';

function configured() {
  const synthesis = {
    includeDirs: ['my headers'],
    defines: { BASE: 21, FAST: '' },
    parameters: { W: "8'h2b", OFFSET: -1, TABLE: '"squares.hex"' },
  };
  const folder = scratch({
    'top.v': TOP,
    'picowatt.json': JSON.stringify({ version: 1, rtl: 'top.v', top: 'top', synthesis }),
  });
  mkdirSync(join(folder, 'my headers'));
  writeFileSync(join(folder, 'my headers/step.vh'), STEP);
  writeFileSync(join(folder, 'my headers/squares.hex'), '00 01 04 09');
  return folder;
}

test("a project's include folders, macros and parameters shape the RTL", async () => {
  const bench = new Testbench(await loadProject(join(configured(), 'picowatt.json'))).set('at', 3);
  expect(['word', 'step', 'width', 'isNegative'].map((name) => bench.read(name))).toEqual([9n, 42n, 43n, 1n]);
});

test("flags replace a project's macros and parameters one by one", () => {
  const { stdout } = picowatt(['synthesize', '-DBASE=5', '--parameter', 'W=7'], { cwd: configured() });
  const lib = [new URL('../../libraries/generic130_svt_typical.lib', import.meta.url).pathname];
  const bench = new Testbench({ lib, netlist: [memory('gates.v', stdout)] }).set('at', 2);
  expect(['word', 'step', 'width'].map((name) => bench.read(name))).toEqual([4n, 10n, 7n]);
});

test('modules with parameters keep the names of the RTL, numbered where there are several', () => {
  const rtl = `module part #(parameter W = 1) (input [W-1:0] a, output y); assign y = ^a; endmodule
    module only #(parameter W = 1) (input [W-1:0] a, output y); assign y = &a; endmodule
    module part_1 (input a, output y); assign y = ~a; endmodule
    module top (input [2:0] a, output [3:0] y);
    part #(2) two (a[1:0], y[0]); part #(3) three (a, y[1]); only #(3) all (a, y[2]); part_1 one (a[0], y[3]); endmodule`;
  const bench = new Testbench({ rtl: [memory('top.v', rtl)], clocks: {} });
  expect([5, 7].map((a) => bench.set('a', a).read('y'))).toEqual([0b0001n, 0b0110n]);
  const { hierarchy } = bench.wait('1ns').report({ by: ['hierarchy'] });
  expect(hierarchy.map(({ module }) => module).sort()).toEqual(['only', 'part', 'part_1', 'part_2', 'top']);
});

const BODY = 'module top #(parameter W = 1) (input a, output y); assign y = ~a; endmodule';
const synthesise = (files, rest = {}) =>
  new PowerAnalysis({ rtl: [join(scratch(files), 'top.v')], ...rest }).synthesize();

test('no-break spaces are spaces', () =>
  expect(synthesise({ 'top.v': BODY.replaceAll(' ', '\u00a0') }).netlist).toContain('INV'));

test('files with guards may include each other, and an include that is left out need not exist', () => {
  const guarded = (name, other) => `\`ifndef ${name}\n\`define ${name}\n\`include "${other}"\n\`endif\n`;
  const files = {
    'top.v': `\`include "a.vh"\n\`include "b.vh"\n\`ifdef SIMULATION\n\`include "absent.vh"\n\`endif\n${BODY}`,
    'a.vh': guarded('A', 'b.vh'),
    'b.vh': guarded('B', 'a.vh'),
  };
  expect(synthesise(files).netlist).toContain('INV');
});

test.each([
  [`\n\`include "absent.vh"\n${BODY}`, {}, /"absent.vh" cannot be found/, 2],
  [`\n\n\`include "top.v"\n${BODY}`, {}, /"top.v" includes itself/, 3],
  ['module top (input a); top again (a); endmodule', {}, /contains itself/],
  [BODY, { synthesis: { parameters: { W: 2 } } }, /not named/],
  [BODY, { top: 'top', synthesis: { parameters: { WIDE: 2 } } }, /no parameter "WIDE"/],
  [BODY, { top: 'other', synthesis: { parameters: { W: 2 } } }, /no module of the name/],
  [BODY, { top: 'top', synthesis: { parameters: { W: '1)) x (); //' } } }, /cannot be/],
  [BODY, { synthesis: { includeDirs: ['absent'] } }, /no such folder/],
  [BODY, { synthesis: { defines: { 'A B': 1 } } }, /no plain Verilog name/],
  [BODY, { synthesis: { defines: { A: '1\nmodule' } } }, /several lines/],
])('RTL that cannot be put together is refused with the cause (%#)', (text, rest, message, line) => {
  const diagnostic = refusal(() => synthesise({ 'top.v': text }, rest));
  expect([diagnostic.message, diagnostic.line]).toEqual([expect.stringMatching(message), line]);
});

test('one option takes all the files of a pattern', () => {
  const cwd = scratch({
    'a.v': BODY.replace('top', 'part'),
    'b.v': 'module top (input a, output y); part u (a, y); endmodule',
  });
  const { stdout } = picowatt(['synthesize', '--rtl', 'a.v', 'b.v', '--top', 'top'], { cwd });
  expect(stdout.match(/^module \w+/gm)).toEqual(['module part', 'module top']);
});

test('the steps that show no progress are named as they start', () => {
  const steps = [];
  new PowerAnalysis({ rtl: [memory('top.v', BODY)] }, { onStep: (step) => steps.push(step) }).report();
  expect(steps).toEqual(['synthesising the RTL', 'working out the activity', 'adding up the power']);
});
