import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { findBrowser } from '../../test/support/find-browser.js';

const PEERS = ['bitecs', 'piecs', 'koota', 'miniplex', '@lastolivegames/becsy', '@thi.ng/malloc', 'pixi.js'];

function describePackage(name: string): string {
  return `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`;
}

function describeBrowser(): string {
  const browser = findBrowser();
  const version =
    browser && /^\D*[\d.]+/.exec(execFileSync(browser, ['--version'], { encoding: 'utf8', stdio: 'pipe' }));
  return version ? `, ${version[0]}` : '';
}

/** The hardware and the versions, as a Markdown list. */
export function describeMachine(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return [
    `- ${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory}, ${type()} ${arch()}`,
    `- Node ${process.versions.node} (V8 ${process.versions.v8})${describeBrowser()}`,
    `- ${PEERS.map(describePackage).join(', ')}`,
  ].join('\n');
}
