import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root, run, tsc, userEnv, writeFiles } from './workspace.js';

/** What each file in `fixtures/` exports as `result`. */
export const RESULTS = {
  core: 'core 0.5,1.5,2.5 1',
  ecs: 'ecs 2.5 1',
  sprites: 'sprites 255,0,0,255',
  overlay: 'overlay fixed',
  garbage: 'garbage true',
};

/** The version in the checkout, which is then in npm's cache. */
export const versionOf = (name: string): string =>
  JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version;

const pinned = (name: string) => (name.includes('@', 1) ? name : `${name}@${versionOf(name)}`);

/**
 * Makes `folder` a project that has installed stillheap from `source`, and `others`. The fixtures are its code.
 * A name without a version gets the checkout's.
 */
export async function createApp(folder: string, source: string, others: string[]) {
  writeFiles(folder, { 'package.json': { private: true, type: 'module' } });
  await run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', source, ...others.map(pinned)]);
  cpSync(join(root, 'test/package/fixtures'), folder, { recursive: true });
}

const importAll = (fixtures: string[]) =>
  `${fixtures.map((name) => `import { result as ${name} } from './${name}.js';`).join('\n')}
  const results = [${fixtures.join()}];`;

/** Compiles fixtures, runs them in Node, and gives their results. */
export async function runInNode(folder: string, fixtures: string[]) {
  const options = ['--noCheck', '--module', 'nodenext', '--outDir', 'out'];
  await tsc(folder, ...options, ...fixtures.map((name) => `${name}.ts`));
  writeFiles(folder, { 'out/main.js': `${importAll(fixtures)} console.log(JSON.stringify(results));` });
  return JSON.parse(await run(folder, process.execPath, ['out/main.js']));
}

/** Writes a page that puts the fixtures' results in its title. */
export function writePage(folder: string, fixtures: string[]) {
  writeFiles(folder, {
    'index.html':
      '<!doctype html><link rel="icon" href="/icon.svg"><body><script type="module" src="/main.ts"></script>',
    'public/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'main.ts': `${importAll(fixtures)} document.title = JSON.stringify(results);`,
  });
}

/** Runs an npm command that starts Vite, until the test ends. Gives the address that it serves. */
export function serve(folder: string, args: string[]) {
  const options = { cwd: folder, env: userEnv, detached: true };
  const child = spawn('npm', [...args, '--host', '127.0.0.1', '--port', '0'], options);
  const closed = once(child, 'close');
  onTestFinished(async () => {
    // The whole group: npm does not pass a signal on to what its shell has started.
    if (child.pid !== undefined && child.exitCode === null) process.kill(-child.pid);
    await closed;
  });
  return new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const url = /http:\/\/127\.0\.0\.1:\d+\//.exec(output);
      if (url) resolve(url[0]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    closed.then(() => reject(new Error(`npm ${args.join(' ')} ended:\n${output}`)), reject);
  });
}
