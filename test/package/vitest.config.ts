import { defineConfig } from 'vitest/config';

// `npm run test:package`. These tests install from the registry, so `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ['test/package/*.test.ts'],
    globalSetup: ['test/package/pack.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
