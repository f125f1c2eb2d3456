import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig, defineProject } from 'vitest/config';
import upstreamTests from './test/bitecs/upstream/vitest.config.ts';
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

/** What `npm run test:quick` leaves out: all that starts a browser, measures garbage or runs another tool. */
const SLOW_FILES = ['**/*{browser,garbage,.slow}.test.ts', 'test/{overlay,examples}/**', 'test/docs/samples.test.ts'];
const SLOW_NAMES = /^(?!.*(garbage|Chromium))/;
/** One thread for each core, in which modules are loaded once. Their transforms are kept for the next run. */
const SHARED = {
  pool: 'threads',
  isolate: false,
  maxWorkers: availableParallelism(),
  experimental: { fsModuleCache: true },
} as const;

const quickCheck = fileURLToPath(new URL('test/support/quick-check.ts', import.meta.url));
const quickProjects = [
  {
    resolve: { alias: [...sourceAliases, { find: /^fast-check$/, replacement: quickCheck }] },
    test: {
      ...sourceTests.test,
      ...SHARED,
      env: { QUICK: 'true' },
      exclude: [...(sourceTests.test?.exclude ?? []), ...SLOW_FILES],
    },
  },
  { ...upstreamTests, test: { ...upstreamTests.test, ...SHARED } },
];

export default defineConfig(({ mode }) => ({
  test:
    mode === 'quick'
      ? { projects: quickProjects, testNamePattern: SLOW_NAMES }
      : { projects: [sourceTests, upstreamTests] },
}));
