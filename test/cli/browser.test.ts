// `stillheap garbage`, run as a user runs it, on pages that the tests serve.
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '../package/workspace.js';
import { noBrowser } from '../support/browser.js';
import { expectHabits, GAME_SOURCE } from '../testing/fixtures/expected.js';
import { folder, loop, serve, stillheap } from './site.js';

const BRIEF = ['--warm-up', '0.5', '--seconds', '0.5', '--timeout', '60'];
const LONGER = ['--warm-up', '2', '--seconds', '1.5', '--timeout', '60'];

describe.skipIf(noBrowser)('a Vite project', () => {
  const root = join(folder, 'game');
  const config = { configFile: false, root, logLevel: 'error' } as const;
  const address = { host: '127.0.0.1', port: 0 };
  writeFiles(root, {
    'package.json': { type: 'module' },
    'index.html': '<!doctype html><script type="module" src="/src/main.ts"></script>',
    'src/game.ts': GAME_SOURCE,
    'src/main.ts': `import { draw } from 'painter';
      import { frame } from './game';
      const tick = () => {
        for (let count = 0; count < 20; count++) frame();
        draw();
        requestAnimationFrame(tick);
      };
      tick();`,
    'small/index.html': '<!doctype html><script type="module" src="/main.ts"></script>',
    'small/main.ts': `import { find } from './find';
      const tick = () => { find(3); requestAnimationFrame(tick); };
      tick();`,
    'small/find.ts': `const query = (terms: number[]) => Object.assign(globalThis, { query, terms });
      export function find(count: number) {
        for (let index = 0; index < count; index++) query([count, index]);
      }`,
    'node_modules/painter/package.json': { name: 'painter', type: 'module', main: 'index.js' },
    'node_modules/painter/index.js': 'export const draw = () => { globalThis.drawn = new Array(1000).fill(0); };',
  });

  async function measureBuild(sourcemap: boolean, args: string[], site = root) {
    await build({ ...config, root: site, build: { sourcemap } });
    const server = await preview({ ...config, root: site, preview: address });
    onTestFinished(() => server.close());
    return stillheap(['garbage', server.resolvedUrls!.local[0], ...args]);
  }

  function expectGame(output: string) {
    const report = JSON.parse(output);
    expectHabits(report, 'src/game.ts', ['dropSpark', 'measure', 'schedule']);
    const painter = report.sites.find(({ dependency }) => dependency === 'painter');
    expect(painter).toMatchObject({ name: 'draw', caller: { name: 'tick', file: 'src/main.ts', line: 3 } });
    expect(report.gameBytes).toBeCloseTo(report.bytes - painter.bytes);
  }

  test('on the dev server', async () => {
    const server = await (await createServer({ ...config, server: address })).listen();
    onTestFinished(() => server.close());
    const { code, output } = await stillheap(['garbage', server.resolvedUrls!.local[0], '--json', ...LONGER]);
    expect(code).toBe(0);
    expectGame(output);
  });

  test('minified, with a map', async () => {
    const { code, output } = await measureBuild(true, ['--json', ...LONGER]);
    expect(code).toBe(0);
    expectGame(output);
  });

  test('what the minifier has renamed or moved is told in the words of the source', async () => {
    const { output } = await measureBuild(true, BRIEF, join(root, 'small'));
    expect(output).toMatch(/B  find +find.ts:2\n +line 3: query terms are written in place/);
    expect(output).toMatch(/B  tick +main.ts:2\n +find.ts:2: the minifier has moved `find` into its only caller/);
  });

  test('minified, without one', async () => {
    const { output } = await measureBuild(false, BRIEF);
    expect(output).toMatch(/assets\/index-[\w-]+\.js:1:\d+/);
    expect(output).toContain('has no source map');
  });
});

describe.skipIf(noBrowser)('a plain page', () => {
  test('that is clean passes --max-bytes 0, behind an alert and a reload', async () => {
    const once = `if (!sessionStorage.seen) { sessionStorage.seen = 1; alert('Hello'); setTimeout(() => location.reload(), 300); }`;
    const site = await serve({ '/': loop('', once) });
    const { code, output, errors } = await stillheap(['garbage', site, '--max-bytes', '0', ...LONGER]);
    expect(output).toMatch(/^0 B a frame, over \d+ frames\.\n$/);
    expect(errors).toMatch(/Warming up\n(.*\n)*Measuring\n/);
    expect(code).toBe(0);
  });

  test('is counted by the frame however many loops it has, and fails --max-bytes', async () => {
    const second = 'const numbers = new Array(1000).fill(1); (function idle() { requestAnimationFrame(idle); })();';
    const site = await serve({
      '/': '<iframe src="/game"></iframe>',
      '/game': loop('window.kept = numbers.slice();', second),
    });
    const { code, output, errors } = await stillheap(['garbage', site, '--json', '--max-bytes=3000', ...LONGER]);
    const { bytes, sites } = JSON.parse(output);
    expect(Math.abs(bytes / 4024 - 1)).toBeLessThan(0.1);
    expect(sites[0]).toMatchObject({ name: 'frame', file: 'game', line: 3, causes: [{ line: 4 }] });
    expect(errors).toContain('and --max-bytes is 3000');
    expect(code).toBe(1);
  });

  test('cannot steer the terminal, and an ignored dependency does not count', async () => {
    const site = await serve({
      '/': `<script src="/node_modules/loud/%1B%5B2J.js"></script>${loop('draw();')}<script>throw '\\x1b[2J\\u202e'</script>`,
      '/node_modules/loud/%1B%5B2J.js': `const made = new Function('window.kept = new Array(1000)'); function draw() { made(); }`,
    });
    const { code, output } = await stillheap(['garbage', site, '--max-bytes', '500', '--ignore', 'loud', ...BRIEF]);
    expect(output).toContain('node_modules/loud/\\u001b[2J.js:1');
    expect(output).toContain('The page reported an error');
    expect(output).toContain('still warming up');
    expect(output).not.toContain('evaluated code');
    expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(code).toBe(0);
  });
});

describe.skipIf(noBrowser)('what cannot be measured', () => {
  test.each([
    ['/missing', '60', 'did not load: the server answered 404'],
    ['/silent', '1', 'did not load within 1 s'],
    ['/still', '4', 'ran no animation frames in 4 s. It must call requestAnimationFrame'],
    [
      '/broken',
      '4',
      'stopped after animation frame 1, and ran no more in 4 s. It reported: TypeError: \\u001b[31mno level',
    ],
    ['/stuck', '4', 'Is it stuck in a loop?'],
  ])('%s', async (path, timeout, message) => {
    const site = await serve({
      '/still': '<p>Press start',
      '/broken': `<script>requestAnimationFrame(() => { throw new TypeError('\\x1b[31mno level'); })</script>`,
      '/stuck': '<script>for (;;);</script>',
    });
    const { code, output, errors } = await stillheap(['garbage', site + path, '--timeout', timeout]);
    expect(errors).toContain(message);
    expect({ code, output }).toEqual({ code: 2, output: '' });
  });

  test.each([
    ['SIGINT', 'Warming up', 130],
    ['SIGTERM', 'Opening', 143],
  ])('%s while "%s" leaves nothing behind', async (signal, stage, expected) => {
    const site = await serve({ '/': loop('') });
    const onProgress = (text: string, pid: number) => text.includes(stage) && process.kill(pid, signal);
    expect((await stillheap(['garbage', site, '--timeout', '60'], { onProgress })).code).toBe(expected);
  });
});

describe('without a browser that works', () => {
  test.for([
    [{ PATH: '', CHROME_PATH: '' }, 'No Chromium or Chrome was found'],
    [{ CHROME_PATH: join(folder, 'absent') }, 'which does not exist'],
    [{ CHROME_PATH: folder }, 'could not be started'],
    [{ CHROME_PATH: process.execPath }, 'ended early'],
  ] as const)('%o', async ([env, message], { skip }) => {
    skip(process.platform !== 'linux', 'Elsewhere a browser is also looked for where it is installed.');
    const { code, errors } = await stillheap(['garbage', await serve({})], { env });
    expect(errors).toContain(message);
    expect(code).toBe(2);
  });
});
