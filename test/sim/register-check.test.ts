import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PowerAnalysis } from '../../src/index.js';
import { analyse, memory, scratch } from '../support/fixtures.js';
import { buildWithIcarus } from '../support/icarus.js';
import { describeWith, inCorpus } from '../support/needs.js';
import { TEST_LIBRARY } from '../support/random-netlists.js';
import { inputTrace } from '../support/traces.js';

const CODE = 'registers-disagree';
const TIMER = `\`timescale 1ns/1ps
module timer #(parameter LAST = 3) (input clk, rst_n, input [3:0] d, output reg [3:0] count, sum, held);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {count, sum} <= #2 0;
    else begin
      count <= #2 count == LAST ? 0 : count + 1;
      if (count == 1) sum <= #2 sum + d;
    end
  always @(posedge clk) if (count == 2 && d == 9) held <= #2 sum;
endmodule`;
const BENCH = `\`timescale 1ns/1ps
module tb;
  reg clk = 0, rst_n = 0;
  reg [3:0] d = 0;
  timer #(5) dut (.clk(clk), .rst_n(rst_n), .d(d));
  always #5 clk = ~clk;
  always @(posedge clk) d <= $random;
  initial begin
    $dumpfile("run.vcd"); $dumpvars(1, dut);
    repeat (20) begin #32 rst_n = 1; #468 rst_n = 0; end
    $finish;
  end
endmodule`;

describeWith(['iverilog', 'corpus'], 'a trace of RTL whose test bench sets a parameter', () => {
  const asap7 = ['invbuf', 'seq', 'simple'].map((part) => inCorpus(`lib/asap7_${part}_tt.lib.gz`));
  test.each([
    ['gated clocks', { synthesis: { gateClocksFrom: 4 } }],
    ['flip-flops that invert', { lib: asap7 }],
  ])('is doubted until the design has it too, with %s', (_, { lib, synthesis }) => {
    const folder = scratch();
    buildWithIcarus(folder, BENCH, TIMER)();
    const doubts = (LAST) =>
      new PowerAnalysis({
        lib,
        rtl: [memory('timer.v', TIMER)],
        top: 'timer',
        synthesis: { ...synthesis, parameters: { LAST } },
        activity: [join(folder, 'run.vcd')],
      })
        .report()
        .warnings.filter(({ code }) => code === CODE);
    expect(doubts(5)).toEqual([]);
    // 3 is followed by 4 and not 0, and 5 by 0 and not 6: the lowest bit is right either way.
    expect(doubts(3)).toEqual([
      expect.objectContaining({
        message: expect.stringContaining('2 flip-flops take other values than the design gives ("count['),
      }),
    ]);
  });
});

describeWith(['corpus'], 'true traces', () => {
  test.each([
    ['ibex/ibex_sky130hd', '.v.gz'],
    ['gcd/gcd_sky130hd', '.v'],
  ])('are not doubted: %s', (name, extension) => {
    const { warnings, simulations } = new PowerAnalysis({
      lib: [inCorpus('lib/sky130hd_tt.lib.gz')],
      netlist: [inCorpus(name + extension)],
      activity: [{ file: inCorpus(`${name}.vcd.gz`), rtl: true }],
    }).report();
    expect(simulations).toMatchObject([{ kind: 'replay' }]);
    expect(warnings.map(({ code }) => code)).not.toContain(CODE);
  });
});

test('a register is not held to inputs that the replay made up', () => {
  const verilog = `module top (clk, d); input clk, d; DFF f (.CK(clk), .D(d), .Q(q));
    INV i (.A(q), .Y(n0)), j (.A(n0), .Y(n1)), k (.A(n1), .Y(n2)), l (.A(n2), .Y(n3)), m (.A(n3), .Y(y)); endmodule`;
  const waves = { clk: '01'.repeat(100), q: '0110'.repeat(50) };
  const codes = (more) => analyse({ lib: TEST_LIBRARY, verilog, trace: inputTrace({ ...waves, ...more }) }).codes;
  expect(codes({ d: '1100'.repeat(50) })).not.toContain(CODE);
  expect(codes({ d: '0011'.repeat(50) })).toContain(CODE);
  expect(codes({})).not.toContain(CODE);
});
