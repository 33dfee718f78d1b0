import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { createInterpreter, runFile } from '../../src/tcl/create.js';
import { inRepository } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';

const SNIPPETS = readFileSync(inRepository('test/tcl/snippets.txt'), 'utf8').trim().split('\n');

function run(script) {
  const host = { write() {}, readFile: () => ({ content: '', file: '' }), stepLimit: 1e4 };
  runFile(createInterpreter(host), script, 'damaged.tcl', 10);
}

test('a damaged script runs or is refused', () => expectToSurvive(SNIPPETS, run));
