import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readElf } from '../../src/formats/elf/reader.js';
import { reorderProgram } from '../../src/index.js';
import { Image } from '../../src/software/flow/image.js';
import { disassemble } from '../../src/software/isa/decode.js';
import { compareRuns } from '../../src/software/reorder/compare.js';
import { cheapestOrder, costOfOrder } from '../../src/software/reorder/search.js';
import { range, Sampler } from '../../src/system/numbers.js';
import { memory, scratch } from '../support/fixtures.js';
import { describeWith } from '../support/needs.js';
import { assemble } from './assembled.js';
import { GCC, QEMU, underQemu } from './programs.js';

/** Two kinds of instruction in turn, which any good order puts together. Each half is 6 bytes. */
const FIRST = 'addi s1, s1, 1; xori t3, t3, -1';
const SECOND = 'addi s2, s2, 1; xori t4, t4, -1';
/** The profile, with no input, runs both halves. Any other input takes `detour`. */
const withDetour = (detour, between = '.Lmiddle:') =>
  `bnez s0, .Ldetour\n.Ltop: ${FIRST}\n${between}\n${SECOND}\nret\n.Ldetour:\n${detour}`;

function listing(program) {
  const image = new Image(readElf(program));
  const { start, end } = image.functions.find(({ name }) => name === 'subject');
  const lines = [];
  for (let address = start; address < end; address += image.instructionAt(address)?.size ?? 2) {
    const instruction = image.instructionAt(address);
    lines.push(instruction ? disassemble(instruction, address) : 'data');
  }
  return lines;
}

/** Profiles with no input, and has QEMU run both programs on that and on another. */
async function reordered(subject, options = {}) {
  const folder = scratch();
  const [program, writeElf] = [assemble(folder, subject, options), join(folder, 'new.elf')];
  const result = await reorderProgram({ program, writeElf, leave: options.leave });
  for (const input of options.inputs ?? ['', '\x01']) {
    const expected = underQemu(program, input);
    expect(expected.status).toBe(0);
    expect(underQemu(writeElf, input)).toEqual(expected);
  }
  const hazard = result.leftAlone.find(({ name }) => name === 'subject' || name === 'the whole program')?.hazard;
  return { hazard, leftAlone: result.leftAlone, before: listing(program), after: listing(writeElf) };
}

const mixesHalves = ({ before, after }) => after.slice(1, 3).toSorted().join() !== before.slice(1, 3).toSorted().join();
const accesses = (lines) => lines.filter((line) => line.includes('('));

describeWith([GCC, QEMU], 'reordering', () => {
  test('mixes the two halves where nothing enters between them', async () => {
    const result = await reordered(withDetour('nop'));
    expect(mixesHalves(result)).toBe(true);
    expect(result.after.toSorted()).toEqual(result.before.toSorted());
  });

  const table = (entries) => ({ rest: `.section .rodata\n.balign 4\n.Ltable: ${entries}` });
  const byOffset = (scale) => `la a0, .Ltable; ${scale}; add a1, a1, a0; lw a1, 0(a1); add a1, a1, a0; jr a1`;
  const relative = table('.word .Ltop - .Ltable, .Lmiddle - .Ltable');
  test.each([
    ['a branch', 'j .Lmiddle'],
    ['an address made with lui', 'lui a0, %hi(.Lmiddle); addi a0, a0, %lo(.Lmiddle); jr a0'],
    ['an address made with auipc', 'la a0, .Lmiddle; sw a0, -4(sp); lw a1, -4(sp); jr a1'],
    ['an offset in the jump', 'la a0, .Ltop; jr 6(a0)'],
    [
      'an address whose halves are made in two blocks',
      'lui a0, %hi(.Lmiddle); bnez s0, 1f; ret; 1: jr %lo(.Lmiddle)(a0)',
    ],
    [
      'a table of addresses',
      'la a0, .Ltable; slli a1, s0, 2; add a0, a0, a1; lw a0, 0(a0); jr a0',
      table('.word .Ltop, .Lmiddle'),
    ],
    ['an address in a packed record', 'la a0, .Ltable; lw a0, 1(a0); jr a0', table('.byte 0\n.4byte .Lmiddle')],
    ['a table of offsets', byOffset('slli a1, s0, 2'), relative],
    [
      'a table whose address was spilled',
      'la a0, .Ltable; sw a0, -8(sp); slli a1, s0, 2; add a0, a0, a1; lw a1, 0(a0); lw a0, -8(sp); add a1, a1, a0; jr a1',
      relative,
    ],
    [
      'a table of offsets with a hole',
      byOffset('slli a1, s0, 3'),
      table('.word .Ltop - .Ltable, 0, .Lmiddle - .Ltable'),
    ],
    [
      'an offset that lies before its base',
      byOffset('slli a1, s0, 2; neg a1, a1'),
      { rest: '.section .rodata\n.word .Lmiddle - .Ltable\n.Ltable: .word .Ltop - .Ltable' },
    ],
    [
      'an address whose upper half waits in memory',
      'lui a0, %hi(.Lmiddle); sw a0, 100(s5); lw a0, 100(s5); addi a0, a0, %lo(.Lmiddle); sw a0, 100(s5); lw a0, 100(s5); jr a0',
    ],
    [
      'an address whose upper half outlives a call',
      '1: auipc t1, %pcrel_hi(.Lmiddle); jal t0, other; addi t1, t1, %pcrel_lo(1b); sw t1, 100(s5); lw a0, 100(s5); jr a0',
      { rest: 'other: jr t0' },
    ],
    ['another function', 'j other', { rest: '.type other, @function\nother: j .Lmiddle\n.size other, . - other' }],
    ['a jump written as data', '.half 0xbfe5'],
  ])('keeps an entry that only another input takes, by %s', async (_, detour, options) => {
    const result = await reordered(withDetour(detour), options);
    expect([result.hazard, mixesHalves(result)]).toEqual([undefined, false]);
  });

  const pointer = table('.word .Ltop');
  const walk = '1: lbu a4, 0(a0); slli a3, a3, 1; add a3, a3, a4; addi a0, a0, 1; addi a1, a1, -1; bnez a1, 1b';
  const walker = { rest: `.type other, @function\nother: li a1, 96; li a3, 0; ${walk}; ret\n.size other, . - other` };
  const inFlash = { flags: ['-Wl,-Ttext=0x8000000'] };
  test.each([
    ['a computed jump', 'la a0, .Ltop; li a1, 6; mul a1, a1, s0; add a0, a0, a1; jr a0', 'computed-address'],
    [
      'a computed address that is kept in memory',
      'la a0, .Ltop; li a1, 6; mul a1, a1, s0; add a0, a0, a1; sw a0, 100(s5); lw a0, 100(s5); jr a0',
      'computed-address',
    ],
    ['a jump past a loaded address', 'lw a0, .Ltable; jr 6(a0)', 'computed-jump', pointer],
    [
      'a jump to a sum of unknowns',
      'j other',
      'computed-jump',
      { rest: `other: lw a0, .Ltable; li a1, 6; mul a1, a1, s0; add a0, a0, a1; jr a0\n${pointer.rest}` },
    ],
    ['a load of code', 'lw a3, .Lmiddle', 'code-as-data'],
    ['a sum over code', `la a0, .Ltop; li a1, 12; ${walk}`, 'code-as-data'],
    [
      'a sum over code in a function that it calls',
      'mv s6, ra; la a0, _start; call other; jr s6',
      'code-as-data',
      walker,
    ],
    ['a sum over flash from its literal address', `li a0, 0x8000000; li a1, 200; ${walk}`, 'code-as-data', inFlash],
    ['a sum over flash that skips its start', `li a0, 0x8000014; li a1, 200; ${walk}`, 'code-as-data', inFlash],
    ['a sum over a range from a table', `lw a0, .Ltable; li a1, 200; ${walk}`, 'code-as-data', table('.word _start')],
    ['a system call that prints code', 'li a0, 1; la a1, subject; li a2, 20; li a7, 64; ecall', 'code-as-data'],
    [
      'a sum with a loaded address that is kept in memory',
      'lw a0, .Ltable; addi a0, a0, 6; sw a0, 100(s5); lw a0, 100(s5); jr a0',
      'computed-address',
      pointer,
    ],
    [
      'a sum with an address that was passed',
      'la a0, subject; mv s6, ra; jal other; mv ra, s6; lw a0, 100(s5); jr a0',
      'computed-address',
      { rest: 'other: addi a0, a0, 8; sw a0, 100(s5); ret' },
    ],
    ['a jump into an instruction', 'beqz s0, .Ltop + 4', 'overlapping-code'],
    ['an instruction of another extension', 'ret\n.insn r 0x0b, 0, 0, a0, a0, a0', 'unknown-instruction'],
    ['a trap vector', 'ret; la a0, .Ltop; csrw mtvec, a0', 'trap-vector'],
    ['exception tables', 'nop', 'exception-tables', { rest: '.section .gcc_except_table, "a"\n.word 1' }],
  ])('leaves alone a function with %s', async (_, detour, expected, options) => {
    const { hazard, before, after } = await reordered(withDetour(detour), options);
    expect(hazard).toBe(expected);
    expect(after).toEqual(before);
  });

  test('takes labels without sizes for one function', async () => {
    const jump = 'la a0, first; li a1, 10; mul a1, a1, s0; add a0, a0, a1; jr a0';
    const { leftAlone } = await reordered('j other', {
      rest: `other: ${jump}\nfirst: addi s3, s3, 1; addi s4, s4, 1\nsecond: ${FIRST}; ${SECOND}; ret`,
    });
    expect(leftAlone.map(({ name }) => name)).toContain('second');
  });

  const reader = 'la a0, subject; sw a0, 100(s5); lw a0, 100(s5); mv s6, ra; call sum; mv ra, s6';
  const sum = { rest: '.type sum, @function\nsum: lw a3, 2(a0); lw a4, 6(a0); ret\n.size sum, . - sum' };
  test('leaves alone code that the profile sees being read', async () => {
    expect((await reordered(`${FIRST}; ${SECOND}; ${reader}`, sum)).hazard).toBe('code-as-data');
  });

  test('leaves alone code that the profile sees being printed, from an address that is not followed', async () => {
    const printer = {
      rest: '.type sum, @function\nsum: mv a1, a0; li a0, 1; li a2, 20; li a7, 64; ecall; ret\n.size sum, . - sum',
    };
    expect((await reordered(`${FIRST}; ${SECOND}; ${reader}`, printer)).hazard).toBe('code-as-data');
  });

  test('writes nothing if a check input shows what neither the file nor the profile did', async () => {
    const folder = scratch();
    const [program, writeElf] = [assemble(folder, withDetour(reader), sum), join(folder, 'new.elf')];
    const result = await reorderProgram({ program, writeElf, checkInput: [memory('other', '\x01')] });
    expect(result.runs.map(({ same }) => same)).toEqual([true, false]);
    expect([result.same, existsSync(writeElf)]).toEqual([false, false]);
  });

  test.each([
    ['auipc a3, 0'],
    ['fence'],
    ['fence.i'],
    ['nop'],
    ['slli x0, x0, 0x1f'],
    ['mv gp, a0'],
    ['.globl named; named:'],
  ])('moves nothing across %s', async (between) => {
    const result = await reordered(withDetour('nop', between));
    expect(mixesHalves(result)).toBe(false);
    if (!between.includes(':')) expect(result.after[3]).toBe(result.before[3]);
  });

  test('moves nothing across a CSR', async () => {
    expect(mixesHalves(await reordered(withDetour('nop', 'csrr a3, mscratch'), { inputs: [] }))).toBe(false);
  });

  test('does not touch data that reads as instructions', async () => {
    const subject = `la a0, 1f; j 2f\n1: .word 0x00148493, 0xfffe4e13, 0x00190913, 0xfffece93\n2: lw a3, 4(a0); ${FIRST}; ${SECOND}`;
    const { hazard, before, after } = await reordered(subject);
    expect([hazard, after.slice(0, 7)]).toEqual([undefined, before.slice(0, 7)]);
    expect(after).not.toEqual(before);
  });

  test('keeps instructions that relocations name', async () => {
    const subject = `addi s1, s1, 1; lui t3, %hi(scratch); addi s2, s2, 1; lui t4, %hi(scratch)`;
    const [plain, relocated] = [await reordered(subject), await reordered(subject, { flags: ['-Wl,--emit-relocs'] })];
    expect(plain.after).not.toEqual(plain.before);
    expect(relocated.after).toEqual(relocated.before);
  });

  test('keeps the order of all accesses that a device could see', async () => {
    const through = (base) => `li t3, -1; sw s1, 0(${base}); lw a3, 60(${base}); sw s1, 4(${base}); lw a4, 56(${base})`;
    const framed = (body) => `addi sp, sp, -64; ${body}; addi sp, sp, 64`;
    for (const [subject, isKept] of [
      [through('s5'), true],
      [framed(through('sp')), false],
      [framed(`mv a0, sp; ${through('sp')}`), true],
    ]) {
      const { before, after } = await reordered(subject);
      expect(accesses(after).join() === accesses(before).join()).toBe(isKept);
    }
  });

  test('keeps the results of random blocks, as QEMU runs them', async () => {
    const random = new Sampler(1);
    const register = () => random.pick(['s1', 's2', 's3', 's4', 'a3', 'a4', 'a5', 't3', 't4']);
    const access = (name, width) =>
      `${name} ${register()}, ${width * random.whole(0, 3)}(${random.pick(['sp', 'sp', 's5', 's6'])})`;
    const makers = [
      () =>
        `${random.pick(['add', 'sub', 'xor', 'or', 'mul', 'divu', 'sll'])} ${register()}, ${register()}, ${register()}`,
      () => `${random.pick(['addi', 'xori'])} ${register()}, ${register()}, ${random.whole(-40, 40)}`,
      () => ((name) => `addi ${name}, ${name}, ${random.whole(1, 30)}`)(register()),
      () => `add ${register()}, ${register()}, s0`,
      () =>
        access(
          ...random.pick([
            ['lw', 4],
            ['lh', 2],
            ['lbu', 1],
          ]),
        ),
      () =>
        access(
          ...random.pick([
            ['sw', 4],
            ['sh', 2],
            ['sb', 1],
          ]),
        ),
      () => random.pick(['addi s6, s5, 4', 'mv s6, s5', 'auipc t5, 0; sw t5, 32(s5)', 'bltu s1, a3, 1f', '1:']),
    ];
    for (let trial = 0; trial < (process.env.PICOWATT_SWEEP ? 300 : 3); trial++) {
      const body = range(400).map(() => random.pick(makers)());
      const start = 'addi sp, sp, -16; mv s6, s5; sw x0, 0(sp); sw x0, 4(sp); sw x0, 8(sp); sw x0, 12(sp)';
      const { before, after } = await reordered(`${start}\n${body.join('\n')}\n1: addi sp, sp, 16`, {
        inputs: ['', 'a', '\x7f'],
      });
      expect(after.filter((line, index) => line !== before[index]).length).toBeGreaterThan(50);
    }
  }, 1_000_000);

  test.each([
    ['addi s1, s1, 1; slli s1, s1, 1', 's1 differs'],
    ['sw s5, 8(s5); sw x0, 8(s5)', 'memory at'],
  ])('the comparison of runs finds a swap in %s', (pair, expected) => {
    const [folder, swapped] = [scratch(), pair.split('; ').reverse().join('; ')];
    const [one, other] = [pair, swapped].map((subject) =>
      readElf(memory('a', readFileSync(assemble(folder, subject)))),
    );
    expect(compareRuns(one, other, {}).difference).toContain(expected);
  });

  test('leaves alone a function that is asked for, and refuses a name that it does not find', async () => {
    const { hazard, before, after } = await reordered(withDetour('nop'), { leave: ['subject'] });
    expect([hazard, after]).toEqual(['asked', before]);
    await expect(reordered('nop', { leave: ['scratch'] })).rejects.toThrow('no function "scratch"');
  });

  test('refuses a stripped program', async () => {
    const program = assemble(scratch(), FIRST, { flags: ['-s'] });
    await expect(reorderProgram({ program })).rejects.toMatchObject({ diagnostic: { code: 'no-symbols' } });
  });
});

test('the search finds the order that brute force does', () => {
  const random = new Sampler(2);
  const orders = (left, needs, placed = 0) =>
    left.length === 0
      ? [[]]
      : left
          .filter((next) => (needs[next] & ~placed) === 0)
          .flatMap((next) =>
            orders(
              left.filter((other) => other !== next),
              needs,
              placed | (1 << next),
            ).map((rest) => [next, ...rest]),
          );
  for (let trial = 0; trial < 60; trial++) {
    const items = range(6);
    const [sizes, costs] = [items.map(() => random.pick([2, 4])), () => items.map(() => random.whole(0, 20))];
    const window = {
      sizes,
      bits: sizes.map((size) => random.word() >>> (32 - 8 * size)),
      needs: items.map((index) => random.word() & random.word() & ((1 << index) - 1)),
      firstCost: costs(),
      lastCost: costs(),
      pairCost: items.map(costs),
      flipCost: 1,
      lead: random.pick([undefined, 0x1234]),
      firstWordCost: (word) => word & 15,
      trail: [1, 2, 3],
    };
    const [all, found] = [orders(items, window.needs), cheapestOrder(window, 10_000)];
    expect(all).toContainEqual(found);
    expect(costOfOrder(window, found)).toBe(Math.min(...all.map((order) => costOfOrder(window, order))));
  }
});
