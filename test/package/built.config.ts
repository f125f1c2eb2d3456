import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';
import { sourceTests } from '../../vitest.config.ts';

const root = fileURLToPath(new URL('../../', import.meta.url));

/** Whatever resolves to a file of `src/` gets the file of `dist/` that was built from it. */
const useBuild: Plugin = {
  name: 'use-build',
  enforce: 'pre',
  async resolveId(specifier, importer) {
    const resolved = await this.resolve(specifier, importer);
    const path = resolved && relative(join(root, 'src'), resolved.id);
    return path?.endsWith('.ts') && !path.startsWith('..') ? join(root, 'dist', path.replace(/ts$/, 'js')) : resolved;
  },
};

// `npm run test:built`: the core's tests again, on what the compiler emitted.
export default defineConfig({
  ...sourceTests,
  plugins: [useBuild],
  test: {
    ...sourceTests.test,
    include: [
      'test/{heap,allocators,containers,handles,stores,world,memory,snapshots,saves,workers,bitecs,testing}/**/*.test.ts',
    ],
  },
});
