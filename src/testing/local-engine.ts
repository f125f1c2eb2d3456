// The V8 that runs this thread, reached through `node:inspector`. It opens no port.
import { readFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import type { Engine } from './engine.js';

export class LocalEngine implements Engine {
  readonly boxedNumberBytes = 16;
  private readonly session = new Session();

  constructor() {
    this.session.connect();
  }

  send<Result>(method: string, parameters: object = {}): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.session.post(method, parameters, (error, result) => (error ? reject(error) : resolve(result as Result)));
    });
  }

  listen<Event>(method: string, listener: (event: Event) => void): () => void {
    const receive = (message: { params: Event }): void => listener(message.params);
    this.session.on(method, receive);
    return () => this.session.off(method, receive);
  }

  async readText(url: string): Promise<string> {
    return readFileSync(fileURLToPath(url), 'utf8');
  }

  fileOf(url: string): string {
    return url.startsWith('file:///') ? fileURLToPath(url) : url;
  }

  close(): void {
    this.session.disconnect();
  }
}
