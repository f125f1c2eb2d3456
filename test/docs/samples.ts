import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { build, preview } from 'vite';
import { buildInto, linkPackages, root, run, tsc, writeFiles } from '../package/workspace.js';

const TIMEOUT_MS = 60_000;

export type Sample = { name: string; code: string; line: number };

/** Compiles the samples as a user's strict project would, against the built package. Returns the errors. */
export async function compileSamples(folder: string, samples: Sample[]) {
  await buildInto(folder);
  linkPackages(folder, [
    'bitecs',
    'pixi.js',
    'vitest',
    '@types/node',
    'vite',
    'esbuild',
    'webpack',
    'three',
    '@types/three',
    'gl-matrix',
  ]);
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'nodenext',
    moduleDetection: 'force',
    lib: ['es2023', 'esnext.disposable', 'dom'],
    types: ['node'],
    skipLibCheck: true,
  };
  writeFiles(folder, {
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions },
    // The blank lines make an error's line number that of the page.
    ...Object.fromEntries(samples.map(({ name, code, line }) => [`${name}.ts`, '\n'.repeat(line) + code])),
  });
  const { output } = await tsc(folder);
  return output.split(/\n(?=\S)/).filter((error) => error.trim() !== '');
}

/** Runs a compiled sample in Node, under Vitest if it is a test. Throws if it fails or a `console.assert` does. */
export async function runInNode(folder: string, { name, code }: Sample) {
  let args = [`${name}.js`];
  if (code.includes(`from 'vitest'`)) {
    writeFiles(folder, { [`${name}.test.js`]: `import './${name}.js';` });
    args = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--no-cache', '--testTimeout=0', `${name}.test.js`];
  }
  const output = await run(folder, process.execPath, args, TIMEOUT_MS);
  if (output.includes('Assertion failed')) throw new Error(output);
}

/** Runs a compiled sample on a blank, cross-origin isolated page, with `assets/` beside it. Returns its errors. */
export async function runInBrowser(browser: Browser, folder: string, { name }: Sample) {
  const config = {
    configFile: false,
    root: folder,
    logLevel: 'error',
    publicDir: join(root, 'assets'),
    build: { outDir: `site-${name}`, minify: false, rolldownOptions: { input: join(folder, `${name}.html`) } },
    preview: {
      host: '127.0.0.1',
      port: 0,
      headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
    },
  } as const;
  const script = `await import('./${name}.js').catch(reportError); document.title = 'ended';`;
  writeFiles(folder, {
    [`${name}.html`]: `<!doctype html><link rel="icon" href="data:,"><body><script type="module">${script}</script>`,
  });
  await build(config);
  const server = await preview(config);
  const page = await browser.newPage();
  try {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => ['error', 'assert'].includes(message.type()) && errors.push(message.text()));
    await page.goto(`${server.resolvedUrls?.local[0]}${name}.html`);
    await page.waitForFunction(() => document.title === 'ended', null, { timeout: TIMEOUT_MS });
    // A sample that starts a frame loop gets a few frames in which to fail.
    for (let frame = 0; frame < 5; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
    return errors;
  } finally {
    await page.close();
    await server.close();
  }
}
