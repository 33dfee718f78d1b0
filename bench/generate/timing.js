// Prints the longest path of three blocks on sky130 with no wire load, by picowatt and by the OpenSTA that STA names.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { implement } from '../../dist/generate/measure/implement.js';
import { generateMac, generateMultiplier, generateReciprocal } from '../../dist/index.js';
import { corpusText } from '../../test/support/corpus.js';

if (!process.env.PICOWATT_CORPUS || !process.env.STA) {
  console.error('Set PICOWATT_CORPUS to the folder that holds lib/sky130hd_tt.lib.gz, and STA to the OpenSTA program.');
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), 'picowatt-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const lib = join(folder, 'cells.lib');
writeFileSync(lib, corpusText('lib/sky130hd_tt.lib.gz'));

console.log('| Block | picowatt, ns | OpenSTA, ns |\n| --- | --- | --- |');
for (const { name, verilog } of [
  generateMultiplier({ aWidth: 16, bWidth: 16 }),
  generateMac({ aWidth: 16, bWidth: 16, accWidth: 40, registers: 7 }),
  generateReciprocal({ significandWidth: 10, exponentWidth: 5 }),
]) {
  const [{ figures, at }] = implement(
    [{ label: name, name, verilog, gatesClocks: true }],
    { lib: [lib], wireLoad: 'none' },
    {},
  );
  writeFileSync(join(folder, 'block.v'), at(1).netlist[0].content);
  const script = `read_liberty cells.lib; read_verilog block.v; link_design ${name}
    create_clock -period 1000 clk
    set_input_delay -clock clk 0 [all_inputs -no_clocks]; set_output_delay -clock clk 0 [all_outputs]
    report_checks -format end -group_path_count 100000 -digits 4`;
  writeFileSync(join(folder, 'run.tcl'), script);
  const text = execFileSync(process.env.STA, ['-no_splash', '-exit', 'run.tcl'], { cwd: folder, encoding: 'utf8' });
  const arrivals = [...text.matchAll(/ +\d+\.\d+ +(\d+\.\d+) +\d+\.\d+ \(MET\)/g)].map(([, time]) => Number(time));
  console.log(`| ${name} | ${(figures.delay * 1e9).toFixed(3)} | ${Math.max(...arrivals).toFixed(3)} |`);
}
