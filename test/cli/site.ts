// The command, bundled, and a small site for it to measure.
import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, expect, onTestFinished } from 'vitest';
import { createFolder, removeFolder, root, userEnv } from '../package/workspace.js';

export const folder = createFolder();
afterAll(() => removeFolder(folder));

const command = join(folder, 'stillheap.mjs');
buildSync({
  entryPoints: [join(root, 'src/cli/main.ts')],
  bundle: true,
  platform: 'node',
  format: 'esm',
  outfile: command,
});

let runCount = 0;

/** On Linux, the processes whose command line holds `text`. */
function findProcesses(text: string) {
  if (process.platform !== 'linux') return [];
  return readdirSync('/proc').filter((id) => {
    try {
      return /^\d+$/.test(id) && readFileSync(`/proc/${id}/cmdline`, 'utf8').includes(text);
    } catch {
      return false;
    }
  });
}

/** Runs the command, and checks that it leaves no process and no file behind. */
export async function stillheap(args: string[], { env = {}, onProgress = (_text: string, _pid: number) => {} } = {}) {
  const temporary = join(folder, `run${++runCount}`);
  mkdirSync(temporary);
  const child = spawn(process.execPath, [command, ...args], { env: { ...userEnv, TMPDIR: temporary, ...env } });
  onTestFinished(() => void child.kill());
  let output = '';
  let errors = '';
  child.stdout.on('data', (text) => (output += text));
  child.stderr.on('data', (text) => {
    errors += text;
    onProgress(String(text), child.pid!);
  });
  const code = await new Promise((resolve) => child.on('close', resolve));
  expect(readdirSync(temporary), 'files left').toEqual([]);
  await expect.poll(() => findProcesses(temporary), { timeout: 5000 }).toEqual([]);
  return { code, output, errors };
}

/** Serves each text at its path until the test ends. A request for `/silent` is never answered. */
export async function serve(files: Record<string, string>) {
  const server = createServer(({ url = '' }, response) => {
    if (url === '/silent') return;
    response.writeHead(url in files ? 200 : 404, {
      'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html',
    });
    response.end(files[url] ?? 'Not found');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A page that runs `body` in each frame. */
export const loop = (body: string, setUp = '') => `<!doctype html>
<script>${setUp}
function frame() {
  ${body}
  requestAnimationFrame(frame);
}
frame();
</script>`;
