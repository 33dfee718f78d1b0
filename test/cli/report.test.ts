import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { expectNear, inRepository, inStarter, picowatt, scratch, spefFile, starterText } from '../support/fixtures.js';

const FILES = {
  '--lib': starterText('round.lib'),
  '--netlist': starterText('blinker.v'),
  '--sdc': starterText('blinker.sdc'),
  '--spef': spefFile('blinker', '*D_NET lamp_n 5\n*CAP\n1 lamp_n 5\n*END'),
  '--activity': starterText('blinker.vcd'),
};
const PROJECT = ['report', '--project', inStarter('picowatt.json')];

/** Runs a report on the sample files, named without extensions, with some of them replaced. */
function run(changed = {}, extra = []) {
  const files = Object.entries({ ...FILES, ...changed });
  const cwd = scratch(
    Object.fromEntries(
      files.filter(([, content]) => content !== null).map(([option, content]) => [option.slice(2), content]),
    ),
  );
  return picowatt(['report', ...files.flatMap(([option]) => [option, option.slice(2)]), '--format', 'json', ...extra], {
    cwd,
  });
}

function expectRefusal({ status, stdout, stderr }, pattern) {
  expect(stderr).toMatch(/^error\[[a-z-]+\]: .+\n {2}help: .+\n$/);
  expect(stderr).toMatch(pattern);
  expect([status, stdout]).toEqual([2, '']);
}

describe.each(Object.keys(FILES))('a file for %s', (option) => {
  const name = option.slice(2);
  const cut = { '--sdc': 45, '--activity': 300, '--spef': -4 }[option] ?? -40;
  test.each([
    ['missing', null, 'cannot-read'],
    ['empty', '', 'empty-file'],
    ['truncated', FILES[option].slice(0, cut), option === '--sdc' ? 'tcl-error' : 'truncated-file'],
    ['truncated after gzip', gzipSync(FILES[option]).subarray(0, 40), 'truncated-file'],
    ['binary', Buffer.from(Array.from({ length: 500 }, (_, index) => (index * index) % 251)), 'binary-file'],
    ['of the wrong kind', FILES[option === '--lib' ? '--netlist' : '--lib'], 'wrong-file-kind'],
    ['prose', 'Dear team,\nplease find the files attached.\n', '[a-z-]+'],
  ])('that is %s', (_, content, code) => {
    expectRefusal(run({ [option]: content }), new RegExp(`^error\\[${code}\\]: ${name}[:]`));
  });
});

test.each([
  ['gzip', (text) => gzipSync(text)],
  ['two gzip members', (text) => Buffer.concat([gzipSync(text.slice(0, 50)), gzipSync(text.slice(50))])],
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['bare carriage returns', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no BOM, gzipped', (text) => gzipSync(Buffer.from(text, 'utf16le').swap16())],
  ['Latin-1', (text) => Buffer.from(text.replaceAll('lamp_n', 'lämp_n'), 'latin1')],
])('files saved with %s read like clean ones', (_, save) => {
  const { status, stdout, stderr } = run(
    Object.fromEntries(Object.entries(FILES).map(([option, text]) => [option, save(text)])),
  );
  expect(status, stderr).toBe(0);
  const [saved, clean] = [stdout, run().stdout].map((json) => JSON.parse(json));
  expect([saved.total, saved.coverage, saved.wireLoad]).toEqual([clean.total, clean.coverage, clean.wireLoad]);
});

test.each([
  [['--clock', 'clk=10'], /10ns or 100MHz/],
  [['--clock', 'clock=10ns'], /inputs are "clk", "run"/],
  [['--top', 'nothing'], /"blinker"/],
  [['--by', 'colour'], /hierarchy/],
  [['--limit', 'many'], /whole number/],
  [['--frobnicate'], /unknown option/],
  [['-o', inStarter('blinker.v')], /overwrite an input/],
  [['-o', join(inStarter('blinker.v'), 'out')], /cannot write/],
])('%j is refused', (args, pattern) => {
  expectRefusal(picowatt([...PROJECT, ...args]), pattern);
});

test('the text report', () => {
  const { status, stdout, stderr } = picowatt([...PROJECT, '--by', 'instance', '--limit', '1']);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Total +7\.794 uW +3\.350 uW +53\.50 nW +11\.20 uW +100\.0%$/m);
  for (const part of [
    'u_counter/bit0',
    'clk at 100 MHz',
    '9 recorded (100.0%)',
    "per_load (the library's default)",
    'Black boxes  none',
  ])
    expect(stdout).toContain(part);
  expect(stdout).not.toContain('u_counter/bit1');
});

test('warnings and script output go to standard error, and -o leaves only the result', () => {
  const folder = scratch();
  const { stdout, stderr } = run({ '--sdc': 'puts hello\nset_nonsense 1' }, ['-o', join(folder, 'out.json')]);
  expect(stdout).toBe('');
  expect(stderr).toMatch(/^hello\nwarning\[sdc-unknown-command\]: sdc:2: /);
  expect(readdirSync(folder)).toEqual(['out.json']);
  expect(JSON.parse(readFileSync(join(folder, 'out.json'), 'utf8')).warnings[0]).toMatchObject({
    code: 'sdc-unknown-command',
    line: 2,
  });
});

test('a name stays text in CSV', () => {
  const { stdout } = run({ '--netlist': FILES['--netlist'].replace('root', '\\=SUM(1,"2") ') }, [
    '--format',
    'csv',
    '--by',
    'instance',
    '--sort',
    'name',
  ]);
  const [header, first] = stdout.split('\n');
  expect(header).toBe('name,internal,switching,leakage,total,cell,group,kind');
  expect(first).toMatch(/^"'=SUM\(1,""2""\)",[^,]+,[^,]+,[^,]+,[^,]+,BUF,clock_network,instance$/);
});

test('every field of a version 1 report is still given', () => {
  const current = JSON.parse(
    picowatt(
      ['report', '--project', 'picowatt.json', '--by', 'hierarchy,cell,clock,rail,instance,net', '--format', 'json'],
      { cwd: inStarter('') },
    ).stdout,
  );
  const compare = (saved, now) => {
    if (typeof saved === 'number') expectNear(now, saved);
    else if (typeof saved !== 'object') expect(now).toBe(saved);
    else for (const key of Object.keys(saved)) compare(saved[key], now[key]);
  };
  compare(JSON.parse(readFileSync(inRepository('test/samples/report-v1.json'), 'utf8')), current);
});

test('the extension of the output chooses its format, and flags with nothing to act on are named', () => {
  const file = join(scratch(), 'power.JSON');
  const args = ['report', '--project', inRepository('examples/starter/picowatt.json'), '-o', file];
  picowatt([...args, '--cycles', '10', '--gate-clocks', '4', '--max-junction', '20C']);
  const { warnings } = JSON.parse(readFileSync(file, 'utf8'));
  expect(warnings.map(({ message }) => message.split(' ')[0])).toEqual(['--max-junction', '--cycles', '--gate-clocks']);
  picowatt([...args, '--format', 'text']);
  expect(readFileSync(file, 'utf8')).not.toMatch(/^{/);
});

test('options of random inputs are called idle where a trace has every input', () => {
  const args = [
    'report',
    '--project',
    inRepository('examples/starter/picowatt.json'),
    '--seed',
    '2',
    '--effort',
    'low',
  ];
  expect(picowatt(args).stderr).toMatch(/--effort has no effect here.*--seed has no effect here/s);
  const random = [
    'report',
    '--netlist',
    inStarter('blinker.v'),
    '--lib',
    inStarter('round.lib'),
    '--clock',
    'clk=10ns',
    '--seed',
    '2',
  ];
  expect(picowatt(random)).toMatchObject({ status: 0, stderr: expect.not.stringContaining('no effect') });
});
