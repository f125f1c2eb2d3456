// Lists of callbacks, and what to do when one throws.
import type { CallbackHost } from '../heap/callback-host.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';

type Observer = (eid: number, data?: unknown) => unknown;

/** Those who listen for one kind of change. Telling them makes no garbage. */
export class Observers {
  /** Replaced, never changed: a round of calls goes to those who were listening when it began. */
  private listeners: readonly Observer[] = [];

  constructor(
    private readonly host: CallbackHost,
    private readonly onChange?: () => void,
  ) {}

  get isEmpty(): boolean {
    return this.listeners.length === 0;
  }

  get count(): number {
    return this.listeners.length;
  }

  /** Subscribes for good, ahead of all others. */
  lead(observer: Observer): void {
    this.replace([observer, ...this.listeners]);
  }

  subscribe(observer: Observer): () => void {
    if (!this.listeners.includes(observer)) this.replace([...this.listeners, observer]);
    return () => this.replace(this.listeners.filter((listener) => listener !== observer));
  }

  notify(eid: number): void {
    const { listeners, host } = this;
    host.callbackDepth++;
    try {
      for (let index = 0; index < listeners.length; index++) {
        const listener = listeners[index];
        listener(eid);
      }
    } finally {
      host.callbackDepth--;
    }
  }

  notifyWith(eid: number, data: unknown): void {
    const { listeners, host } = this;
    host.callbackDepth++;
    try {
      for (let index = 0; index < listeners.length; index++) {
        const listener = listeners[index];
        listener(eid, data);
      }
    } finally {
      host.callbackDepth--;
    }
  }

  /** Calls them all, and merges the objects that they return into a new one. */
  gather(eid: number): object {
    const { listeners, host } = this;
    let merged = {};
    host.callbackDepth++;
    try {
      for (let index = 0; index < listeners.length; index++) {
        const listener = listeners[index];
        const answer = listener(eid);
        if (typeof answer === 'object') merged = { ...merged, ...answer };
      }
    } finally {
      host.callbackDepth--;
    }
    return merged;
  }

  private replace(listeners: readonly Observer[]): void {
    this.listeners = listeners;
    this.onChange?.();
  }
}

/** A change of many steps is finished even though users' code throws. Then the first error is passed on. */
export class HeldErrors {
  private first: FirstError = undefined;

  /** Returns what to give `close`: a callback's own changes answer for their own errors. */
  open(): FirstError {
    const outer = this.first;
    this.first = undefined;
    return outer;
  }

  hold(error: unknown): void {
    this.first = keepFirst(this.first, error);
  }

  notify(observers: Observers, eid: number): void {
    try {
      observers.notify(eid);
    } catch (error) {
      this.hold(error);
    }
  }

  notifyWith(observers: Observers, eid: number, data: unknown): void {
    try {
      observers.notifyWith(eid, data);
    } catch (error) {
      this.hold(error);
    }
  }

  close(outer: FirstError): void {
    const { first } = this;
    this.first = outer;
    throwIfAny(first);
  }
}
