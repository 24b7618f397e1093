import fc from 'fast-check';

// Set FC_SEED and FC_RUNS to search further than the quick, repeatable default.
fc.configureGlobal({
  seed: Number(process.env.FC_SEED ?? 7724),
  numRuns: Number(process.env.FC_RUNS ?? 200),
});
