// A list of callbacks.

type Observer = (eid: number, data?: unknown) => unknown;

/** Those who listen for one kind of change. Telling them makes no garbage. */
export class Observers {
  /** Replaced, never changed: a round of calls goes to those who were listening when it began. */
  private listeners: readonly Observer[] = [];

  constructor(private readonly onChange?: () => void) {}

  get isEmpty(): boolean {
    return this.listeners.length === 0;
  }

  subscribe(observer: Observer): () => void {
    if (!this.listeners.includes(observer)) this.replace([...this.listeners, observer]);
    return () => this.replace(this.listeners.filter((listener) => listener !== observer));
  }

  notify(eid: number): void {
    const listeners = this.listeners;
    for (let index = 0; index < listeners.length; index++) {
      const listener = listeners[index];
      listener(eid);
    }
  }

  notifyWith(eid: number, data: unknown): void {
    const listeners = this.listeners;
    for (let index = 0; index < listeners.length; index++) {
      const listener = listeners[index];
      listener(eid, data);
    }
  }

  private replace(listeners: readonly Observer[]): void {
    this.listeners = listeners;
    this.onChange?.();
  }
}
