import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../support/fixtures.js';
import { inputTrace } from '../support/traces.js';

const CODE = 'trace-contradicts-netlist';
const gate = (instance) => `module top (a, b); input a, b; wire y; ${instance} endmodule`;
const [NAND, XOR, INV] = ['NAND2 g (.A(a), .B(b), .Y(y));', 'XOR2 g (.A(a), .B(b), .Y(y));', 'INV g (.A(a), .Y(y));'];
const run = (instance, waves, traceOptions = {}) =>
  analyse({ verilog: gate(instance), trace: inputTrace(waves), traceOptions });

test('a net that is high for longer than its gate allows is named', () => {
  // With a high for 80% and b for 90%, a NAND is high for 20% to 30%.
  const waves = { a: '1111111100', b: '0111111111', y: '0111111100' };
  expect(run(NAND, waves).warning(CODE).message).toMatch(/1 net \(.*y.*\)/);
  expect(run(NAND, waves, { rtl: true }).codes).not.toContain(CODE);
});

test('so is one that switches far more than its inputs', () => {
  const waves = { a: '000000111111', b: '000000000000', y: '010101010101' };
  expect(run(INV, waves).codes).toContain(CODE);
});

test('unknown inputs excuse any output', () => {
  expect(run(INV, { a: '1xxxxxxxxx', b: '0000000000', y: '0000000000' }).codes).not.toContain(CODE);
});

test('a gate is not doubted for lagging in a short trace', () => {
  const trace = inputTrace({ a: '0111', b: '0000', y: '1110' }, 1);
  expect(analyse({ verilog: gate(INV), trace }).codes).not.toContain(CODE);
});

test('no true trace is doubted, however its inputs go together', () => {
  const steps = fc.array(fc.tuple(fc.nat(1), fc.nat(1), fc.integer({ min: 1, max: 9 })), { minLength: 2 });
  const gates = fc.constantFrom([NAND, (a, b) => 1 - (a & b)], [XOR, (a, b) => a ^ b], [INV, (a) => 1 - a]);
  fc.assert(
    fc.property(steps, gates, (levels, [instance, output]) => {
      const wave = (of) => levels.map(([a, b, length]) => String(of(a, b)).repeat(length)).join('');
      const waves = { a: wave((a) => a), b: wave((_, b) => b), y: wave(output) };
      const report = run(instance, waves);
      expect(report.net('y').origin).toBe('trace');
      expect(report.codes).not.toContain(CODE);
    }),
  );
});
