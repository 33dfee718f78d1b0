import { Random } from '../../base/random.js';
import type { Instruction } from '../isa/decode.js';
import { type ProgramRun, type RunOptions, runProgram, type Step } from '../machine/machine.js';
import type { Image } from './image.js';

export const SAMPLES = 24;
/** A sample holds the values of `rs1` and `rs2`, the result and the address in memory. */
export const SAMPLE_WORDS = 4;

/** What a run did at one address. */
export interface Site {
  instruction: Instruction;
  count: number;
  /** How often it jumped or branched to each address. */
  targets: Map<number, number>;
  /** The n-th samples of a block's instructions come from one pass through it. */
  samples: Int32Array;
}

export interface Profile {
  run: ProgramRun;
  sites: Map<number, Site>;
  /** Addresses in functions that were loaded or stored, also by a system call. */
  touched: Set<number>;
  /** Addresses that ran an instruction other than the file's. */
  rewritten: Set<number>;
}

/** Which pass fills which sample. It depends on the number of the pass alone, and samples all of a run evenly. */
function samplingPlan(): (pass: number) => number | undefined {
  const random = new Random(1);
  const slots = new Map<number, number>();
  let planned = SAMPLES;
  return (pass) => {
    if (pass < SAMPLES) return pass;
    while (planned < pass) {
      planned += Math.ceil((-Math.log(random.uniform()) * planned) / SAMPLES);
      slots.set(planned, Math.floor(random.uniform() * SAMPLES));
    }
    return slots.get(pass);
  };
}

export function profileRun(image: Image, options: RunOptions): Profile {
  const [sites, touched, rewritten] = [new Map<number, Site>(), new Set<number>(), new Set<number>()];
  const slotOf = samplingPlan();
  const [codeStart, codeEnd] = [image.functions[0]?.start ?? 0, image.functions.at(-1)?.end ?? 0];
  const siteOf = ({ pc, instruction }: Step): Site => {
    const site = { instruction, count: 0, targets: new Map(), samples: new Int32Array(SAMPLES * SAMPLE_WORDS) };
    if (image.instructionAt(pc)?.bits !== instruction.bits) rewritten.add(pc);
    sites.set(pc, site);
    return site;
  };
  const run = runProgram(image.elf, options, (step, { registers, host }) => {
    const { pc, instruction, address, next } = step;
    const site = sites.get(pc) ?? siteOf(step);
    if (site.instruction.bits !== instruction.bits) rewritten.add(pc);
    const slot = slotOf(site.count++);
    if (slot !== undefined) {
      // A core reads the register that the second field names, even where that is part of a constant.
      const second = instruction.rs2 < 0 ? registers[(instruction.expanded >> 20) & 31] : step.second;
      site.samples.set([step.first, second, step.result, address], slot * SAMPLE_WORDS);
    }
    if (step.taken) site.targets.set(next, (site.targets.get(next) ?? 0) + 1);
    if (instruction.width > 0 && address + instruction.width > codeStart && address < codeEnd)
      for (const byte of [address, address + instruction.width - 1]) if (image.codeAt(byte)) touched.add(byte);
    if (host.transferred) {
      const { address: start, count } = host.transferred;
      for (let byte = Math.max(start, codeStart); byte < Math.min(start + count, codeEnd); byte++)
        if (image.codeAt(byte)) touched.add(byte);
      host.transferred = undefined;
    }
  });
  return { run, sites, touched, rewritten };
}
