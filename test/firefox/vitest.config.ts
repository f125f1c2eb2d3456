import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineBrowserProvider } from '@vitest/browser';
import { defineConfig } from 'vitest/config';
import { sourceAliases } from '../../vite.config.ts';
import { openInFirefox } from './firefox.ts';

const LAYERS = [
  'heap',
  'allocators',
  'containers',
  'handles',
  'stores',
  'profiler',
  'world',
  'memory',
  'snapshots',
  'saves',
  'workers',
  'bitecs',
];
/** Parts of the names of tests that cannot run here, and why. */
const SKIPPED = {
  'a bitECS of another shape': 'It mocks a module.',
  'with no DOM': 'There is one.',
  'agrees with a string, and refuses whole': "Its model is Node's Buffer.",
  'compares as its bytes do': "Its model is Node's Buffer.",
  'agrees with the model, and minds its neighbours': "Its model is Node's Buffer.",
  'agrees with the model, whichever allocation fails, and leaks nothing': "Its model is Node's Buffer.",
  'call site': "It expects V8's stack format.",
  'a write after free names the block': "It expects V8's stack format.",
};
const tests = new URL('../', import.meta.url);

const needsNoNode = (path: string) => !/from 'node:|support\/loops/.test(readFileSync(new URL(path, tests), 'utf8'));
const coreTests = readdirSync(tests, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.test.ts') && LAYERS.includes(path.split(/[\\/]/)[0]) && needsNoNode(path))
  .map((path) => `test/${path}`);

let firefox: Awaited<ReturnType<typeof openInFirefox>> | undefined;
const provider = defineBrowserProvider({
  name: 'system-firefox',
  providerFactory: () => ({
    name: 'system-firefox',
    supportsParallelism: false,
    getCommandsContext: () => ({}),
    async openPage(_session, url) {
      firefox = await openInFirefox(url);
    },
    close: () => firefox?.close(),
  }),
});

const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };
const support = fileURLToPath(new URL('support.ts', import.meta.url));

// `npm run test:firefox`: the core's tests inside Firefox, and the built demo.
export default defineConfig({
  test: {
    fileParallelism: false,
    testNamePattern: new RegExp(`^(?!.*(${Object.keys(SKIPPED).join('|')}))`),
    projects: [
      {
        resolve: {
          alias: [
            { find: /^(.*\/support\/(garbage|browser)\.js|stillheap\/testing)$/, replacement: support },
            ...sourceAliases,
          ],
        },
        define: { 'process.env.SEED': JSON.stringify(process.env.SEED ?? '1') },
        // The optimiser would take the build's bitecs/ folder, which is in the root, for the package.
        optimizeDeps: { include: ['fast-check'], exclude: ['bitecs'] },
        server: {
          headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
        },
        test: {
          ...timeouts,
          name: 'core',
          include: coreTests,
          setupFiles: ['test/support/setup.ts', 'test/firefox/setup.ts'],
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            api: { host: '127.0.0.1' },
            provider,
            instances: [{ browser: 'firefox' }],
          },
        },
      },
      {
        resolve: { alias: sourceAliases },
        test: { ...timeouts, name: 'saves', include: ['test/firefox/saves.test.ts'] },
      },
      { test: { ...timeouts, name: 'demo', include: ['test/firefox/demo.test.ts'] } },
    ],
  },
});
