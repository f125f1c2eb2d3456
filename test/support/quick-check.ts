// Stands in for fast-check under `npm run test:quick`: the same seeded cases, but only the first twentieth of them.
import fc from '../../node_modules/fast-check/lib/fast-check.js';

export default {
  ...fc,
  assert: (property, options = { numRuns: 100 }) =>
    fc.assert(property, { ...options, numRuns: Math.ceil((options.numRuns ?? 100) / 20) }),
};
