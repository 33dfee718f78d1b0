import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Warnings } from '../../src/base/diagnostics.js';
import { readMachine } from '../../src/formats/machine/reader.js';
import { readKernel } from '../../src/formats/warp-trace/reader.js';
import { simulateGpu } from '../../src/index.js';
import { GpuCore } from '../../src/system/gpu/core.js';
import { partitionsOf, soloBlocks, usualPartitions } from '../../src/system/gpu/occupancy.js';
import { RANKINGS } from '../../src/system/gpu/schedulers.js';
import { expectNear, memory, refusal } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { exampleText, machine, named, rejection, total } from './support.js';

/** Blocks of warps of instructions, each from its number of destinations on. */
function kernelOf(blocks, name = 'k', header = '') {
  const body = blocks.flatMap((warps, block) => [
    `thread block = ${block},0,0`,
    ...warps.flatMap((lines, warp) => [
      `warp = ${warp}`,
      ...lines.map((line, at) => `${(at * 16).toString(16)} ffffffff ${line}`),
    ]),
  ]);
  return memory(
    name,
    [
      `-block dim = (${32 * Math.max(...blocks.map(({ length }) => length))},1,1)`,
      '-nregs = 8',
      '-shmem = 0',
      header,
      ...body,
    ].join('\n'),
  );
}
const read = (input) => readKernel(input, new Warnings());
const gpu = (fields = {}) => machine({ gpu: { fetchLatency: 0, ...fields } });
const alone = async (blocks, fields) =>
  (await simulateGpu({ trace: [kernelOf(blocks)], machine: gpu(fields) })).runs[0];
const nonZero = (states) => Object.fromEntries(Object.entries(states).filter(([, cycles]) => cycles > 0));

const add = (to, from = 0) => `1 R${to} FADD 1 R${from} 0`;
const sine = (to) => `1 R${to} MUFU.SIN 1 R0 0`;
const load = (to, address = 0, stride = 4) => `1 R${to} LDG.E 1 R0 4 1 0x${address.toString(16)} ${stride}`;
const [BARRIER, EXIT, BRANCH] = ['0 BAR.SYNC 0 0', '0 EXIT 0 0', '0 BRA 0 0'];

describe('hand counts', () => {
  test.each([
    ['a chain of results', [[[add(1), add(2, 1), add(3, 2)]]], {}, 66, { issue: 3, dataExecute: 42, done: 21 }],
    ['independent results', [[[add(1), add(2), add(3)]]], {}, 24, { issue: 3, done: 21 }],
    ['the zero register', [[[add(255), add(255, 255)]]], {}, 2, { issue: 2 }],
    ['a busy SFU', [[[sine(1), sine(2)]]], {}, 60, { issue: 2, busySfu: 15, done: 43 }],
    ['a miss, then a hit', [[[load(1), add(2, 1), load(3)]]], {}, 441, { issue: 3, dataMemory: 399, done: 39 }],
    [
      'a load of a line on its way',
      [[[load(1), load(2), add(3, 2)]]],
      { missRegisters: 1 },
      422,
      { issue: 3, dataMemory: 398, done: 21 },
    ],
    ['32 lines, one in 2 cycles', [[[load(1, 0, 128), load(2)]]], {}, 462, { issue: 2, busyMemory: 62, done: 398 }],
    ['too few miss registers', [[[load(1, 0, 128)]]], { missRegisters: 16 }, 830, { issue: 1, done: 829 }],
    ['a branch', [[[BRANCH, EXIT]]], {}, 13, { issue: 2, control: 11 }],
    ['two lines of code', [[new Array(9).fill(EXIT)]], { fetchLatency: 100 }, 209, { issue: 9, fetch: 200 }],
    [
      'a barrier',
      [
        [
          [add(1), add(1, 1), BARRIER, EXIT],
          [BARRIER, EXIT],
        ],
      ],
      {},
      44,
      { issue: 6, dataExecute: 21, barrier: 22, notPicked: 2, done: 37 },
    ],
    [
      'a barrier that a warp never reaches',
      [[[BARRIER, EXIT], [EXIT]]],
      {},
      3,
      { issue: 3, barrier: 1, notPicked: 1, done: 1 },
    ],
    ['one block at a time', [[[add(1)]], [[add(1)]]], { blocks: 1 }, 44, { issue: 2, done: 42 }],
    [
      'issue to two units at once',
      [[[add(1)], [sine(1)], [add(1)]]],
      { issueWidth: 3 },
      44,
      { issue: 3, notPicked: 1, done: 128 },
    ],
  ])('%s', async (_, blocks, fields, cycles, states) => {
    const run = await alone(blocks, fields);
    expect([run.cycles, nonZero(run.warpStates)]).toEqual([cycles, states]);
  });

  test("the core's states and the energy", async () => {
    const run = await alone([[[sine(1), sine(2), load(3, 0, 8), add(4, 3)]]]);
    // The load goes at 17, and its second line at 19.
    expect(nonZero(run.coreStates)).toEqual({ issue: 4, busySfu: 15, noWarp: 441 - 19 });
    expectNear(run.energy, (4 * 60 + 200 + 2 * 600 + 2 * 150 + 2 * 5000 + 441 * 1000) * 1e-12);
  });
});

test('each scheduler puts its own warp first', () => {
  const [calm, waiting] = [
    { serial: 0, waiting: 0, ended: 0 },
    { serial: 3, waiting: 1, ended: 1 },
  ];
  const warps = [
    [calm, 8],
    [calm, 1],
    [calm, 7],
    [waiting, 6],
    [waiting, 2],
  ].map(([block, lastIssue], serial) => ({ block, lastIssue, serial }));
  const firsts = (last) =>
    Object.fromEntries(
      Object.entries(RANKINGS).map(([name, ranking]) => [
        name,
        warps.toSorted((a, b) => ranking(a, b, last))[0].serial,
      ]),
    );
  expect(firsts({ serial: 1 })).toEqual({ gto: 0, gtls: 1, lrr: 2, 'gto-taws': 3, 'gtls-taws': 4 });
  expect(firsts(warps[2])).toEqual({ gto: 2, gtls: 2, lrr: 3, 'gto-taws': 2, 'gtls-taws': 2 });
});

describe('any kernel', () => {
  const register = fc.integer({ min: 1, max: 4 });
  const instruction = fc.oneof(
    fc.tuple(register, register).map((registers) => add(...registers)),
    register.map(sine),
    fc.tuple(register, fc.nat(2000), fc.constantFrom(0, 4, 64)).map((fields) => load(...fields)),
    fc.constantFrom(BARRIER, BRANCH, '1 R1 LDS 1 R2 0', '0 STG 1 R1 4 1 0x0 32'),
  );
  const blocks = fc.array(
    fc.array(fc.array(instruction, { minLength: 1, maxLength: 12 }), { minLength: 1, maxLength: 3 }),
    { minLength: 1, maxLength: 4 },
  );
  const fields = fc.record({
    blocks: fc.integer({ min: 1, max: 3 }),
    issueWidth: fc.integer({ min: 1, max: 3 }),
    missRegisters: fc.constantFrom(2, 64),
    fetchLatency: fc.nat(9),
    missLatency: fc.constant(50),
  });

  test('has stalls that add up to its cycles', () =>
    fc.assert(
      fc.asyncProperty(blocks, fields, async (code, spec) => {
        for (const run of (await simulateGpu({ trace: [kernelOf(code)], machine: gpu(spec) })).runs) {
          expect(total(Object.values(run.coreStates))).toBe(run.cycles);
          expect(total(Object.values(run.warpStates))).toBe(run.warpCycles);
          expect([run.instructions, run.warpStates.issue]).toEqual([code.flat(2).length, code.flat(2).length]);
        }
      }),
    ));

  test('runs the same beside another whether idle cycles are skipped or stepped', () => {
    fc.assert(
      fc.property(blocks, blocks, fields, fc.constantFrom('gto', 'lrr'), (first, second, spec, scheduler) => {
        const tenants = [first, second].map((code) => ({ kernel: read(kernelOf(code)), blocks: 2 }));
        const [skipped, stepped] = [0, 1].map(() => new GpuCore(readMachine(gpu(spec)).gpu, { tenants, scheduler }));
        for (const { now } = skipped.run(); stepped.now < now; ) stepped.run(stepped.now + 1);
        expect([stepped.warpCycles, stepped.coreCycles, stepped.residence]).toEqual([
          skipped.warpCycles,
          skipped.coreCycles,
          skipped.residence,
        ]);
      }),
    );
  });
});

describe('mixes', () => {
  test('partitions follow the scarcest resource', () => {
    const spec = readMachine().gpu;
    const [wide, hungry] = [
      { warps: 16, registers: 1024, sharedMemory: 0 },
      { warps: 4, registers: 1024, sharedMemory: 12_288 },
    ];
    expect([soloBlocks(wide, spec), soloBlocks(hungry, spec)]).toEqual([3, 4]);
    const partitions = partitionsOf(wide, hungry, spec);
    expect(partitions).toEqual([
      [1, 4],
      [2, 1],
      [2, 2],
      [2, 3],
      [2, 4],
    ]);
    expect(usualPartitions(partitions, wide, hungry)).toEqual({ fullest: [2, 4], even: [2, 4] });
  });

  const loop = (name, lineAt) =>
    kernelOf([Array.from({ length: 6 }, (_, warp) => Array.from({ length: 40 }, (_, at) => lineAt(at, warp)))], name);
  const [sines, adds] = [loop('sines', (at) => sine(1 + (at % 7))), loop('adds', (at) => add(1 + (at % 7)))];

  test('kernels that need different units nearly double the throughput, and those that need the same gain nothing', async () => {
    const { mixes, model } = await simulateGpu({
      trace: [sines, sines, adds],
      machine: gpu({ issueWidth: 2 }),
      cycles: 20_000,
    });
    const [same, different] = mixes.map(({ policies }) => named(policies, 'model'));
    expect(same.throughput).toBeCloseTo(1, 2);
    expect(total(same.instructionsPerCycle)).toBeCloseTo(1 / 16, 3);
    expect(different.throughput).toBeGreaterThan(1.95);
    expect(model.choice).toBeGreaterThan(0);
    expect(model.meanError).toBeLessThan(0.05);
  });

  test('a queue for each kernel keeps a blocked one from starving the other', async () => {
    const trace = [
      loop('scatter', (at, warp) => load(1 + (at % 7), (warp * 40 + at) * 4096, 128)),
      loop('shared', (at) => `1 R${1 + (at % 7)} LDS 1 R0 0`),
    ];
    const [{ policies }] = (await simulateGpu({ trace, machine: gpu(), cycles: 20_000 })).mixes;
    expect(named(policies, 'even-gto').throughput).toBeGreaterThan(
      1.4 * named(policies, 'even-gto-one-queue').throughput,
    );
  });

  test("the model's error is that over all simulated partitions", async () => {
    const { mixes, model } = await simulateGpu({ cycles: 20_000 });
    const errors = mixes.flatMap(({ partitions }) =>
      partitions.map(({ predicted, throughput }) => Math.abs(predicted / throughput - 1)),
    );
    expectNear(model.meanError, total(errors) / errors.length);
    expect(model.meanError).toBeLessThan(0.1);
  });
});

describe('traces', () => {
  test('the three forms of addresses give the same lines', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 2 ** 20, max: 2 ** 30 }),
        fc.integer({ min: -300, max: 300 }),
        fc.constantFrom(1, 4, 16),
        (low, stride, width) => {
          const addresses = Array.from({ length: 32 }, (_, thread) => 0x7f00_0000_0000 + low + thread * stride);
          const [base, all] = [addresses[0].toString(16), addresses.map((address) => `0x${address.toString(16)}`)];
          const lines = new Set(
            addresses.flatMap((address) => [address, address + width - 1].map((byte) => Math.floor(byte / 128))),
          );
          for (const form of [
            `0 ${all.join(' ')}`,
            `1 0x${base} ${stride} 77`,
            `2 0x${base}${` ${stride}`.repeat(31)}`,
          ])
            expect(read(kernelOf([[[`1 R1 LDG.E 1 R0 ${width} ${form}`]]])).blocks[0][0].lines).toEqual([...lines]);
        },
      ),
    );
  });

  const SAXPY = exampleText('saxpy.traceg');

  test('older tracers, line numbers, local memory and C++ names', () => {
    const prefixed = (header, prefix) => read(memory('k', `${header}\n${SAXPY.replace(/^(?=00\d0 )/gm, prefix)}`));
    for (const kernel of [
      prefixed('-accelsim tracer version = 2', '0 0 0 1 '),
      prefixed('-enable lineinfo = 1', '12 '),
    ])
      expect(kernel).toEqual(read(memory('k', SAXPY)));
    const { name, blocks } = read(
      kernelOf(
        [[['1 R1 LDL 1 R0 4 1 0xfffc00 0'], ['1 R1 LDL 1 R0 4 1 0xfffc00 0']]],
        'k',
        '-kernel name = _Z5saxpyPf',
      ),
    );
    expect([name, new Set(blocks[0].flatMap(({ lines }) => lines)).size]).toEqual(['saxpy', 2]);
  });

  test('faults are refused with their place, and damage is survived', async () => {
    const faultOf = (text) => refusal(() => read(memory('k', text)));
    expect(faultOf(SAXPY.replace(/0050.*\n$/, '')).code).toBe('truncated-file');
    expect(faultOf(SAXPY.replace('0x10000 4', ''))).toMatchObject({ code: 'warp-syntax', line: 13 });
    expect(faultOf(SAXPY.replace('-nregs = 8', '')).code).toBe('warp-header');
    expect(
      (await rejection(simulateGpu({ trace: [memory('k', SAXPY.replace('-shmem = 0', '-shmem = 99999'))] }))).code,
    ).toBe('kernel-too-large');
    expectToSurvive(SAXPY, (text) => read(memory('k', text)));
  });
});
