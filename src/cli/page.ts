// The one tab that is measured: loading it, counting its frames, and noticing when it goes wrong.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import type { Engine } from '../testing/engine.js';
import type { Connection } from './connection.js';
import { INSTALL_COUNTER, READ_COUNTER } from './frame-counter.js';

/** A large profile takes seconds to hand over, on top of the wait that the user allows a page. */
const SLOW_CALL_MS = 60_000;
const LONGEST_MESSAGE = 300;

interface Thrown {
  readonly exceptionDetails: { readonly text: string; readonly exception?: { readonly description?: string } };
}

interface Logged {
  readonly type: string;
  readonly args: readonly { readonly description?: string; readonly value?: unknown }[];
}

async function within<Result>(limitMs: number, complaint: string, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(() => reject(new Error(complaint)), limitMs)));
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

export class Page implements Engine {
  readonly boxedNumberBytes = 12;
  /** Rises each time the tab gets a new document. */
  loadCount = 0;
  /** The first error that the present document threw or logged, or failure to fetch one of its files. */
  firstError: string | undefined;
  private readonly connection: Connection;
  private readonly timeoutMs: number;
  private url: URL;
  private sessionId = '';
  private frameId = '';

  constructor(connection: Connection, url: URL, timeoutMs: number) {
    this.connection = connection;
    this.url = url;
    this.timeoutMs = timeoutMs;
  }

  /** Throws unless the address answers with a page. */
  async open(isVisible: boolean): Promise<void> {
    await within(SLOW_CALL_MS, 'The browser did not answer. Is it Chromium or Chrome?', this.attach());
    this.watch(isVisible);
    for (const domain of ['Inspector', 'Page', 'Runtime', 'Log']) await this.send(`${domain}.enable`);
    await this.send('Page.addScriptToEvaluateOnNewDocument', { source: INSTALL_COUNTER });

    const failed = `${this.url.href} did not load`;
    const navigation = this.send<{ errorText?: string }>('Page.navigate', { url: this.url.href });
    const { errorText } = await within(this.timeoutMs, `${failed} within ${this.timeoutMs / 1000} s.`, navigation);
    if (errorText)
      throw new Error(`${failed}: ${errorText}.${errorText.includes('REFUSED') ? ' Is its server running?' : ''}`);
    const status = await this.evaluate(`performance.getEntriesByType('navigation')[0]?.responseStatus`);
    if (status >= 400) throw new Error(`${failed}: the server answered ${status}.`);
    // The keys would otherwise go to the address bar.
    if (isVisible) await this.send('Page.bringToFront');
  }

  countFrames(): Promise<number> {
    return this.evaluate(READ_COUNTER);
  }

  send<Result>(method: string, parameters?: object): Promise<Result> {
    const answer = this.connection.send<Result>(method, parameters, this.sessionId);
    return within(this.timeoutMs + SLOW_CALL_MS, `The page did not answer ${method}.`, answer);
  }

  listen<Event>(method: string, listener: (event: Event) => void): () => void {
    return this.connection.listen(method, listener);
  }

  /** The browser fetches it, as it does for DevTools. Only a page that is a file may name a file. */
  async readText(url: string): Promise<string> {
    if (this.url.protocol === 'file:' && url.startsWith('file:')) return readFile(fileURLToPath(url), 'utf8');
    const { resource } = await this.send<{ resource: { stream?: string } }>('Network.loadNetworkResource', {
      frameId: this.frameId,
      url,
      options: { disableCache: false, includeCredentials: true },
    });
    if (resource.stream === undefined) throw new Error(`${url} did not load.`);
    const parts: Buffer[] = [];
    for (let isDone = false; !isDone;) {
      const part = await this.send<{ data: string; base64Encoded?: boolean; eof: boolean }>('IO.read', {
        handle: resource.stream,
      });
      parts.push(Buffer.from(part.data, part.base64Encoded ? 'base64' : 'utf8'));
      isDone = part.eof;
    }
    return Buffer.concat(parts).toString();
  }

  /** A path from the site's root, without what Vite and webpack add. Other sites' scripts keep their address. */
  fileOf(address: string): string {
    if (!URL.canParse(address)) return address;
    const { protocol, origin, pathname } = new URL(address);
    if (protocol !== 'file:' && protocol !== 'webpack:' && origin !== this.url.origin) return address;
    const path = unescapePath(pathname);
    if (protocol === 'file:') return path;
    return path.startsWith('/@fs/') ? path.slice('/@fs'.length) : path.slice(1) || 'index.html';
  }

  private async attach(): Promise<void> {
    const { connection } = this;
    const { targetInfos } = await connection.send<{ targetInfos: { type: string; targetId: string }[] }>(
      'Target.getTargets',
    );
    const { targetId } =
      targetInfos.find(({ type }) => type === 'page') ??
      (await connection.send<{ targetId: string }>('Target.createTarget', { url: 'about:blank' }));
    ({ sessionId: this.sessionId } = await connection.send<{ sessionId: string }>('Target.attachToTarget', {
      targetId,
      flatten: true,
    }));
  }

  private watch(isVisible: boolean): void {
    const noteError = (text: string): void => void (this.firstError ??= text.split('\n')[0].slice(0, LONGEST_MESSAGE));
    this.listen('Inspector.targetCrashed', () => this.connection.fail(new Error('The page crashed.')));
    this.listen('Target.detachedFromTarget', () =>
      this.connection.fail(new Error('The page was closed before the end.')),
    );
    this.listen<Thrown>('Runtime.exceptionThrown', ({ exceptionDetails: { exception, text } }) =>
      noteError(exception?.description ?? text),
    );
    this.listen<Logged>('Runtime.consoleAPICalled', ({ type, args }) => {
      if (type === 'error') noteError(args.map(({ description, value }) => description ?? String(value)).join(' '));
    });
    this.listen<{ entry: { level: string; text: string; url?: string } }>('Log.entryAdded', ({ entry }) => {
      if (entry.level === 'error' && !entry.url?.endsWith('/favicon.ico'))
        noteError(`${entry.text} ${entry.url ?? ''}`);
    });
    this.listen<{ frame: { id: string; parentId?: string; url: string } }>('Page.frameNavigated', ({ frame }) => {
      if (frame.parentId !== undefined) return;
      this.frameId = frame.id;
      if (frame.url.startsWith('http')) this.url = new URL(frame.url);
      this.firstError = undefined;
      this.loadCount++;
    });
    // Nobody is there to answer an alert, and the page stands still until someone does.
    const accept = (): void => void this.send('Page.handleJavaScriptDialog', { accept: true }).catch(() => undefined);
    if (!isVisible) this.listen('Page.javascriptDialogOpening', accept);
  }

  private async evaluate(expression: string): Promise<number> {
    const answer = this.connection.send<{ result: { value?: unknown } }>(
      'Runtime.evaluate',
      { expression },
      this.sessionId,
    );
    const complaint = `The page has not answered for ${this.timeoutMs / 1000} s. Is it stuck in a loop?`;
    const { result } = await within(this.timeoutMs, complaint, answer);
    return typeof result.value === 'number' ? result.value : 0;
  }
}

function unescapePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
