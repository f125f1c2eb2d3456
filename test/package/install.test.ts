import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { createApp, RESULTS, runInNode, serve, writePage } from './app.js';
import { createFolder, removeFolder, run, tryRun, writeFiles } from './workspace.js';

const PEERS = [
  { name: 'bitecs', entryPoint: 'stillheap/bitecs' },
  { name: 'pixi.js', entryPoint: 'stillheap/pixi' },
];
const STRICT_POLICY = "default-src 'self'";

/** Opens a page, and waits until it has its results or an error. */
async function visit(url: string) {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(url);
  await expect.poll(async () => errors.length > 0 || (await page.title()) !== '', { timeout: 60_000 }).toBe(true);
  return { errors, results: JSON.parse((await page.title()) || '[]') };
}

describe.each([
  { from: 'a tarball', peers: [] },
  { from: 'a tarball', peers: ['bitecs'] },
  { from: 'a tarball', peers: ['pixi.js'] },
  { from: 'a git URL', peers: ['bitecs', 'pixi.js'] },
] as { from: string; peers: string[] }[])('installed from $from with $peers', ({ from, peers }) => {
  const ecs = peers.includes('bitecs') ? ['ecs'] : [];
  const nodeFixtures = ['core', 'garbage', ...ecs];
  const pageFixtures = ['core', 'overlay', ...ecs, ...(peers.includes('pixi.js') ? ['sprites'] : [])];
  const pageOutcome = { errors: [], results: pageFixtures.map((name) => RESULTS[name]) };
  let app: string;

  beforeAll(async () => {
    app = createFolder();
    await createApp(app, from === 'a tarball' ? inject('tarball') : `git+${inject('repositoryUrl')}`, [
      'vite',
      ...peers,
    ]);
    writePage(app, pageFixtures);
    writeFiles(app, {
      'vite.config.js': `export default { preview: { headers: { 'Content-Security-Policy': "${STRICT_POLICY}" } } };`,
    });
  });
  afterAll(() => removeFolder(app));

  test('it brings no peer with it, and an entry point that needs a missing one names it', async () => {
    for (const { name, entryPoint } of PEERS) {
      expect(existsSync(join(app, 'node_modules', name))).toBe(peers.includes(name));
      if (peers.includes(name)) continue;
      const { output } = await tryRun(app, process.execPath, ['--input-type=module', '-e', `import '${entryPoint}'`]);
      expect(output).toContain(`Cannot find package '${name}'`);
    }
  });

  test('it runs in Node', async () => {
    expect(await runInNode(app, nodeFixtures)).toEqual(nodeFixtures.map((name) => RESULTS[name]));
  });

  describe.skipIf(noBrowser)('in a Vite app', () => {
    test('it runs from the development server', async () => {
      expect(await visit(await serve(app, ['exec', '--', 'vite']))).toEqual(pageOutcome);
    });

    test(`it runs, built, under ${STRICT_POLICY}, which refuses an eval`, async () => {
      writeFiles(app, {
        'public/control.html': '<link rel="icon" href="/icon.svg"><script src="/control.js"></script>',
        'public/control.js': 'document.title = eval("1");',
      });
      await run(app, 'npm', ['exec', '--', 'vite', 'build']);
      const url = await serve(app, ['exec', '--', 'vite', 'preview']);
      expect(await visit(url)).toEqual(pageOutcome);
      expect((await visit(`${url}control.html`)).errors.join()).toContain('unsafe-eval');
    });
  });
});

test('in a fresh clone, npm start installs and serves the demo', async () => {
  const clone = createFolder();
  onTestFinished(() => removeFolder(clone));
  await run(clone, 'git', ['clone', inject('repositoryUrl'), '.']);
  const url = await serve(clone, ['start', '--prefer-offline', '--']);
  expect(await (await fetch(url)).text()).toMatch(/<title>[^<]*stillheap/);
});
