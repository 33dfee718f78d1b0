import fc from 'fast-check';

// Seeded, so that a failure can be repeated. PICOWATT_FUZZ_RUNS makes a longer search, and PICOWATT_FUZZ_SEED another.
fc.configureGlobal({
  seed: Number(process.env.PICOWATT_FUZZ_SEED ?? 20_260_101),
  numRuns: Number(process.env.PICOWATT_FUZZ_RUNS ?? 150),
});

// A result from an earlier run must not stand in for the code under test.
process.env.PICOWATT_CACHE = 'off';
