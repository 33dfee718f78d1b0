import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/index.js';

const SPLINTERS = [
  '',
  '0',
  '-1',
  '1e999',
  '99999999999999999999',
  '"',
  '{',
  '}',
  '(',
  ')',
  '[',
  ']',
  '\\',
  ';',
  ':',
  ',',
  '\n',
  ' ',
  '/*',
  '*',
  '$',
  '#',
  'é',
  'constructor',
  '__proto__',
];

/** A sample with a few stretches cut, replaced or copied. */
export function mutationsOf(sample) {
  const edit = fc.tuple(
    fc.nat(sample.length),
    fc.nat(12),
    fc.oneof(
      fc.constantFrom(...SPLINTERS),
      fc.nat(sample.length).map((at) => sample.slice(at, at + 30)),
    ),
  );
  const edited = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((text, [at, length, added]) => text.slice(0, at) + added + text.slice(at + length), sample),
    );
  return fc.oneof(
    { weight: 5, arbitrary: fc.noBias(edited) },
    { weight: 1, arbitrary: fc.nat(sample.length).map((length) => sample.slice(0, length)) },
  );
}

export function expectFinite(value) {
  if (typeof value === 'number') expect(Number.isFinite(value)).toBe(true);
  else if (typeof value === 'object' && value !== null) Object.values(value).forEach(expectFinite);
}

/** Each mutation of a sample, or of one of a list, must give finite figures, or a refusal with a cause and a remedy. */
export function expectToSurvive(samples, read) {
  const mutations = Array.isArray(samples) ? fc.oneof(...samples.map(mutationsOf)) : mutationsOf(samples);
  fc.assert(
    fc.property(mutations, (text) => {
      try {
        expectFinite(read(text));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.diagnostic.help).toBeTruthy();
      }
    }),
  );
}
