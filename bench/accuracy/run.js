// Prints the table in docs/accuracy.md: whole circuits in ngspice, in picowatt and, where STA names it, in OpenSTA.
import { Command, Option } from 'commander';
import { CACHE } from '../../characterise/ngspice.js';
import { CORNERS, FLAVOURS } from '../../characterise/process.js';
import { writeFileSafely } from '../../dist/base/output.js';
import { CIRCUITS } from './circuits.js';
import { correlation, errorOf, meetsTargets, wattsOf } from './compare.js';
import { openSta, picowatt } from './estimates.js';
import { plot } from './plot.js';
import { renewReference, storedReference } from './reference.js';
import { setUp } from './setup.js';

const names = CIRCUITS.map(({ name }) => name);
const program = new Command('npm run accuracy --')
  .argument('[circuits...]', `any of ${names.join(', ')}; all by default`)
  .addOption(new Option('--flavour <name>', 'the threshold').choices(Object.keys(FLAVOURS)).default('svt'))
  .addOption(new Option('--corner <name>', 'the corner').choices(Object.keys(CORNERS)).default('typical'))
  .option('--fresh', 'run ngspice even where its result is stored')
  .option('--plot <file>', 'draw the power of the one circuit named, as SVG')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { flavour, corner, fresh, plot: plotFile } = program.opts();
const unknown = program.args.find((name) => !names.includes(name));
if (unknown) program.error(`error: there is no circuit "${unknown}"; choose from ${names.join(', ')}`);
if (plotFile && program.args.length !== 1) program.error('error: --plot needs the name of one circuit');

const { STA } = process.env;
const signed = (share) => `${share < 0 ? '-' : '+'}${Math.abs(100 * share).toFixed(1)}%`;
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

function referenceFor(setup) {
  const stored = fresh ? undefined : storedReference(setup);
  if (!stored) console.error(`Simulating ${setup.name} in ngspice, which takes a minute or two.`);
  return stored ?? renewReference(setup, fresh ? undefined : CACHE);
}

const details = [];

/** With library delays: the worst cycle, the peak, r against the supply alone, and the count of transitions. */
function detailsOf(setup, reference, { cycles, report }) {
  const errors = cycles.map((joules, at) => joules / reference.cycles[at] - 1);
  const wires = report.nets.filter(({ name }) => name in reference.nets);
  const ours = wires.reduce((sum, net) => sum + net.togglesPerSecond * (setup.end - setup.start), 0);
  const theirs = wires.reduce((sum, { name }) => sum + reference.nets[name][0], 0);
  return [
    setup.title,
    signed(errors.reduce((worst, error) => (Math.abs(error) > Math.abs(worst) ? error : worst))),
    signed(Math.max(...cycles) / Math.max(...reference.cycles) - 1),
    correlation(cycles, reference.supplyCycles).toFixed(3),
    signed(ours / theirs - 1),
  ];
}

/** Whether the circuit meets the targets. */
function compare(setup) {
  const reference = referenceFor(setup);
  const [untimed, timed] = ['zero', 'library'].map((delay) => picowatt(setup, delay));
  const peers = STA ? [undefined, reference.nets].map((nets) => openSta(STA, setup, nets)) : [];
  printRow([
    setup.title + (setup.isHeldOut ? ' (held out)' : ''),
    setup.instances.length,
    (1e6 * wattsOf(reference)).toFixed(2),
    ...[timed, untimed].flatMap(({ watts, cycles }) => [
      signed(errorOf(watts, reference)),
      correlation(cycles, reference.cycles).toFixed(3),
    ]),
    ...peers.map((watts) => signed(errorOf(watts, reference))),
  ]);
  details.push(detailsOf(setup, reference, timed));
  if (plotFile) writeFileSafely(plotFile, [plot(setup, reference, timed, untimed)]);
  return meetsTargets(timed, reference);
}

const heads = ['Cells', 'ngspice (µW)', 'Library delays', 'r', 'Zero delay', 'r'];
if (STA) heads.push('OpenSTA, inputs', 'OpenSTA, all nets');
printRow(['Circuit', ...heads]);
printRow(['---', ...heads.map(() => '--:')]);
try {
  const chosen = CIRCUITS.filter(({ name }) => program.args.length === 0 || program.args.includes(name));
  const missed = chosen.filter((circuit) => !compare(setUp(circuit, flavour, corner)) && !circuit.isHeldOut);
  console.log();
  printRow(['Circuit', 'Worst cycle', 'Peak cycle', 'r, supply alone', 'Transitions']);
  for (const row of [['---', ...Array(4).fill('--:')], ...details]) printRow(row);
  for (const { name } of missed) console.error(`With library delays, ${name} misses the targets.`);
  process.exitCode = missed.length > 0 ? 1 : 0;
} catch (error) {
  program.error(`error: ${error.message}`);
}
