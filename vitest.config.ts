import { defineConfig, defineProject } from 'vitest/config';
import { sourceAliases } from './vite.config.ts';

export const sourceTests = defineProject({
  resolve: { alias: sourceAliases },
  test: {
    name: 'stillheap',
    include: ['test/**/*.test.ts'],
    // These have scripts of their own: `test:package` and `test:firefox`.
    exclude: ['test/package/**', 'test/firefox/**'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

/** What `npm run test:quick` leaves out: all that starts a browser, measures garbage or runs a build. */
const SLOW_FILES = ['**/*{browser,garbage,.slow}.test.ts', 'test/{overlay,examples}/**'];
const SLOW_NAMES = /^(?!.*(garbage|Chromium))/;

const quickTests = {
  ...sourceTests,
  test: { ...sourceTests.test, exclude: [...(sourceTests.test?.exclude ?? []), ...SLOW_FILES] },
};

export default defineConfig(({ mode }) => ({
  test: {
    projects: [mode === 'quick' ? quickTests : sourceTests, 'test/bitecs/upstream/vitest.config.ts'],
    testNamePattern: mode === 'quick' ? SLOW_NAMES : undefined,
  },
}));
