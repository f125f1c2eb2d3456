import { fileURLToPath } from 'node:url';
import { defineBrowserProvider } from '@vitest/browser';
import { defineConfig, type Plugin } from 'vitest/config';
import type { Reporter } from 'vitest/node';
import { sourceAliases } from '../../vite.config.ts';
import { openInFirefox } from './firefox.ts';

/** The folders of test/ that are not the core's. Any other runs here, so that a new one cannot be forgotten. */
const OTHER_FOLDERS = 'api,bench,cli,demo,docs,examples,firefox,overlay,package,pixi,support,testing,tooling,vite';
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Gives each name that a test imports from Node its stand-in, or else a function that skips the test. */
const replaceNode: Plugin = {
  name: 'replace-node',
  transform(code, id) {
    if (![here('..'), here('../../bench')].some((folder) => id.startsWith(folder)) || !/from ["']node:/.test(code))
      return null;
    const replaced = code.replaceAll(/import \{([^}]*)\} from ["']node:[^"']*["']/g, (_, names: string) => {
      return `const {${names.replaceAll(/(\w+)( as)?/g, (__, name, as) => (as ? `${name}:` : `${name} = node.needsNode`))}} = node.standIns`;
    });
    return { code: `import * as node from ${JSON.stringify(here('node.ts'))}; ${replaced}`, map: null };
  },
};

/** Vitest is content with a run in which every test was skipped. */
const requireTests: Reporter = {
  onTestRunEnd(modules) {
    const inPage = modules.filter(({ project }) => project.name.startsWith('core'));
    const count = (state: 'passed' | 'skipped') =>
      inPage.flatMap(({ children }) => [...children.allTests(state)]).length;
    if (modules.length > 0 && inPage.length === 0) return;
    if (count('passed') > count('skipped')) return;
    console.error(`Firefox passed ${count('passed')} of the core's tests, and skipped ${count('skipped')}.`);
    process.exitCode = 1;
  },
};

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

const coreProject = (isQuick: boolean) => ({
  plugins: [replaceNode],
  resolve: {
    alias: [
      { find: /^(.*\/support\/(garbage|browser)\.js|stillheap\/testing)$/, replacement: here('support.ts') },
      ...sourceAliases,
    ],
  },
  define: { 'process.env.SEED': JSON.stringify(process.env.SEED ?? '1') },
  // Nothing is found late, which would reload the page in mid-run.
  optimizeDeps: { noDiscovery: true, exclude: ['bitecs'] },
  server: {
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
  test: {
    ...timeouts,
    name: 'core',
    env: { QUICK: String(isQuick) },
    include: [`test/!(${OTHER_FOLDERS.replaceAll(',', '|')})/**/*.test.ts`, 'test/firefox/threads.test.ts'],
    // These start Chromium, count V8's allocations, or mock a module.
    exclude: ['**/*{browser,garbage}.test.ts', 'test/bitecs/guard.slow.test.ts'],
    setupFiles: ['test/support/setup.ts', 'test/firefox/setup.ts'],
    // Loading the source anew for each file would take most of the time.
    isolate: false,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      api: { host: '127.0.0.1' },
      provider,
      instances: [{ browser: 'firefox' }],
    },
  },
});

// `npm run test:firefox`: the core's tests inside Firefox, saves to and from Node, and the built demo.
// With `--mode quick`, as in CI: long loops have the sizes of `test:quick`, and there is no demo.
export default defineConfig(({ mode }) => ({
  test: {
    fileParallelism: false,
    silent: 'passed-only',
    reporters: ['default', requireTests],
    testNamePattern: /^(?!.*with no DOM)/,
    projects: [
      coreProject(mode === 'quick'),
      {
        resolve: { alias: sourceAliases },
        test: { ...timeouts, name: 'saves', include: ['test/firefox/saves.test.ts'] },
      },
      ...(mode === 'quick' ? [] : [{ test: { ...timeouts, name: 'demo', include: ['test/firefox/demo.test.ts'] } }]),
    ],
  },
}));
