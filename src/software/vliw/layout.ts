import { printable } from '../../base/diagnostics.js';
import type { Block } from '../flow/blocks.js';
import type { ProgramGraph } from '../flow/program-graph.js';
import { disassemble } from '../isa/decode.js';
import { hex } from '../isa/operations.js';
import type { ScheduledBlock } from './check.js';
import type { Problem, Widths } from './problem.js';
import { Merger } from './regions.js';
import type { VliwPlan } from './types.js';

const nameOf = ({ owner, start }: Block): string =>
  owner ? owner.name + (start > owner.start ? `+${hex(start - owner.start)}` : '') : hex(start);

/** A plan's regions, each named for its longest-running block, and the points between them. */
export function layoutOf(
  { blocks, edges }: ProgramGraph,
  { cycles }: Problem,
  widths: Widths,
): Pick<VliwPlan, 'regions' | 'gatingPoints'> {
  const graph = new Merger(blocks.length, []);
  for (const { from, to } of edges) if (widths[from] === widths[to]) graph.merge(graph.find(from), graph.find(to));
  const cyclesOf = (block: number): number => cycles[block][widths[block] - 1];
  const regions = new Map<number, VliwPlan['regions'][number]>();
  for (const block of [...blocks.keys()].sort((one, other) => cyclesOf(other) - cyclesOf(one))) {
    const region = regions.get(graph.find(block)) ?? {
      name: nameOf(blocks[block]),
      width: widths[block],
      cycles: 0,
      blocks: [],
    };
    regions.set(graph.find(block), region);
    region.cycles += cyclesOf(block);
    region.blocks.push(blocks[block].start);
  }
  for (const region of regions.values()) region.blocks.sort((one, other) => one - other);
  return {
    regions: [...regions.values()].sort((one, other) => other.cycles - one.cycles),
    gatingPoints: edges
      .filter(({ from, to }) => widths[from] !== widths[to])
      .map(({ from, to, count }) => ({
        from: blocks[from].start,
        to: blocks[to].start,
        fromWidth: widths[from],
        toWidth: widths[to],
        count,
      })),
  };
}

/** A plan's bundles as text, a cycle to a line. */
export function* listingOf(
  { blocks, counts }: ProgramGraph,
  scheduled: readonly ScheduledBlock[],
  { gatingPoints }: VliwPlan,
): Generator<string> {
  for (const [index, block] of blocks.entries()) {
    const { width, bundles } = scheduled[index];
    yield `${hex(block.start)} ${printable(nameOf(block))}: width ${width}, runs ${counts[index]}\n`;
    for (const bundle of bundles) {
      const slots = bundle.map((place) => disassemble(block.instructions[place], block.instructions[place].address));
      yield `  ${slots.join(' | ') || 'nop'}\n`;
    }
    for (const { from, to, toWidth } of gatingPoints)
      if (from === block.start) yield `  # set the width to ${toWidth} on the way to ${hex(to)}\n`;
  }
}
