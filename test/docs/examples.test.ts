import { spawnSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { PROGRAM, scratch } from '../support/fixtures.js';
import { describeWith } from '../support/needs.js';
import { blocksOf, PAGES } from './pages.js';
import { furnish } from './stand-ins.js';

/** Lines that CI runs in other ways, or that need hardware counters or a person. */
const RUN_ELSEWHERE = /^npm |^node (bench|scripts)\/|perf stat|--executor slurm|^picowatt (explore|shell)/;
/** Each with what shows that an example needs it. */
const OUTSIDE_PROGRAMS = {
  iverilog: /^iverilog /m,
  cc: /^cc /m,
  valgrind: /^valgrind /m,
  'riscv64-unknown-elf-gcc': /^riscv64-unknown-elf-gcc |software\/build\.sh/m,
};

const PRELUDE = `set -euo pipefail
picowatt() { "$NODE" "$PROGRAM" "$@"; }
finds() { "$@" && return 9 || test $? = 1; }
`;

/** A line whose comment says "status 1" must end so; any other must succeed. */
const shellScript = (code) =>
  code
    .replaceAll('\\\n', ' ')
    .split('\n')
    .filter((line) => !RUN_ELSEWHERE.test(line))
    .map((line) => (/#.*status 1/.test(line) ? `finds ${line}` : line))
    .join('\n');

/** Each gives the file that a block is saved as, its content, and the shell commands that run it. */
const RUNNERS = {
  sh: (code) => ['example.sh', '', shellScript(code)],
  tcl: (code) => ['example.tcl', code, 'picowatt run example.tcl'],
  ts: (code) => ['example.mjs', transformSync(code, { loader: 'ts' }).code, '"$NODE" example.mjs'],
};

/** A PATH on which the other outside programs fail, so that a machine that has them all still finds an undeclared need. */
function pathWithOnly(needs) {
  const folder = scratch();
  for (const program of Object.keys(OUTSIDE_PROGRAMS).filter((name) => !needs.includes(name)))
    writeFileSync(join(folder, program), `#!/bin/sh\necho "${program} is an undeclared need" >&2\nexit 127\n`, {
      mode: 0o755,
    });
  return folder + delimiter + process.env.PATH;
}

function run(blocks, needs) {
  const folder = scratch();
  const env = { ...process.env, PATH: pathWithOnly(needs), NODE: process.execPath, PROGRAM };
  furnish(folder, blocks.map(({ code }) => code).join());
  for (const { language, code } of blocks) {
    // A project file serves the examples below it.
    if (language === 'json' && /"version".*"netlist"/s.test(code)) writeFileSync(join(folder, 'picowatt.json'), code);
    if (!(language in RUNNERS)) continue;
    const [name, content, commands] = RUNNERS[language](code);
    // A Tcl example goes on from those above it.
    (language === 'tcl' ? appendFileSync : writeFileSync)(join(folder, name), content);
    const { status, stderr } = spawnSync('bash', ['-c', PRELUDE + commands], {
      cwd: folder,
      env,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
}

for (const page of PAGES) {
  const blocks = blocksOf(page);
  if (!blocks.some(({ language }) => language in RUNNERS)) continue;
  const needs = Object.keys(OUTSIDE_PROGRAMS).filter((program) =>
    blocks.some(({ code }) => OUTSIDE_PROGRAMS[program].test(code)),
  );
  describeWith(['bash', ...needs], page, () => test('its examples run', () => run(blocks, needs)));
}
