import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readTimingRules } from '../../src/design/sdc/timing-commands.js';
import { checkTiming } from '../../src/design/slack.js';
import { Pipeline } from '../../src/power/pipeline.js';
import { optionsFor, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { describeWith } from '../support/needs.js';
import { netlistOf, SVT } from './designs.js';

const lib = SVT.replace(/default_wire_load .*/, '');
const verilog = netlistOf('input clk; input a; input b; output y', (add) => {
  const first = add.to('first', 'DFF', add('BUF', 'clk'), add('NAND2', 'a', 'b'));
  const gated = add.to('gated', 'ICG', 'clk', add('XOR2', first, 'a'));
  const pulse = add.to('pulse', 'OR2', 'clk', add('INV', first));
  const second = add.to('second', 'DFF', gated, add('BUF', first));
  const third = add.to('third', 'DFF', pulse, second);
  add.to('y', 'NOR2', third, add.to('fourth', 'DFF', add('INV', 'clk'), add('INV', second)));
});
const IDEAL = `create_clock -name clk -period 4 [get_ports clk]
set_input_transition 0.1 [get_ports {a b}]
set_input_delay -clock clk -max 0.7 [get_ports {a b}]
set_input_delay -clock clk -min 0.2 [get_ports {a b}]
set_output_delay -clock clk 0.5 [get_ports y]
set_clock_uncertainty -setup 0.15 [get_clocks clk]
set_clock_uncertainty -hold 0.05 [get_clocks clk]
`;

function slacksUnder(sdc, files = { lib, verilog }) {
  const options = optionsFor({ ...files, sdc });
  const { setup, loads, slews } = new Pipeline(options, {}).prepare();
  return checkTiming(setup.circuit, loads, slews, readTimingRules(options.sdc, setup.circuit.design)).ends;
}

function slacksByOpenSta(sdc, bound, netlist = verilog) {
  const script = `read_liberty cells.lib; read_verilog top.v; link_design top; set sta_crpr_enabled 0\n${sdc}
    report_checks -path_delay ${bound} -group_count 20 -format end -digits 4`;
  const cwd = scratch({ 'cells.lib': lib, 'top.v': netlist, 'run.tcl': `${script}\nexit\n` });
  const printed = execFileSync('sta', ['-no_splash', 'run.tcl'], { cwd, encoding: 'utf8' });
  const rows = printed.matchAll(/^(\S+) \(\S+\)\s+\S+\s+\S+\s+(\S+) \((?:MET|VIOLATED)/gm);
  return [...rows].map(([, end, slack]) => [end, Number(slack)]);
}

describeWith(['sta'], 'slack', () => {
  test.each([
    ['setup', 'max', ''],
    ['hold', 'min', ''],
    ['setup', 'max', 'set_timing_derate -late 1.3; set_timing_derate -early 0.8'],
  ])("for %s is OpenSTA's at each flip-flop, gate and output (%s %s)", (kind, bound, more) => {
    const sdc = `${IDEAL}set_propagated_clock [get_clocks clk]\n${more}\n`;
    const rows = slacksByOpenSta(sdc, bound);
    const ends = slacksUnder(sdc)[kind];
    expect([...ends.keys()].sort()).toEqual(rows.map(([end]) => end).sort());
    expect(ends.size).toBe(7);
    // Earliest arrivals are worked out at the worst slews too, and OpenSTA's at the best.
    for (const [end, slack] of rows) {
      // OpenSTA holds an OR gate's enable to the rising edge a period before the one that moves it.
      const expected = kind === 'hold' && end === 'u_pulse/B' ? slack % 4 : slack;
      expect(Math.abs(ends.get(end) * 1e9 - expected), end).toBeLessThan(0.012);
    }
  });

  test.each(['', 'set_propagated_clock [get_clocks clk]'])(
    "is OpenSTA's behind a multiplexer that the clock selects (%s)",
    (more) => {
      const netlist = netlistOf('input clk; input a; input b; output y', (add) => {
        const high = add('XOR2', add('DFF', 'clk', 'a'), 'b');
        const low = add('BUF', add('DFF', add('INV', 'clk'), 'b'));
        let chosen = add('MUX2', low, high, 'clk');
        for (let stage = 0; stage < 8; stage++) chosen = add('XOR2', chosen, 'a');
        add.to('y', 'BUF', chosen);
        add.to('sample', 'DFF', 'clk', 'y');
      });
      const sdc = `${IDEAL}${more}\n`;
      const expected = new Map(slacksByOpenSta(sdc, 'max', netlist));
      const ends = slacksUnder(sdc, { lib, verilog: netlist }).setup;
      for (const end of ['y', 'u_sample/D'])
        expect(Math.abs(ends.get(end) * 1e9 - expected.get(end)), end).toBeLessThan(0.012);
    },
  );
});

test("on an ideal clock, a gate's enable is due earlier by the gate's own delay", () => {
  const [ideal, real] = [IDEAL, `${IDEAL}set_propagated_clock clk`].map((sdc) => slacksUnder(sdc).setup);
  // The flip-flop before the enable is a buffer's delay later on a real clock, and the gate is slower than that buffer.
  expect(real.get('u_gated/E') - ideal.get('u_gated/E')).toBeGreaterThan(30e-12);
});

test('an output is timed against a virtual clock', () => {
  const under = (clock) =>
    slacksUnder(`${IDEAL}create_clock -name outside -period 4\nset_output_delay -clock ${clock} 0.5 y`).setup.get('y');
  expect(under('outside')).toBeCloseTo(under('clk'), 15);
});

test('damaged constraints and checks give finite slacks, or are refused', () => {
  const [header] = lib.split(/\n\s*cell ?\(/);
  const [flop] = /\n\s*cell \(DFF_X1\).*?(?=\n\s*cell \()/s.exec(lib);
  const one = netlistOf('input clk; input a; input b; output y', (add) => add.to('y', 'DFF', 'clk', 'a'));
  const [checks] = /timing \(\) \{\s*related_pin : "CLK";\s*timing_type : "?(?:setup|hold).*?(?=\n {4}\})/s.exec(flop);
  const sdc = `${IDEAL}set_timing_derate -late 1.1\nset_dont_touch [get_cells u_y]\nset_dont_use DFF*\n`;
  const slacks = (cell, constraints) =>
    Object.values(slacksUnder(constraints, { lib: `${header}${cell}\n}`, verilog: one })).map((ends) => [
      ...ends.values(),
    ]);
  expect(slacks(flop, sdc).flat()).toHaveLength(4);
  expectToSurvive(sdc, (text) => slacks(flop, text));
  expectToSurvive(checks, (text) =>
    slacks(
      flop.replace(checks, () => text),
      sdc,
    ),
  );
});
