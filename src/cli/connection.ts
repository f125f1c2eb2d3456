// The DevTools protocol over a pair of pipes: JSON messages, each ended by a zero byte. It opens no port.
import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

interface Message {
  readonly id?: number;
  readonly method?: string;
  readonly params?: unknown;
  readonly result?: unknown;
  readonly error?: { readonly message: string };
}

export class Connection {
  private readonly output: Writable;
  private readonly events = new EventEmitter();
  private readonly waiting = new Map<number, (message: Message | Error) => void>();
  private unfinished = '';
  private lastId = 0;
  private failure: Error | undefined;

  constructor(input: Readable, output: Writable) {
    this.output = output;
    input.setEncoding('utf8').on('data', (text: string) => this.receive(text));
    // A pipe breaks because the browser has ended, and its owner reports that.
    for (const pipe of [input, output]) pipe.on('error', () => undefined);
  }

  send<Result>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    if (this.failure) return Promise.reject(this.failure);
    const id = ++this.lastId;
    this.output.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (answer) => {
        this.waiting.delete(id);
        if (answer instanceof Error) reject(answer);
        else if (answer.error) reject(new Error(`The browser refused ${method}: ${answer.error.message}`));
        else resolve(answer.result as Result);
      });
    });
  }

  /** Returns the call that stops listening. */
  listen<Event>(method: string, listener: (event: Event) => void): () => void {
    this.events.on(method, listener);
    return () => this.events.off(method, listener);
  }

  /** Rejects every call that waits, and every later one, with the first failure. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const answer of this.waiting.values()) answer(this.failure);
  }

  private receive(text: string): void {
    const parts = text.split('\0');
    parts[0] = this.unfinished + parts[0];
    this.unfinished = parts.pop() ?? '';
    for (const part of parts) {
      const message = JSON.parse(part) as Message;
      if (message.id !== undefined) this.waiting.get(message.id)?.(message);
      else if (message.method) this.events.emit(message.method, message.params);
    }
  }
}
