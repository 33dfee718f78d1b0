// Prints the table in docs/partition.md: both methods on the corpus AES, in two equal halves. Needs PICOWATT_CORPUS.
import { partitionDesign } from '../dist/index.js';
import { corpusCase } from '../test/support/corpus.js';
import { printHeader, printRow } from './system/support.js';

if (!process.env.PICOWATT_CORPUS) {
  console.error('Set PICOWATT_CORPUS to the corpus folder.');
  process.exit(2);
}
const { lib, netlist, top } = corpusCase('aes_sky130hd');
printHeader('Method', 'Cells', 'Nets', 'Nets cut', 'Seconds, files to result');
for (const method of [{ method: 'fm' }, { method: 'kl', runs: 20 }]) {
  const start = performance.now();
  const { design, cut, runs } = partitionDesign({ lib, netlist, top, imbalance: 0, ...method }).report;
  const seconds = (performance.now() - start) / 1000;
  printRow(`${method.method}, ${runs} runs`, design.instances, design.nets, cut.nets, seconds.toFixed(1));
}
