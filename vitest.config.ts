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

export default defineConfig({ test: { projects: [sourceTests, 'test/bitecs/upstream/vitest.config.ts'] } });
