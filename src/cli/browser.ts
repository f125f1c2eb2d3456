// Starts a browser with a profile of its own, and leaves neither behind.
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from './connection.js';

const FLAGS = [
  '--remote-debugging-pipe',
  '--no-first-run',
  '--no-default-browser-check',
  '--password-store=basic',
  '--use-mock-keychain',
  '--window-size=1280,800',
  // Without a GPU, WebGL runs in software. Otherwise the game would not start, and would seem to make no garbage.
  '--enable-unsafe-swiftshader',
  // Only the page uses the network.
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-default-apps',
  '--disable-domain-reliability',
  '--disable-extensions',
  '--disable-features=MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,Translate',
  '--disable-quic',
  '--disable-sync',
  // Frames go on while the terminal covers the window.
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
];
const HEADLESS_FLAGS = ['--headless', '--mute-audio'];
const CLOSING_MS = 2000;
const KEPT_LOG_LENGTH = 2000;
/** Chromium makes a socket in its temporary folder, and a socket's whole path has 107 bytes at most. */
const LONGEST_TEMPORARY_PATH = 60;

export function browserFlags(profile: string, isVisible: boolean, isRoot: boolean): string[] {
  // Chromium will not start as root with its sandbox on.
  const sandbox = isRoot ? ['--no-sandbox'] : [];
  return [...FLAGS, ...(isVisible ? [] : HEADLESS_FLAGS), ...sandbox, `--user-data-dir=${profile}`, 'about:blank'];
}

export class Browser {
  readonly connection: Connection;
  private readonly profile = mkdtempSync(join(tmpdir(), 'stillheap-'));
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private log = '';

  constructor(path: string, isVisible: boolean) {
    process.on('exit', this.destroy);
    this.child = spawn(path, browserFlags(this.profile, isVisible, process.getuid?.() === 0), {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
      env: { ...process.env, ...(this.profile.length <= LONGEST_TEMPORARY_PATH && { TMPDIR: this.profile }) },
      // In a process group of its own, so that its helpers can be ended with it.
      detached: process.platform !== 'win32',
    });
    const [, , errors, toBrowser, fromBrowser] = this.child.stdio;
    this.connection = new Connection(fromBrowser as Readable, toBrowser as Writable);
    errors?.on('data', (text) => (this.log = `${this.log}${text}`.slice(-KEPT_LOG_LENGTH)));
    this.ended = new Promise((resolve) => {
      const end = (reason: string): void => {
        this.connection.fail(new Error(reason));
        resolve();
      };
      this.child.on('error', (error) => end(`The browser at ${path} could not be started: ${error.message}`));
      this.child.on('exit', (code, signal) => {
        const lastWords = this.log.trim().split('\n').slice(-3).join(' ');
        end(`The browser at ${path} ended early (${signal ?? `exit code ${code}`}). ${lastWords}`.trim());
      });
    });
  }

  /** Asks it to close, and then makes sure. */
  async close(): Promise<void> {
    // The end of its pipe is the browser's sign to close, and needs no answer.
    (this.child.stdio[3] as Writable).end();
    await Promise.race([this.ended, sleep(CLOSING_MS, undefined, { ref: false })]);
    this.kill();
    await this.ended;
    this.destroy();
  }

  private kill(): void {
    const { pid } = this.child;
    try {
      if (process.platform === 'win32') this.child.kill();
      else if (pid !== undefined) process.kill(-pid, 'SIGKILL');
    } catch {
      // All of its processes have ended already.
    }
  }

  private readonly destroy = (): void => {
    process.off('exit', this.destroy);
    this.kill();
    for (const pipe of this.child.stdio) pipe?.destroy();
    rmSync(this.profile, { recursive: true, force: true, maxRetries: 10 });
  };
}
