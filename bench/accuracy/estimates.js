// What picowatt and OpenSTA make of a circuit, from its Liberty file.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PowerAnalysis } from '../../dist/index.js';
import { activityOf, inUnit, PERIOD, sdcOf, vcdOf } from './setup.js';

const picoseconds = (seconds) => `${inUnit(seconds, 1e-12)}ps`;

/** Given the inputs alone. `energies(interval)` is the joules in each stretch of so many seconds. */
export function picowatt(setup, delay) {
  const analysis = new PowerAnalysis({
    lib: [setup.library],
    netlist: [{ name: `${setup.name}.v`, content: setup.verilog }],
    sdc: [{ name: `${setup.name}.sdc`, content: sdcOf(setup) }],
    activity: [
      {
        file: { name: `${setup.name}.vcd`, content: vcdOf(setup) },
        windows: [`${picoseconds(setup.start)}:${picoseconds(setup.end)}`],
      },
    ],
    wireLoad: 'none',
    delay,
  });
  const energies = (interval) =>
    analysis.profile({ interval: picoseconds(interval) }).series.map(({ energy }) => energy);
  const report = analysis.report({ by: ['net'] });
  return { report, watts: report.total.total, cycles: energies(PERIOD), energies };
}

/** The activity of the inputs, and of every pin if `nets` is given. */
function saifOf(setup, nets) {
  const duration = inUnit(setup.end - setup.start, 1e-12);
  const inputs = Object.fromEntries(setup.waves.map((wave) => [wave.port, activityOf(setup, wave)]));
  const entry = ([name, net]) => {
    const [toggles, share] = inputs[net] ?? nets[net];
    const high = Math.round(share * duration);
    return `(${name} (T0 ${duration - high}) (T1 ${high}) (TX 0) (TC ${toggles}))`;
  };
  const cell = ({ name, pins }) => `(INSTANCE ${name} (NET ${Object.entries(pins).map(entry).join(' ')}))`;
  return [
    `(SAIFILE (SAIFVERSION "2.0") (DIRECTION "backward") (DIVIDER /) (TIMESCALE 1 ps) (DURATION ${duration})`,
    `(INSTANCE dut (NET ${setup.inputs.map((port) => entry([port, port])).join(' ')})`,
    ...(nets ? setup.instances.map(cell) : []),
    '))\n',
  ].join('\n');
}

/** Behind a clock gate that has a `latch` group, OpenSTA takes the clock's full rate. With a state table it does not. */
function withStateTable(liberty) {
  const table = 'statetable ("CLK E", "IQ") { table : "L L : - : L, L H : - : H, H - : - : N"; }';
  return liberty
    .replace(/latch \([^}]*"E";\s*\}/, `${table} pin (IQ) { direction : internal; internal_node : "IQ"; }`)
    .replace('function : "CLK & IQ"', 'state_$&');
}

/** In watts. It propagates the inputs' activity, unless `nets` gives that of every net. */
export function openSta(program, setup, nets) {
  const script = [
    'read_liberty cells.lib',
    'read_verilog netlist.v',
    `link_design ${setup.name}`,
    sdcOf(setup),
    'read_saif -scope dut run.saif',
    'report_power -digits 6',
  ];
  const folder = mkdtempSync(join(tmpdir(), 'picowatt-sta-'));
  try {
    writeFileSync(join(folder, 'cells.lib'), withStateTable(readFileSync(setup.library, 'utf8')));
    writeFileSync(join(folder, 'netlist.v'), setup.verilog);
    writeFileSync(join(folder, 'run.saif'), saifOf(setup, nets));
    writeFileSync(join(folder, 'run.tcl'), script.join('\n'));
    const run = spawnSync(program, ['-no_splash', '-no_init', '-exit', 'run.tcl'], {
      cwd: folder,
      encoding: 'utf8',
    });
    if (run.error) throw new Error(`${program} did not start (${run.error.code}); set STA to OpenSTA's full path`);
    const output = run.stdout + run.stderr;
    const total = /^Total(?: +\S+){3} +(\S+)/m.exec(output);
    if (!total || /^(Error|Warning)/m.test(output)) throw new Error(`OpenSTA objects to ${setup.name}:\n${output}`);
    const pins = nets ? setup.instances.flatMap((instance) => Object.keys(instance.pins)) : [];
    if (!output.includes(`Annotated ${setup.inputs.length + pins.length} pin`))
      throw new Error(`OpenSTA did not take all the activity of ${setup.name}:\n${output}`);
    return Number(total[1]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
