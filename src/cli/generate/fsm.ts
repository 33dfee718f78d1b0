import { Command, Option } from 'commander';
import type { FsmBlock, FsmOptions, FsmParameters } from '../../index.js';
import { svgFile } from '../outputs.js';
import { usage } from '../values.js';
import { asKind } from './kind.js';
import { shares } from './measure.js';

type Flags = Omit<FsmParameters, 'style'> & { style: string; allowTwoEdge: boolean };

export function fsmCommand(): Command {
  const command = new Command('fsm')
    .description('a controller, from a state table')
    .argument('<table>', 'a KISS2 file')
    .option(
      '--style <style>',
      'conventional, low-toggle, gated, banked, two-edge, or best, which measures them all (default: banked)',
    )
    .option('--allow-two-edge', 'let best choose two-edge, whose inputs must wait for ready')
    .option('--reset <style>', 'async or sync (default: async)')
    .option('--probability <shares>', 'that an input is high: one value, or one a column (default: 0.5)', shares)
    .option('--toggle-rate <shares>', 'changes of an input a step, likewise (default: 0.1)', shares)
    .option('--activity <file>', 'a trace of clk, in and perhaps rst_n, in place of those figures')
    .option('--scope <path>', 'where they are in the trace');
  const flagsOf = ({ allowTwoEdge, ...flags }: Partial<Flags>): FsmOptions =>
    ({ ...flags, table: command.args[0] }) as FsmOptions;
  return asKind<Flags, FsmBlock>(command, {
    generate(library, flags) {
      if (flags.allowTwoEdge) throw usage('--allow-two-edge applies only to a choice', 'add --style best');
      return library.generateFsm(flagsOf(flags));
    },
    choose: ({ style, ...flags }) =>
      style === 'best'
        ? (library, settings, observers) =>
            library.chooseFsm(flagsOf(flags), { ...settings, allowTwoEdge: flags.allowTwoEdge }, observers)
        : undefined,
    files: [
      {
        option: new Option(
          '--graph <file>',
          'also draw the state graph: SVG, or Graphviz for a .dot or .gv file',
        ).argParser(svgFile),
        write: (library, block, file) => library.formatStateGraph(block, /\.(?:dot|gv)$/i.test(file) ? 'dot' : 'svg'),
      },
    ],
    workload: [],
    example: 'lift.kiss2 --style best --lib cells.lib --activity run.vcd -o lift.v --graph lift.svg',
  });
}
