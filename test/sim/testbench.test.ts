import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PowerAnalysis, Testbench } from '../../src/index.js';
import { expectNear, optionsFor, refusal, scratch, starterText } from '../support/fixtures.js';
import { TEST_LIBRARY } from '../support/random-netlists.js';

const blinker = optionsFor({ verilog: starterText('blinker.v'), sdc: starterText('blinker.sdc') });
const RAM = `type (four) { base_type : array; data_type : bit; bit_width : 4; bit_from : 3; bit_to : 0; }
  cell (RAM) { is_macro_cell : true; pin (CK) { direction : input; } pin (WEN) { direction : input; } pin (M0) { direction : input; }
    bus (A) { bus_type : four; direction : input; } bus (D) { bus_type : four; direction : input; } bus (Q) { bus_type : four; direction : output; } }`;
const benchOf = (verilog, rest = {}) =>
  new Testbench(
    optionsFor({ lib: TEST_LIBRARY.replace(/\}$/, `${RAM} }`), verilog, clocks: { clk: '10ns' }, ...rest }),
  );

test('a bench counts, and its report is that of the same run as a trace', () => {
  const bench = new Testbench(blinker).set('run', 1);
  expect([1, 2, 3, 4].map(() => bench.step().read('count'))).toEqual([1n, 2n, 3n, 0n]);
  bench.wait('5ns').set('run', false).wait('40ns');
  expect([bench.cycles, bench.time, bench.read('u_counter/next[0]'), bench.read('decode/Y')]).toEqual([
    8,
    80e-9,
    1n,
    1n,
  ]);
  const traced = new PowerAnalysis({
    ...blinker,
    activity: [{ file: { name: 'run', content: starterText('blinker.vcd') } }],
  });
  expectNear(bench.report().total.total, traced.report().total.total);
  expectNear(bench.profile().energy, traced.profile().energy);
  expect(bench.report({ windows: ['45ns:'] }).groups.register.switching).toBe(0);
});

test.each(['zero', 'library'])('the VCD and the SAIF that it writes at %s delay have every net', (delay) => {
  const bench = new Testbench({ ...blinker, delay }).set('run', 1).step(9).wait('3ns');
  const files = ['run.vcd', 'run.saif'].map((name) => join(scratch(), name));
  bench.writeVcd(files[0]);
  bench.writeSaif(files[1]);
  const own = bench.report({ by: ['net'], sort: 'name' }).nets;
  for (const file of files) {
    const { coverage, nets } = new PowerAnalysis({ ...blinker, activity: [file] }).report({
      by: ['net'],
      sort: 'name',
    });
    expect(coverage.recorded).toBe(9);
    for (const [at, net] of nets.entries())
      for (const figure of ['togglesPerSecond', 'probability']) expectNear(net[figure], own[at][figure]);
  }
});

test('a memory stands in for a macro', () => {
  const bench = benchOf(`module top (clk, wen, a, d, y); input clk, wen; input [3:0] a, d; output [3:0] y; wire [3:0] q;
    RAM ram (.CK(clk), .WEN(wen), .A(a), .D(d), .Q(q)); INV i [3:0] (.A(q), .Y(y)); endmodule`);
  const words = bench.attachMemory(
    { address: 'ram/A', readData: 'ram/Q', write: '!ram/WEN', writeData: 'ram/D' },
    new Map([[3, 12n]]),
  );
  bench.set('a', 5).set('d', 9).step().set('wen', 1).step();
  expect([words.get(5), bench.set('a', 3).read('y'), bench.step().read('y')]).toEqual([9n, 6n, 3n]);
  const report = bench.wait('5ns').report({ by: ['net'] });
  expect(report.coverage.estimated).toBe(0);
  expectNear(report.nets.find(({ name }) => name === 'y[0]').togglesPerSecond, 2 / 30e-9);
});

test('a memory outside the design takes masks, byte addresses and no latency', () => {
  const bench = benchOf(
    'module top (clk, go, we, mask, a, d, q, valid); input clk, go, we, valid; input [1:0] mask; input [3:0] a; input [15:0] d, q; endmodule',
  );
  const port = {
    address: 'a',
    addressShift: 1,
    enable: 'go',
    write: 'we',
    writeData: 'd',
    writeMask: 'mask',
    readData: 'q',
    valid: 'valid',
    latency: 0,
  };
  const words = bench.attachMemory(
    port,
    new Map([
      [2, 0x1234n],
      [3, 7n],
    ]),
  );
  bench.set('a', 5).set('d', 0xabcd).set('mask', 2).set('we', 1).step();
  expect([words.get(2), bench.read('valid')]).toEqual([0x1234n, 0n]);
  bench.set('go', 1).step();
  expect([words.get(2), bench.read('valid'), bench.set('we', 0).set('a', 6).wait('1ns').read('q')]).toEqual([
    0xab34n,
    1n,
    7n,
  ]);
});

test('a clock that is driven without a pause still replays as it ran', () => {
  const bench = new Testbench(blinker).set('run', 1);
  for (let edge = 0; edge < 6; edge++) bench.set('clk', edge % 2).read('count');
  expect(bench.wait('100ns').read('count')).toBe(3n);
  const { nets, traces } = bench.report({ by: ['net'] });
  expectNear(nets.find(({ name }) => name === 'count[0]').togglesPerSecond * traces[0].duration, 3);
});

test('with delays, a sample shows what has happened so far', () => {
  const bench = new Testbench({ ...blinker, delay: 'library', sampled: true }).set('run', 1).step();
  expect([bench.read('count'), bench.sample('count'), bench.wait('1ns').sample('count')]).toEqual([1n, 0n, 1n]);
});

test('an inout port follows the bench while the design lets go of it', () => {
  const bench = benchOf(
    'module top (clk, e, a, pad); input clk, e, a; inout pad; TBUF t (.A(a), .E(e), .Y(pad)); endmodule',
  );
  expect([bench.set('pad', 1).read('pad'), bench.set('e', 1).read('pad'), bench.set('e', 0).read('pad')]).toEqual([
    1n,
    0n,
    1n,
  ]);
});

test.each([
  [(bench) => bench.set('run', 2), 'bad-option'],
  [(bench) => bench.set('run', 0.5), 'bad-option'],
  [(bench) => bench.set('lamp_n', 0), 'not-an-input'],
  [(bench) => bench.read('nothing'), 'object-not-found'],
  [(bench) => bench.wait('5'), 'bad-quantity'],
  [(bench) => bench.sample('run'), 'bad-option'],
  [(bench) => bench.report(), 'empty-trace'],
])('misuse is refused: %#', (misuse, code) => {
  expect(refusal(() => misuse(new Testbench(blinker))).code).toBe(code);
});

test('a block with the port names of the top is not taken for the design', () => {
  const verilog = `module part (a, b, y, z); input a, b; output y, z; INV i (.A(a), .Y(y)), j (.A(b), .Y(z)); endmodule
    module top (a, b, y, z); input a, b; output y, z; part u (.a(b), .b(a), .y(z), .z(y)); endmodule`;
  const bench = new Testbench(optionsFor({ verilog }));
  for (const level of [0, 1, 0, 1]) bench.set('a', level).wait('10ns');
  const { nets, traces } = bench.report({ by: ['net'] });
  expect(traces[0].scope).toBe('top');
  expect(nets.flatMap(({ name, togglesPerSecond }) => (togglesPerSecond > 0 ? name : [])).sort()).toEqual(['a', 'y']);
});
