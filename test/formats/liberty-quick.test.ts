import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/diagnostics.js';
import { BULKY_GROUP, captureBody } from '../../src/formats/liberty/capture.js';
import { readQuickly } from '../../src/formats/liberty/quick.js';
import { LibertyScanner } from '../../src/formats/liberty/syntax.js';
import { corpusText } from '../support/corpus.js';
import { ROUND } from '../support/fixtures.js';
import { mutationsOf } from '../support/mutations.js';
import { describeWith } from '../support/needs.js';

const HEAD = { name: 'cell', values: ['X'], line: 1 };
const bodiesIn = (library) => library.split(/\n\s*cell ?\([^)]*\) ?\{/).slice(1);

function scannerOf(text) {
  const pieces = [Buffer.from(text)];
  return new LibertyScanner({ name: 'cells.lib', next: () => pieces.shift() });
}

const contentOf = ({ name, values, attributes, groups }) => ({
  name,
  values,
  attributes: attributes.map((attribute) => [attribute.name, ...attribute.values]),
  groups: groups
    .filter((group) => !BULKY_GROUP.test(group.name) && !/^(rise|fall)_constraint$/.test(group.name))
    .map(contentOf),
});

test('whatever damaged text the quick reader takes, it reads as the careful one does', () => {
  fc.assert(
    fc.property(mutationsOf(bodiesIn(ROUND)[4]), (text) => {
      const quick = /^[\0-~]*$/.test(text) && readQuickly(text, HEAD);
      if (quick) expect(contentOf(quick)).toEqual(contentOf(scannerOf(text).readBody(HEAD)));
    }),
    { numRuns: Math.max(3000, fc.readConfigureGlobal().numRuns) },
  );
});

test('skimming ends a group where matching byte by byte does', () => {
  const piece = fc.constantFrom(
    '{',
    '}',
    '"',
    '\\',
    '\\"',
    '\n',
    '/',
    '/*',
    '*/',
    '//',
    ' ',
    'plain text of some length',
  );
  const endOf = (text, copy) => {
    const scanner = scannerOf(text);
    scanner.refill();
    try {
      captureBody(scanner, HEAD, copy);
      return [scanner.offset + scanner.position, scanner.line];
    } catch (error) {
      return error instanceof InputError ? error.diagnostic : error;
    }
  };
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), (pieces) => {
      const text = `{ ${pieces.join('')}\n*/ } } } ${'.'.repeat(20)} " } } }\n`;
      expect(endOf(text, 'none')).toEqual(endOf(text, 'lean'));
    }),
    { numRuns: 3000 },
  );
});

describeWith(['corpus'], 'real libraries', () => {
  test.each(['sky130hd_tt', 'asap7_seq_tt', 'ihp_typ_1p20V_25C', 'gt2n_svt'])(
    'the cells of %s take the quick way, and read the same',
    (name) => {
      for (const text of bodiesIn(corpusText(`lib/${name}.lib.gz`)).filter(
        (body, at) => at % 9 === 0 && !body.includes('statetable'),
      ))
        expect(contentOf(readQuickly(text, HEAD))).toEqual(contentOf(scannerOf(text).readBody(HEAD)));
    },
  );
});
