import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/index.js';
import { createInterpreter, runFile } from '../../src/tcl/create.js';
import { Unwind } from '../../src/tcl/errors.js';
import { text } from '../../src/tcl/value.js';
import { inRepository } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';

const SNIPPETS = readFileSync(inRepository('test/tcl/snippets.txt'), 'utf8').trim().split('\n');
const HOST = { write() {}, readFile: () => ({ content: '', file: '' }), stepLimit: 1e4 };

test('a damaged script runs or is refused', () =>
  expectToSurvive(SNIPPETS, (script) => runFile(createInterpreter(HOST), script, 'damaged.tcl', 10)));

test('a procedure that calls itself until the stack is full is refused', () => {
  const script = 'proc p {} {list [list [list [list [list [p]]]]]}; p';
  expect(() => runFile(createInterpreter({ ...HOST, stepLimit: 1e6 }), script, 'deep.tcl', 10)).toThrow(
    /too many nested/,
  );
});

/** What the command's own message offers in place of a word that it does not know. */
function choicesAfter(words) {
  for (const rest of [[], ['a'], ['a', 'a'], ['a', 'a', 'a']])
    try {
      createInterpreter(HOST).call([...words, '-?', ...rest]);
    } catch ({ message }) {
      const choices = message?.match(/must be (.*)/)?.[1];
      if (choices) return choices.split(/,? or |, /);
    }
  return [];
}

const VALUES = [
  '',
  '0',
  '1',
  '-1',
  '0.5',
  'end',
  'end+9',
  'a',
  'list',
  'array',
  'array(k)',
  'a b',
  'a 1 b 2',
  '{',
  '(',
  '::',
  'a::b',
  '%s',
  '--',
  'stdout',
];

test('every command and subcommand, with damaged arguments, gives a result or a message', () => {
  const names = [...createInterpreter(HOST).commands.keys()].map((name) => name.slice(2));
  const heads = names.flatMap((name) => [[name], ...choicesAfter([name]).map((choice) => [name, choice])]);
  expect(heads).toEqual(expect.arrayContaining([['if'], ['dict', 'merge'], ['lsort', '-index']]));
  const faults = new Map();
  for (const head of heads) {
    const word = fc.constantFrom(...VALUES, ...choicesAfter(head));
    const count = Math.ceil(fc.readConfigureGlobal().numRuns / 10);
    for (const rest of [[], ...fc.sample(fc.noBias(fc.array(word, { minLength: 1, maxLength: 5 })), count)]) {
      const interpreter = createInterpreter(HOST);
      interpreter.evaluate('set list {1 2 3 4}; set array(k) 1');
      try {
        expect(text(interpreter.call([...head, ...rest]))).not.toMatch(/undefined/);
      } catch (error) {
        if (!(error instanceof Unwind || error instanceof InputError) || /undefined/.test(error.message ?? ''))
          faults.set(head.join(' '), `${JSON.stringify(rest)}: ${error.message}`);
      }
    }
  }
  expect(faults).toEqual(new Map());
});
