// Runs the tests that ship in bitECS's npm package, where they lie, against `stillheap/bitecs`.
import { fileURLToPath } from 'node:url';
import type { ViteUserConfig } from 'vitest/config';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const entry = here('../../../src/bitecs/index.ts');

export default {
  plugins: [
    {
      name: 'bitecs-tests-on-stillheap',
      enforce: 'pre',
      resolveId(source, importer) {
        if (!importer?.includes('/bitecs/test/')) return undefined;
        if (source === 'bun:test') return here('bun-test.ts');
        if (source === 'bitecs' || source === '../../src/core') return entry;
        // The serializers are not redirected: they make stock calls on our worlds, as they do in a game.
        return source.startsWith('../../src/serialization') ? this.resolve('bitecs/serialization', entry) : undefined;
      },
    },
  ],
  // The package's own tsconfig.json asks for Bun's types.
  oxc: { tsconfig: false },
  test: {
    name: 'bitecs-upstream',
    root: here('../../..'),
    include: ['node_modules/bitecs/test/{core,serialization}/*.test.ts'],
    // It tests functions that bitECS does not export, from a source file that its package does not ship.
    exclude: ['**/EntityIndex.test.ts'],
    server: { deps: { inline: [/bitecs\/test\//] } },
    testTimeout: 120_000,
  },
} satisfies ViteUserConfig;
