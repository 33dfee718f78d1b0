import { expect, test } from 'vitest';
import { openDesign } from '../../src/optimize/open.js';
import { Survey } from '../../src/optimize/survey.js';
import { scratch } from '../support/fixtures.js';
import { describeWith } from '../support/needs.js';
import { randomFrom, SVT } from './designs.js';
import { outputsAfter } from './icarus.js';
import { CLOCKS, damaged, randomDesign, randomEvents } from './random-designs.js';
import { flopsOf, verdictsOn, workOn } from './support.js';

const DESIGNS = Math.ceil(Number(process.env.PICOWATT_FUZZ_RUNS ?? 300) / 100);
const BATCH = 10;
const DAMAGES = 4;
const PASSES = ['unobserved-gating', 'clock-gating', 'control-clocks', 'operand-isolation', 'sizing'];

/** What each pass proposes in turn, whether or not it would pay or meet timing. */
function proposalsFor(seed) {
  const { verilog, chances } = randomDesign(seed);
  const options = { top: 'top', passes: PASSES, sdc: CLOCKS, dontUse: seed % 3 === 0 ? ['ICG*'] : [] };
  const { first, settings, passes, meter } = openDesign(workOn(verilog, chances, options), {});
  let version = first;
  return passes.flatMap((pass) => {
    const proposal = pass.propose(new Survey(version, settings));
    if (typeof proposal === 'string') return [];
    const [before, text] = [version.source.text ?? verilog, proposal.edit.write()];
    version = meter.measure(meter.read({ text, sdc: '', halved: [] }));
    return [[`${seed} ${pass.name}`, [before, text, proposal.claim]]];
  });
}

/** Each register without its reset, under the widest claim. */
function resetsOf(seed) {
  const { verilog } = randomDesign(seed);
  const random = randomFrom(seed);
  const registers = new Set(verilog.match(/(?<=DFFR_X1 )u_r\d(?:_valid)?/g));
  return [...registers].map((name) => {
    const after = verilog.replace(new RegExp(`DFFR(_X1 ${name}(?:_\\d)? .*)\\.RN\\(\\w+\\), `, 'g'), 'DFF$1');
    const free = flopsOf(verilog).filter((flop) => flop.startsWith(name) || (flop !== 'u_divided' && random() < 0.3));
    return [`${seed} reset of ${name}`, [verilog, after, { free: new Set(free) }]];
  });
}

describeWith(['iverilog'], 'on random designs', () => {
  test.each(Array.from({ length: Math.ceil(DESIGNS / BATCH) }, (_, at) => at * BATCH))(
    'every proposal is proven, and Icarus agrees with every proof, of spoilt netlists too (from %i)',
    (from) => {
      const seeds = Array.from({ length: Math.min(BATCH, DESIGNS - from) }, (_, at) => from + at + 1);
      const proposals = seeds.flatMap(proposalsFor);
      const damages = proposals.flatMap(([name, [before, after, claim]], at) =>
        Array.from({ length: DAMAGES }, (_, count) => [
          `${name}, damage ${count}`,
          [before, damaged(after, 1000 * from + DAMAGES * at + count), claim],
        ]),
      );
      const cases = Object.fromEntries([...proposals, ...damages, ...seeds.flatMap(resetsOf)]);
      const verdicts = verdictsOn(cases);
      expect(proposals.map(([name]) => name).filter((name) => verdicts[name] !== 'proven')).toEqual([]);
      const run = { liberty: SVT, top: 'top', events: randomEvents(from + 1, 1500), start: `1'b${(from / BATCH) % 2}` };
      const [folder, known] = [scratch(), new Map()];
      const outputs = (netlist) =>
        known.get(netlist) ?? known.set(netlist, outputsAfter(folder, { ...run, netlist })).get(netlist);
      const differs = (name) => outputs(cases[name][0]).join() !== outputs(cases[name][1]).join();
      const having = (verdict) => Object.keys(cases).filter((name) => verdicts[name] === verdict);
      expect(having('proven').filter(differs)).toEqual([]);
      // These inputs do show damage.
      expect(having('refuted').some((name) => name.includes('reset') && differs(name))).toBe(true);
      expect(proposals.length).toBeGreaterThan(seeds.length);
    },
  );
});
