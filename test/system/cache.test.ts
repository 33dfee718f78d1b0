import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { recordPrograms } from '../../bench/system/programs.js';
import { LruCache } from '../../src/base/lru-cache.js';
import { readAddressTrace } from '../../src/formats/address-trace/reader.js';
import { predictCacheSharing } from '../../src/index.js';
import { growthCurve } from '../../src/system/cache/growth.js';
import { Sampler } from '../../src/system/numbers.js';
import { expectNear, memory, refusal, scratch } from '../support/fixtures.js';
import { expectToSurvive } from '../support/mutations.js';
import { describeWith } from '../support/needs.js';
import { codesOf, machine, named, rejection, total } from './support.js';

const traceOf = (name, lines) => memory(name, lines.map((line) => ` L ${(line * 64).toString(16)},4`).join('\n'));
/** Each access takes one nanosecond, and a miss `missTime` more. */
const bare = (sets, ways, missTime = 0) =>
  machine({
    core: { levels: [{ frequency: 1e9, voltage: 1 }] },
    cache: { size: sets * ways * 64, ways, privateSize: 0, hitCycles: 0, missTime },
  });
const sequence = (length, lineAt) => Array.from({ length }, (_, at) => lineAt(at));
const shareOf = ({ shares }, name, wanted) =>
  shares.find(({ process, method }) => process === name && method === wanted);

function accessesOf(text) {
  const accesses = [];
  readAddressTrace(memory('t', text), (...access) => accesses.push(access));
  return accesses;
}

describe('reuse', () => {
  test('a depth is the number of other lines of the set used since', () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(20), { maxLength: 80, size: 'max' }),
        fc.integer({ min: 1, max: 3 }),
        fc.integer({ min: 1, max: 5 }),
        (lines, sets, ways) => {
          const cache = new LruCache(sets, ways);
          for (const [at, line] of lines.entries()) {
            const last = lines.slice(0, at).lastIndexOf(line);
            const between = new Set(lines.slice(last + 1, at).filter((other) => other % sets === line % sets));
            expect(cache.touch(line)).toBe(last < 0 ? ways : Math.min(ways, between.size));
          }
        },
      ),
    );
  });

  test('a histogram and a time match a hand count', async () => {
    const result = await predictCacheSharing({
      trace: [traceOf('a', [1, 1, 2, 1, 3, 4, 2, 2])],
      machine: bare(1, 2, 1e-8),
    });
    expect(result.processes[0]).toMatchObject({ accesses: 8, histogram: [2 / 8, 1 / 8, 5 / 8], missRate: 5 / 8 });
    expectNear(result.processes[0].seconds, 58e-9);
    expect(codesOf(result)).toEqual(['trace-without-instructions']);
  });

  test('private caches filter, and an access may span two lines', async () => {
    const { processes } = await predictCacheSharing({
      trace: [memory('a', 'I  1000,4\n L 3c,8\nI  1004,4\n S 40,4\n')],
    });
    expect(processes[0]).toMatchObject({ instructions: 2, accesses: 3 });
  });

  test('growth follows the closed form for uniform use of 8 lines', () => {
    const linesAfter = growthCurve(sequence(9, (held) => 1 - held / 8));
    for (const accesses of [1, 2, 7, 16, 40, 1000])
      expectNear(linesAfter(accesses), 8 * (1 - (7 / 8) ** accesses), 1e-8);
    expect(growthCurve([1, 1e-6, 0])(1e6)).toBeCloseTo(2 - Math.exp(-1), 2);
  });
});

describe('sharing', () => {
  test('two loops that fit together keep hitting, and two that do not always miss', async () => {
    const run = (length) =>
      predictCacheSharing({
        trace: ['a', 'b'].map((name) =>
          traceOf(
            name,
            sequence(6000, (at) => at % length),
          ),
        ),
        machine: bare(1, 4),
      });
    for (const method of ['simulated', 'equilibrium']) {
      expect(shareOf(await run(2), 'a', method).missRate).toBeCloseTo(2 / 6000, 3);
      expect(shareOf(await run(3), 'a', method).missRate).toBeCloseTo(1, 2);
    }
  });

  test('a process that uses its lines at random has the misses of its share', async () => {
    const random = new Sampler(3);
    const trace = [
      traceOf(
        'random',
        sequence(40_000, () => random.whole(0, 255)),
      ),
      traceOf(
        'stream',
        sequence(40_000, (at) => at),
      ),
    ];
    const result = await predictCacheSharing({ trace, machine: bare(16, 16) });
    // Of n accesses to a set, the stream keeps n and the other 16 (1 - (15/16)^n). These add up to 16 at n = 8.97.
    for (const method of ['simulated', 'equilibrium', 'uniform']) {
      expect(shareOf(result, 'stream', method).ways).toBeCloseTo(8.97, 0);
      expect(Math.abs(shareOf(result, 'random', method).missRate - 8.97 / 16)).toBeLessThan(0.025);
    }
    expect(shareOf(result, 'stream', 'by-accesses').ways).toBeCloseTo(8);
  });

  test('groups of three fill the cache, and the simulation can be left out', async () => {
    const result = await predictCacheSharing({ together: 3, simulate: false });
    expect([result.groups.length, result.errors]).toEqual([4, []]);
    expect(
      total(result.shares.filter(({ group, method }) => group === 0 && method === 'uniform').map(({ ways }) => ways)),
    ).toBeCloseTo(16, 4);
  });

  test('traces of very unlike lengths are refused', async () => {
    const trace = [
      traceOf('short', [1]),
      traceOf(
        'long',
        sequence(2000, (at) => at),
      ),
    ];
    expect((await rejection(predictCacheSharing({ trace }))).code).toBe('limit-exceeded');
  });
});

describe('address traces', () => {
  test("accesses read back in lackey's form and in Dinero's", () => {
    fc.assert(
      fc.property(
        fc.array(
          fc.tuple(
            fc.boolean(),
            fc.maxSafeNat().map((value) => value % 2 ** 48),
            fc.integer({ min: 1, max: 64 }),
          ),
          { minLength: 1 },
        ),
        (accesses) => {
          const lackey = accesses.map(
            ([isFetch, address, size]) => `${isFetch ? 'I ' : ' M'} ${address.toString(16).padStart(8, '0')},${size}`,
          );
          expect(accessesOf(`==7== Lackey\n${lackey.join('\n')}\n==7== Exit code: 0`)).toEqual(accesses);
          expect(
            accessesOf(
              accesses
                .map(
                  ([isFetch, address, size]) =>
                    `${isFetch ? 2 : 0} 0x${address.toString(16).toUpperCase()} ${size}\r\n`,
                )
                .join(''),
            ),
          ).toEqual(accesses);
        },
      ),
    );
  });

  test('other text is refused with its line, and damage is survived', async () => {
    expect(refusal(() => accessesOf('I  10,4\nI am done\n'))).toMatchObject({ code: 'address-syntax', line: 2 });
    expect((await rejection(predictCacheSharing({ trace: [memory('t', '==1== Lackey\n')] }))).code).toBe(
      'address-empty',
    );
    expectToSurvive('==1== x\nI  0401ab70,3\n S 1fff000608,8\n L ffffffffff600000,8\n', accessesOf);
  });
});

describeWith(['valgrind'], 'real programs', () => {
  test('predicted miss rates are within 3 points of the simulated cache, on average', async () => {
    const [folder, trace] = [scratch(), []];
    for (const name of ['gzip', 'sort', 'awk', 'sed']) {
      trace.push(...recordPrograms(folder, [name], 8000));
      // Vitest gives up on a worker that does not answer for a minute.
      await setImmediate();
    }
    const { errors, shares } = await predictCacheSharing({
      trace,
      machine: machine({ cache: { size: 2 ** 16, ways: 8, privateSize: 2 ** 12 } }),
    });
    expect(named(errors, 'equilibrium').meanMissRateError).toBeLessThan(0.03);
    expect(
      Math.max(...shares.filter(({ method }) => method === 'simulated').map(({ slowdown }) => slowdown)),
    ).toBeGreaterThan(0.1);
  });
});
