import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readElf } from '../../src/formats/elf/reader.js';
import { analyseSignificance, InputError, planVliw, reorderProgram } from '../../src/index.js';
import { memory, scratch } from '../support/fixtures.js';
import { describeWith } from '../support/needs.js';
import { assemble } from './assembled.js';
import { GCC } from './programs.js';

const SUBJECT = `
  li a3, 5; addi sp, sp, -16
1: addi s1, s1, 1; xori t3, t3, -1; sw s1, 0(sp); addi s2, s2, 1; lw t4, 4(sp); mul a4, s1, t3
  la a0, 3f; andi a1, a3, 1; slli a1, a1, 2; add a0, a0, a1; lw a0, 0(a0); jr a0
3: .word 4f, 5f
4: addi s3, s3, 1; xori a5, a5, -1
5: addi s4, s4, 1; sb s4, 3(s5); addi a3, a3, -1; bgtz a3, 1b
  addi sp, sp, 16`;

const JOBS = {
  reorder: async (options) => {
    const result = await reorderProgram(options);
    expect(result.runs.flatMap((run) => run.difference ?? [])).toEqual([]);
    return result;
  },
  significance: analyseSignificance,
  vliw: async (options) => {
    const result = await planVliw({ ...options, slots: 2 });
    expect(result.plans.flatMap((plan) => plan.violations)).toEqual([]);
    return result;
  },
};

describeWith([GCC], 'a program with damaged code or tables', () => {
  test.each(Object.keys(JOBS))('is refused by %s, or gives finite figures that pass their checks', async (job) => {
    const bytes = readFileSync(assemble(scratch(), SUBJECT));
    const { sections } = readElf(memory('a.elf', bytes));
    const within = ({ offset, size }) => fc.integer({ min: offset, max: offset + size - 1 });
    const place = fc.oneof(
      ...['.text', '.symtab'].map((name) => within(sections.find((section) => section.name === name))),
      fc.nat(bytes.length - 1),
    );
    let accepted = 0;
    const survives = async (edits) => {
      const damaged = Buffer.from(bytes);
      for (const [at, bit] of edits) damaged[at] ^= 1 << bit;
      try {
        const result = await JOBS[job]({ program: memory('a.elf', damaged), maxInstructions: 5000 });
        expect(JSON.stringify(result)).not.toContain(':null');
        accepted++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    };
    const edits = fc.noBias(fc.array(fc.tuple(place, fc.nat(7)), { minLength: 1, maxLength: 3 }));
    await fc.assert(fc.asyncProperty(edits, survives), { numRuns: Number(process.env.PICOWATT_FUZZ_RUNS ?? 40) });
    expect(accepted).toBeGreaterThan(10);
  });
});
