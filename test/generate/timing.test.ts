import { expect, test } from 'vitest';
import { NONE, netPath, pinPath } from '../../src/design/design.js';
import { findNets } from '../../src/design/lookup.js';
import { analyseTiming } from '../../src/design/timing.js';
import { Pipeline } from '../../src/power/pipeline.js';
import { optionsFor } from '../support/fixtures.js';
import { dice, upTo } from './values.js';

// Every delay is its base + 0.5 * the input slew + 0.1 ns for each fF. Every slew is 0.2 ns, and every pin 1 fF.
const table = (name, base) => `${name} (t) { values ("${base}, ${base + 1}", "${base + 0.5}, ${base + 1.5}"); }`;
const arc = (from, kind, rise, fall) => `timing () { related_pin : "${from}"; ${kind};
  ${table('cell_rise', rise)} ${table('cell_fall', fall)}
  rise_transition (scalar) { values ("0.2"); } fall_transition (scalar) { values ("0.2"); } }`;
const sense = (name) => `timing_sense : ${name}_unate`;
const inputs = (...names) => names.map((name) => `pin (${name}) { direction : input; capacitance : 1; }`).join(' ');
const cell = (name, body, f, ...arcs) =>
  `cell (${name}) { ${body} pin (Y) { direction : output; function : "${f}"; ${arcs.join(' ')} } }`;
const flop = (name, clock, edge) =>
  cell(
    name,
    `ff (S, SN) { clocked_on : "${clock}"; next_state : "D"; clear : "R"; } ${inputs('C', 'D', 'R')}`,
    'S',
    arc('C', `timing_type : ${edge}_edge`, 2, 2),
    arc('R', `timing_type : clear; ${sense('negative')}`, 50, 50),
  );
const LIBRARY = `library (timed) {
  time_unit : "1ns"; capacitive_load_unit (1, ff); nom_voltage : 1; leakage_power_unit : "1nW";
  lu_table_template (t) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("0, 1"); index_2 ("0, 10"); }
  ${cell('INV', inputs('A'), '!A', arc('A', sense('negative'), 3, 1))}
  ${cell('BUF', inputs('A'), 'A', arc('A', sense('positive'), 1, 1))}
  ${cell('AND', inputs('A', 'B'), 'A & B', arc('A', sense('positive'), 1, 2), arc('B', sense('positive'), 4, 1))}
  ${cell('XOR', inputs('A', 'B'), 'A ^ B', arc('A', sense('non'), 2, 1), arc('B', sense('non'), 1, 3))}
  ${flop('DFF', 'C', 'rising')} ${flop('DFFN', '!C', 'falling')}
}`;

/** Times in nanoseconds. */
function timed(body, sdc = 'create_clock -period 20 clk', setup = 0) {
  const verilog = `module top (clk, other, a, b, y); input clk, other, a, b; output y; ${body} endmodule`;
  const { setup: run, loads, slews } = new Pipeline(optionsFor({ lib: LIBRARY, verilog, sdc }), {}).prepare();
  const { design } = run.circuit;
  const timing = analyseTiming(run.circuit, loads, slews, setup * 1e-9);
  const round = (seconds) => Number((seconds * 1e9).toFixed(5));
  const at = (values) => (name) => round(values[findNets(design, name)[0]]);
  const shown = (path) =>
    path && {
      delay: round(path.delay),
      slack: round(path.slack),
      end: path.end === NONE ? 'port' : pinPath(design, path.end),
      through: path.points.map(({ net, rises }) => netPath(design, net) + (rises ? '+' : '-')).join(' '),
    };
  return {
    arrival: at(timing.arrival),
    slack: at(timing.slack),
    longest: shown(timing.longest),
    critical: shown(timing.critical),
  };
}

const register = (type, name, clock, from, to) => `${type} ${name} (.C(${clock}), .D(${from}), .R(1'b0), .Y(${to}));`;

test('rising and falling edges are followed apart, with slews and loads', () => {
  const { longest } = timed('INV i1 (.A(a), .Y(n)); INV i2 (.A(n), .Y(m)); INV i3 (.A(m), .Y(y));', '# no clock');
  // 3 + 0.1, then 1 + 0.1 + 0.1, then 3 + 0.1. The slower edge of each gate would give 9.4.
  expect(longest).toEqual({ delay: 7.4, slack: Infinity, end: 'port', through: 'a- n+ m- y+' });
});

const FORK = `${register('DFF', 'r1', 'clk', 'a', 'q')} INV i (.A(q), .Y(slow)); BUF f (.A(b), .Y(quick));
  AND g (.A(quick), .B(slow), .Y(d)); ${register('DFF', 'r2', 'clk', 'd', 'y')}`;

test('each net has the slack of the worst path through it', () => {
  const { arrival, slack, critical } = timed(FORK, undefined, 0.5);
  // q at 2.1, slow rises 3.2 later, and d 4.2 after that. From b: 1.1, then 2.2 falling.
  expect(critical).toEqual({ delay: 9.5, slack: 10, end: 'r2/D', through: 'clk+ q- slow+ d+' });
  expect(['q', 'slow', 'quick', 'd'].map(arrival)).toEqual([2.1, 5.3, 1.1, 9.5]);
  expect(['q', 'slow', 'd', 'quick', 'b', 'a', 'y'].map(slack)).toEqual([10, 10, 10, 16.2, 16.2, 19.5, 18]);
  expect(timed(FORK, 'create_clock -period 9 clk').critical.slack).toBe(-0.5);
});

test('a constant stops the paths that it blocks', () => {
  const { arrival, slack, longest } = timed(FORK, 'create_clock -period 20 clk; set_case_analysis 0 b');
  expect([arrival('d'), slack('slow'), longest.delay]).toEqual([-Infinity, Infinity, 2]);
});

test.each([
  ['a falling edge', 'DFF', 'DFFN', 'clk', 5 - 2.1],
  ['a rising edge from a falling one', 'DFFN', 'DFF', 'clk', 15 - 2.1],
  ['an inverted clock', 'DFF', 'DFF', 'inverted', 5 - 2.1],
  ['a clock of 12 ns, whose edge at 24 follows that at 20', 'DFF', 'DFF', 'other', 4 - 2.1],
])('a path to %s has the time between the two edges', (_, first, second, clock, expected) => {
  const body = `INV i (.A(clk), .Y(inverted)); ${register(first, 'r1', 'clk', 'a', 'q')} ${register(second, 'r2', clock, 'q', 'y')}`;
  const sdc = 'create_clock -period 20 -waveform {0 5} clk; create_clock -period 12 other';
  expect(timed(body, sdc).slack('q')).toBeCloseTo(expected, 5);
});

test('a propagated clock gives a late register more time, and its paths less', () => {
  const body = `BUF late (.A(clk), .Y(c)); ${register('DFF', 'r1', 'clk', 'a', 'q')} ${register('DFF', 'r2', 'c', 'q', 'y')}`;
  expect(['q', 'y'].map(timed(body).slack)).toEqual([17.9, 18]);
  expect(['q', 'y'].map(timed(body, 'create_clock -period 20 clk; set_propagated_clock clk').slack)).toEqual([
    19, 16.8,
  ]);
});

test.each(['', 'set_propagated_clock clk'])('a path goes on through a gate where a clock is only data (%s)', (more) => {
  const body = `${register('DFF', 'r', 'clk', 'a', 'q')} XOR x (.A(clk), .B(q), .Y(y));`;
  const { longest } = timed(body, `create_clock -period 20 clk; ${more}`);
  // 2 + 0.1, then 3 + 0.1 falling.
  expect(longest).toMatchObject({ delay: 5.2, end: 'port' });
});

test('paths end at an asynchronous pin, and a loop is cut', () => {
  expect(timed('INV i (.A(a), .Y(r)); DFF f (.C(clk), .D(b), .R(r), .Y(y));').longest).toMatchObject({
    delay: 3.1,
    end: 'f/R',
  });
  expect(timed('AND g (.A(a), .B(y), .Y(y));').longest.delay).toBe(2.1);
  expect(timed("assign y = 1'b0;").longest).toBeUndefined();
});

test('random logic has the arrivals and slacks that listing every path gives', () => {
  const BASES = {
    INV: [[3, 1]],
    AND: [
      [1, 2],
      [4, 1],
    ],
    XOR: [
      [2, 1],
      [1, 3],
    ],
  };
  for (const seed of upTo(20)) {
    const { below, oneOf } = dice(seed);
    const nets = ['a', 'b', ...upTo(11).map((index) => `n${index}`), 'y'];
    const gates = nets.slice(2).map((output, index) => {
      const type = oneOf('INV', 'AND', 'XOR');
      return { type, output, from: BASES[type].map(() => nets[below(index + 2)]) };
    });
    const loadOf = (net) => gates.flatMap((gate) => gate.from).filter((each) => each === net).length;
    const pathsTo = (net, side) => {
      const gate = gates.find(({ output }) => output === net);
      if (!gate) return [{ nets: [net], delay: 0 }];
      const sides = { INV: [1 - side], AND: [side], XOR: [0, 1] }[gate.type];
      return gate.from.flatMap((from, pin) => {
        const delay = BASES[gate.type][pin][side] + (nets.indexOf(from) > 1 ? 0.1 : 0) + 0.1 * loadOf(net);
        const before = sides.flatMap((each) => pathsTo(from, each));
        return before.map((path) => ({ nets: [...path.nets, net], delay: path.delay + delay }));
      });
    };
    const latest = (paths) => Math.max(...paths.map((path) => path.delay));
    const both = (net) => [...pathsTo(net, 0), ...pathsTo(net, 1)];
    const pins = (from) => from.map((net, pin) => `.${'AB'[pin]}(${net})`);
    const { arrival, slack } = timed(
      gates.map(({ type, output, from }) => `${type} to_${output} (${pins(from)}, .Y(${output}));`).join(' '),
    );
    for (const { output } of gates) {
      expect(arrival(output)).toBeCloseTo(latest(both(output)), 4);
      expect(slack(output)).toBeCloseTo(20 - latest(both('y').filter((path) => path.nets.includes(output))), 4);
    }
  }
});
