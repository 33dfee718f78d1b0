import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Input } from '../../base/byte-source.js';
import { cached, hashOf } from '../../base/cache.js';
import { InputError, type Location, quote, type Warnings } from '../../base/diagnostics.js';
import { LIMITS } from '../../base/limits.js';
import type { LibrarySet } from '../library-set.js';
import { type Configuration, definitions, elaboration, holderFault, withRtlModuleNames } from './configuration.js';
import { mappingLibrary, usableCells } from './mapping-library.js';
import { DUMP_WIRES, WIRES_FILE, warnOfInitialValues, withRtlIndices } from './register-wires.js';
import { Sources } from './sources.js';
import { blackBox, clockGateCommand, techmapRules, tieCommand } from './special-cells.js';
import { runYosys, type YosysResult } from './yosys.js';

export interface SynthesisOptions extends Configuration {
  /** Optimises across modules, all but those marked `keep_hierarchy`. */
  flatten?: boolean;
  /** Puts each group of at least this many flip-flops with one enable behind a clock gate. */
  gateClocksFrom?: number;
}

interface SynthesisSettings extends SynthesisOptions {
  top?: string;
  /** Netlists of blocks that the RTL instantiates. They are left as they are. */
  netlist?: readonly Input[];
}

export interface Synthesised {
  top: string;
  /** Structural Verilog. */
  netlist: string;
}

/** Maps for area, with `-R` letting the delay be 1000% over the best; then buffers and sizes so that no slew is absurd. */
const ABC_SCRIPT = '&get -n; &st; &dch; &nf -R 1000; &put; topo; buffer -p -N 12; topo; dnsize';

/** Maps RTL to the libraries' cells. Registers keep their names and their encoding, so that a trace of the RTL fits. */
export function synthesize(
  rtl: readonly Input[],
  libraries: LibrarySet,
  settings: SynthesisSettings,
  warnings: Warnings,
): Synthesised {
  const { top, netlist = [], flatten, gateClocksFrom, includeDirs = [], defines, parameters } = settings;
  const { commands, verilog } = elaboration(top, parameters);
  const sources = new Sources(rtl, includeDirs);
  const [designs, blocks] = [rtl, netlist].map((inputs) => inputs.map((input) => sources.add(input)));
  const macros = definitions(defines);
  if (macros) designs.unshift(sources.addText('--define', macros));
  if (verilog) designs.push(sources.addText('--parameter', verilog));
  const cells = usableCells(libraries);
  const words = new Set(Object.values(sources.files).flatMap((text) => text.match(/[\w$]+/g) ?? []));
  const instantiated = [...words].flatMap((word) => libraries.type(word) ?? []);
  const files = {
    ...sources.files,
    'cells.lib': mappingLibrary(cells),
    'cells.v': [...new Set([...cells, ...instantiated])].map(blackBox).join('\n'),
    'rules.v': techmapRules(cells),
    'abc.script': ABC_SCRIPT,
  };
  const script = (dialect: string): string =>
    [
      'read_verilog -sv -lib cells.v',
      ...blocks.map((name) => `read_verilog -lib -nooverwrite ${name}`),
      `read_verilog ${dialect} -nooverwrite ${designs.join(' ')}`,
      commands,
      'proc; tribuf -logic; deminout',
      `synth -nofsm -noabc -nordff ${flatten ? '-flatten' : ''} -run coarse:check`,
      gateClocksFrom === undefined ? '' : clockGateCommand(cells, gateClocksFrom),
      DUMP_WIRES,
      'rename -wire t:$_*DFF* t:$_DLATCH*',
      'dfflegalize -cell $_DLATCH_?_ 01 t:$_DLATCH*',
      'dfflibmap -liberty cells.lib; techmap -map rules.v; techmap; opt_clean',
      'abc -liberty cells.lib -script abc.script',
      'setundef -zero; opt_clean',
      tieCommand(cells),
      'check',
      'write_verilog -noattr -noexpr -nohex -nodec netlist.v',
    ].join('\n');
  const run = (): { netlist: string; log: string; wires: string } => {
    const attempt = (dialect: string): YosysResult =>
      runYosys({
        script: script(dialect),
        files,
        outputs: ['netlist.v', WIRES_FILE],
        timeoutSeconds: LIMITS.synthesisSeconds,
      });
    const first = attempt('-sv');
    // Older Verilog may use SystemVerilog's keywords as names.
    const result = /ERROR: syntax error/.test(first.log) ? attempt('') : first;
    const mapped = result.files['netlist.v'];
    if (result.status !== 'done' || mapped === undefined) throw failure(first, sources);
    refuseUnmapped(mapped);
    return {
      netlist: mapped,
      wires: result.files[WIRES_FILE] ?? '',
      log: result.log.match(/^(?:Top module: |(?:\S+:\d+: )?Warning: ).*/gm)?.join('\n') ?? '',
    };
  };
  const made = cached('synthesis', hashOf(yosysVersion(), script(''), ...Object.values(files)), run);
  for (const [line] of made.log.matchAll(/^(?:\S+:\d+: )?Warning: .*/gm)) {
    const { message, at } = locate(line, sources);
    if (!HARMLESS.test(message)) warnings.add('synthesis', message, undefined, at);
  }
  const found = /^Top module: +\\?(\S+)/m.exec(made.log)?.[1];
  if (found === undefined)
    throw new InputError('synthesis', 'the RTL has no module to synthesise', 'pass the file that holds the top module');
  warnOfInitialValues(made.wires, warnings);
  return { top: top ?? found, netlist: withRtlModuleNames(withRtlIndices(made.netlist, made.wires), words) };
}

const HARMLESS = /^Replacing memory|limited support for tri-state/;

function yosysVersion(): string {
  const entry = createRequire(import.meta.url).resolve('@yowasp/yosys');
  return JSON.parse(readFileSync(join(dirname(entry), '../package.json'), 'utf8')).version;
}

function locate(line: string, sources: Sources): { message: string; at?: Location } {
  const place = /(source\d+\.v):([1-9]\d*)/.exec(line);
  const message = sources.restore(line.replace(/^.*?(?:ERROR|Warning): /, '')).replace(/\.$/, '');
  return { message, ...(place && { at: { file: sources.restore(place[1]), line: Number(place[2]) } }) };
}

function failure({ status, log }: YosysResult, sources: Sources): InputError {
  if (status === 'timed-out') {
    return new InputError(
      'limit-exceeded',
      `synthesis took more than ${LIMITS.synthesisSeconds / 60} minutes`,
      'synthesise the design with your own flow, and pass it with --netlist',
    );
  }
  const { message, at } = locate(/^.*ERROR: .*/m.exec(log)?.[0] ?? 'it stopped without a reason', sources);
  const known = sources.faultIn(message) ?? holderFault(message);
  if (known) return known;
  const help = /is not part of the design/.test(message)
    ? 'pass the file that defines it with another --rtl, or its library with --lib'
    : 'mend the RTL, leave test benches out, or synthesise with your own flow and pass --netlist';
  return new InputError('synthesis', `Yosys cannot synthesise the RTL: ${message}`, help, at);
}

function refuseUnmapped(netlist: string): void {
  const kind = /^\s*\\\$(?!paramod)(\S+)/m.exec(netlist)?.[1];
  if (kind === undefined) return;
  const wanted = kind.includes('LATCH')
    ? 'a latch'
    : kind.includes('TBUF')
      ? 'a three-state driver'
      : `a cell for ${quote(kind)}`;
  throw new InputError(
    'synthesis',
    `the RTL needs ${wanted}, and the libraries have none`,
    'add a library that has one with --lib, or change the RTL',
  );
}
