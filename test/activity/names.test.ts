import { expect, test } from 'vitest';
import { analyse, expectNear, memory, refusal, roundWith, vcd } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';

const flop = (name, nextState, outputs) =>
  `cell (${name}) { ff (IQ, IQN) { clocked_on : "CK"; next_state : "${nextState}"; } pin (CK) { direction : input; } pin (D) { direction : input; }
    ${Object.entries(outputs)
      .map(([pin, value]) => `pin (${pin}) { direction : output; function : "${value}"; }`)
      .join(' ')} }`;
const lib = roundWith(
  flop('BOTH', 'D', { Q: 'IQ', QN: 'IQN' }) + flop('ONLY', 'D', { QN: 'IQN' }) + flop('STORED', '!D', { QN: 'IQ' }),
);

/** In 100 ns, u/q[3] makes four transitions and is high for 20. The other bits, and `sum`, make one. */
const RTL = vcd(
  '$var wire 1 c clk $end $var wire 1 d d $end $var wire 1 s sum $end $scope module u $end $var reg 2 q q [3:2] $end $upscope $end',
  '#0; 0c; 0d; 0s; b00 q; #10; b10 q; 1c; #20; b00 q; 0c; #30; b10 q; #40; b01 q; 1s; 1d; #100',
);
const top = (body) => `module top (clk, d); input clk, d; ${body} endmodule`;
const underRtl = (body, traceOptions = {}) =>
  analyse({ lib, verilog: top(body), trace: RTL, traceOptions: { rtl: true, ...traceOptions } });

function expectRecorded(net, probability = 0.2) {
  expect(net.origin).toBe('trace');
  expectNear(net.togglesPerSecond, 4e7);
  expectNear(net.probability, probability);
}

test.each([
  'u/q_reg[3]',
  'u.q_reg[3]',
  'u/q_reg_3_',
  'u_q_reg_3_',
  'u_q_reg_3',
  'u/q_REG[3]',
  'u.q[3]$_DFF_P_',
  'u.q[3]$_SDFFE_PN0P_',
])('the register %s is found, with or without being told that the trace is of the RTL', (name) => {
  for (const rtl of [true, false])
    expectRecorded(underRtl(`DFF \\${name} (.CK(clk), .D(d), .Q(n1));`, { rtl }).net('n1'));
});

test.each(['u.q[3]', 'u/q[3]', 'u_q_3_'])('an unnamed register is found by its net %s', (name) => {
  expectRecorded(underRtl(`DFF _1_ (.CK(clk), .D(d), .Q(\\${name} ));`).net(name));
});

test('a register in a hierarchy that was kept', () => {
  const verilog = `module inner (c, d); input c, d; DFF q_reg_3_ (.CK(c), .D(d), .Q(n1)); endmodule ${top('inner u (clk, d);')}`;
  expectRecorded(analyse({ verilog, trace: RTL }).net('u/n1'));
});

test('inverted outputs get the opposite probability, however the library writes them', () => {
  const both = underRtl('BOTH \\u/q_reg[3] (.CK(clk), .D(d), .Q(n1), .QN(n2));');
  expectRecorded(both.net('n1'));
  expectRecorded(both.net('n2'), 0.8);
  for (const cell of ['ONLY', 'STORED']) {
    expectRecorded(underRtl(`${cell} \\u.q[3]$_DFF_P_ (.CK(clk), .D(d), .QN(n2));`).net('n2'), 0.8);
    const behind = underRtl(`${cell} _1_ (.CK(clk), .D(d), .QN(n2)); INV _2_ (.A(n2), .Y(\\u.q[3] ));`);
    expectRecorded(behind.net('n2'), 0.8);
    expectNear(behind.net('u.q[3]').probability, 0.2);
  }
});

test('a register that the trace lacks, or that two names could be, is listed and not guessed', () => {
  const report = underRtl(
    'DFF u_q_reg_3_ (.CK(clk), .D(d), .Q(n1)); DFF \\u_q_reg[3] (.CK(clk), .D(d), .Q(n2)); DFF other_reg (.CK(clk), .D(d), .Q(n3));',
  );
  expect(report.traces[0].unmatchedRegisters.names).toEqual(['u_q_reg_3_', 'u_q_reg[3]', 'other_reg']);
  expect(report.warning('registers-unmatched').message).toContain('3 registers');
  expect(report.net('n1').source).not.toBe('recorded');
});

test('registers that a trace of the ports never dumped are listed, but are no warning', () => {
  const report = analyse({
    verilog:
      'module top (clk, d, y); input clk, d; output y; wire n; DFF a (.CK(clk), .D(d), .Q(n)); DFF b (.CK(clk), .D(n), .Q(y)); endmodule',
    trace: vcd('$var wire 1 ! clk $end $var wire 1 d d $end', '#0; 0!; 1d; #5; 1!; #10; 0!; #15; 1!; #20'),
    traceOptions: { rtl: true },
  });
  expect(report.traces[0].unmatchedRegisters.names).toEqual(['a', 'b']);
  expect(report.codes).not.toContain('registers-unmatched');
});

test('of a trace of the RTL, logic that kept its name is not trusted', () => {
  const body = 'INV _1_ (.A(d), .Y(sum));';
  expect(underRtl(body, { rtl: false }).net('sum').origin).toBe('trace');
  expect(underRtl(body).net('sum').origin).not.toBe('trace');
  expectNear(underRtl(body).net('sum').probability, 0.4);
});

test('name rules apply in order, and a faulty one is placed', () => {
  const rules = (text) => ({ rtl: false, nameRules: memory('rules.txt', text) });
  const body = 'BUF _1_ (.A(d), .Y(core_state_3_)); DFF keep3 (.CK(clk), .D(d), .Q(n1));';
  expectRecorded(
    underRtl(body, rules('#RTL #GATE\n[ _\n] _\nu/q core_q\r\n_q_ _state_ # renamed')).net('core_state_3_'),
  );
  expectRecorded(underRtl(body, rules('u/q[ keep\n]')).net('n1'));
  expect(refusal(() => underRtl(body, rules('a b\na b c')))).toMatchObject({ file: 'rules.txt', line: 2 });
});

test('damaged name rules give a result or a message', () => {
  const body = 'BUF _1_ (.A(d), .Y(core_state_3_));';
  expectToSurvive(
    '#RTL #GATE\n[ _\n] _\nu/q core_q\n_q_ _state_ # renamed',
    (text) => underRtl(body, { rtl: false, nameRules: memory('rules.txt', text) }).nets,
  );
});

test('another separator, in the netlist and in the scope', () => {
  const report = underRtl('BUF _1_ (.A(d), .Y(\\u|q[3] ));', { rtl: false, separator: '|', scope: 'tb|dut' });
  expectRecorded(report.net('u|q[3]'));
});

const BLOCK = vcd('$var wire 1 ! y $end', '#0; 0!; #10; 1!; #20; 0!; #30; 1!; #40; 0!; #100');
const TWINS = `module unit (a); input a; BUF b (.A(a), .Y(y)); endmodule ${top('unit u1 (d); unit u2 (d);')}`;

test('a trace of a block, of a flattened block, and of every instance of a module', () => {
  const one = analyse({ verilog: TWINS, trace: BLOCK, traceOptions: { block: 'u2' } });
  expectRecorded(one.net('u2/y'));
  expect(one.net('u1/y').origin).not.toBe('trace');
  const each = analyse({ verilog: TWINS, trace: BLOCK, traceOptions: { module: 'unit' } });
  for (const name of ['u1/y', 'u2/y']) expectRecorded(each.net(name));
  const flat = top('BUF \\u2.b (.A(d), .Y(\\u2.y ));');
  expectRecorded(analyse({ verilog: flat, trace: BLOCK, traceOptions: { block: 'u2' } }).net('u2.y'));
  for (const traceOptions of [{ block: 'u3' }, { module: 'nothing' }])
    expect(refusal(() => analyse({ verilog: TWINS, trace: BLOCK, traceOptions })).code).toBe('block-not-found');
});
